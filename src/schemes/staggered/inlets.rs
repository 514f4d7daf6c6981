//! Keeps jets from feeding on an open boundary.
//!
//! Water that enters where only the elevation is given brings the velocity of the triangle that
//! it enters, and so gets its kinetic energy for nothing. A narrow jet can then grow without
//! bound, the sooner the finer the mesh. So water is let in at no more than a few times the
//! boundary's typical speed, which leaves any smooth flow untouched.

use std::collections::BTreeSet;

use super::model::Model;
use super::state::State;
use crate::schemes::Problem;
use crate::simd::{Field, Vec2};

/// In units of the root mean square along a stretch of boundary.
const FASTEST_ENTRY: f64 = 2.0;

pub(super) struct Inlets {
    /// For each stretch of open boundary, the triangles along it and their edges' lengths.
    stretches: Vec<Vec<(usize, f64)>>,
    /// For each triangle, the share of its velocity that entering water lacks.
    pub brake: Field,
}

impl Inlets {
    pub fn new(problem: &Problem, model: &Model) -> Self {
        let domain = &model.domain;
        let open: BTreeSet<u32> = problem
            .open_boundaries
            .iter()
            .flat_map(|boundary| &boundary.nodes)
            .chain(
                problem
                    .flow_boundaries
                    .iter()
                    .filter(|boundary| boundary.radiates_to.is_some())
                    .flat_map(|boundary| &boundary.nodes),
            )
            .copied()
            .collect();
        let stretch = |string: &crate::mesh::Boundary| {
            let edges =
                string.nodes.windows(2).filter(|ends| ends.iter().all(|user| open.contains(user)));
            let beside = |ends: &[u32]| {
                let [a, b] = [ends[0], ends[1]].map(|user| domain.nodes_by_user[user as usize]);
                let corner = domain
                    .corners
                    .left_of(&domain.triangles, a, b)
                    .or(domain.corners.left_of(&domain.triangles, b, a))?
                    as usize;
                let (triangle, facing) = (corner / 3, (corner + 2) % 3);
                Some((
                    triangle,
                    2.0 * model.geometry.area(triangle)
                        * model.geometry.basis(triangle)[facing].length(),
                ))
            };
            edges.filter_map(beside).collect::<Vec<_>>()
        };
        let stretches =
            problem.mesh.boundaries.iter().map(stretch).filter(|edges| !edges.is_empty()).collect();
        Self { stretches, brake: Field::zeros(model.stencil.padded_triangles) }
    }

    pub fn update(&mut self, state: &State, depth: &[f64]) {
        let speed = |triangle: usize| Vec2::from(state.velocity[triangle]).length();
        for stretch in &self.stretches {
            let flowing = stretch.iter().filter(|&&(triangle, _)| depth[triangle] > 0.0);
            let (squares, length) =
                flowing.fold((0.0, 0.0), |(squares, sum), &(triangle, length)| {
                    (squares + length * speed(triangle).powi(2), sum + length)
                });
            let limit = FASTEST_ENTRY * (squares / length).sqrt();
            for &(triangle, _) in stretch {
                self.brake[triangle] =
                    if speed(triangle) > limit { 1.0 - limit / speed(triangle) } else { 0.0 };
            }
        }
    }
}
