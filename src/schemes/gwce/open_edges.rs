//! The open boundaries: their elevations, and the volume that crosses them.

use super::model::Model;
use super::state::State;
use crate::forcing::OpenBoundary;
use crate::mesh::{Domain, MapPoint};
use crate::schemes::Problem;
use crate::simd::{Field, Vec2};

pub(super) struct OpenEdges {
    boundaries: Vec<OpenBoundary>,
    /// Every boundary's nodes, end to end, and their elevations.
    nodes: Vec<usize>,
    elevations: Vec<f64>,
    /// For each end of each open edge: half the edge's inward normal, as long as the edge.
    half_edges: Vec<(usize, Vec2<f64>)>,
    /// Zero at these nodes and one elsewhere.
    pub free: Field,
}

impl OpenEdges {
    pub fn new(problem: &Problem, domain: &Domain, map: &[MapPoint]) -> Self {
        let boundaries = problem.open_boundaries.clone();
        let users = boundaries.iter().flat_map(|boundary| &boundary.nodes);
        let nodes: Vec<usize> =
            users.map(|&user| domain.nodes_by_user[user as usize] as usize).collect();
        let mut free = Field::from_fn(domain.node_count(), |_| 1.0);
        nodes.iter().for_each(|&node| free[node] = 0.0);
        let mut half_edges = Vec::new();
        for ends in domain.corners.outline(&domain.triangles) {
            let [from, to] = ends.map(|node| node as usize);
            if free[from] == 0.0 && free[to] == 0.0 {
                let on_map = problem.coordinates.map_step(map[from].position, map[to].position);
                half_edges.extend(
                    [from, to]
                        .map(|node| (node, map[node].true_step(on_map).to_the_right() * -0.5)),
                );
            }
        }
        Self { boundaries, elevations: vec![0.0; nodes.len()], nodes, half_edges, free }
    }

    /// Each node with its elevation at `time`.
    pub fn elevations(&mut self, time: f64) -> impl Iterator<Item = (usize, f64)> {
        let mut rest = &mut self.elevations[..];
        for boundary in &self.boundaries {
            let (own, others) = rest.split_at_mut(boundary.nodes.len());
            boundary.elevations(time, own);
            rest = others;
        }
        self.nodes.iter().copied().zip(self.elevations.iter().copied())
    }

    /// The volume per second that the velocities at the boundary carry in.
    pub fn discharge(&self, model: &Model, state: &State) -> f64 {
        let inflow = |&(node, normal): &(usize, Vec2<f64>)| {
            let depth = model.nodes.depth[node]
                + state.elevation[node] * model.depth_model.elevation_weight();
            depth * normal.dot(state.velocity[node].into())
        };
        self.half_edges.iter().map(inflow).sum()
    }
}
