//! Levees, roads and bars that are one node wide.
//!
//! A triangle flows at its mean depth, and a dry node passes on whatever reaches it. On a shore
//! that is right. On a crest with deep water on both sides it would let the flow under the
//! crest. So each triangle at such a node resists flow towards it: completely while the crest is
//! dry, and as a broad-crested weir once it is overtopped.

use super::Weights;
use super::model::Model;
use super::state::State;
use crate::mesh::Adjacency;
use crate::simd::{Block, LANES, Vec2};

pub(super) struct Sills {
    /// Each saddle of the bed, with how far the shallower of its two sides lies below it.
    saddles: Vec<(usize, f64)>,
    corners: Vec<Corner>,
    /// The saddles that are dry in this step.
    pub closed: Vec<usize>,
}

/// A triangle's resistance to flow towards one of its corners.
pub(super) struct Corner {
    pub triangle: usize,
    towards: Vec2<f64>,
    /// One over the rate of the drag: zero for a closed sill.
    time_scale: f64,
}

impl Sills {
    pub fn new(model: &Model) -> Self {
        let saddles = (0..model.domain.node_count())
            .filter(|_| model.bed.can_dry())
            .map(|node| (node, relief(model, node)));
        let saddles = saddles.filter(|&(_, relief)| relief > 2.0 * model.flowing_depth()).collect();
        Self { saddles, corners: Vec::new(), closed: Vec::new() }
    }

    pub fn corners(&self) -> &[Corner] {
        &self.corners
    }

    pub fn update(&mut self, model: &Model, state: &State, depth: &[f64]) {
        let (domain, bed) = (&model.domain, model.bed.lowest());
        self.corners.clear();
        self.closed.clear();
        for &(node, relief) in &self.saddles {
            if 2.0 * (state.elevation[node] - bed[node]) >= relief {
                continue;
            }
            let ring = domain.neighbours.of(node).iter().map(|&other| other as usize);
            let wet =
                ring.filter(|&other| state.elevation[other] - bed[other] > model.flowing_depth());
            let head = wet
                .fold(state.elevation[node], |highest, other| highest.max(state.elevation[other]))
                - bed[node];
            // The drag fades out as the crest drowns.
            let prominence = 1.0 - 2.0 * head / relief;
            if prominence <= 0.0 {
                continue;
            }
            let is_closed = head <= model.flowing_depth();
            self.closed.extend(is_closed.then_some(node));
            for &corner in
                domain.corners.of(node).iter().filter(|&&corner| depth[corner as usize / 3] > 0.0)
            {
                let (triangle, basis) =
                    (corner as usize / 3, model.geometry.basis(corner as usize / 3));
                let gradient = basis[corner as usize % 3];
                let (towards, distance) =
                    (gradient * (1.0 / gradient.length()), 1.0 / gradient.length());
                let levels = domain.triangles[triangle].map(|node| state.level[node as usize]);
                let slope = (basis[1] * (levels[1] - levels[0])
                    + basis[2] * (levels[2] - levels[0]))
                    .dot(towards);
                // q = ⅔ head·√(2g·fall), and free overflow once the fall is a third of the head.
                let fall = (slope.abs() * distance).max(0.01 * head);
                let speed = 2.0 / 3.0 * head * (2.0 * model.gravity * fall.min(head / 3.0)).sqrt()
                    / depth[triangle];
                let time_scale = if is_closed {
                    0.0
                } else {
                    speed * distance / (model.gravity * fall * prominence * prominence)
                };
                self.corners.push(Corner { triangle, towards, time_scale });
            }
        }
    }
}

impl Corner {
    /// Adds this drag to a matrix of which the inverse is given (Sherman and Morrison).
    pub fn restrain(&self, inverse: &mut Vec2<Vec2<Block>>, weights: Weights) {
        let (lane, n) = (self.triangle % LANES, self.towards);
        let (row_x, row_y) = (inverse.x.lane(lane), inverse.y.lane(lane));
        let (column, row) = (Vec2::new(row_x.dot(n), row_y.dot(n)), row_x * n.x + row_y * n.y);
        let divisor = self.time_scale / (weights.implicit * weights.step) + n.dot(column);
        // Two closed corners leave no motion for a third to stop.
        if divisor > 1e-12 * (row_x.x + row_y.y).abs() && divisor > 1e-14 {
            inverse.x.set_lane(lane, row_x - row * (column.x / divisor));
            inverse.y.set_lane(lane, row_y - row * (column.y / divisor));
        }
    }
}

/// The greatest drop below a node at which its deeper neighbours still form two separate groups.
fn relief(model: &Model, node: usize) -> f64 {
    let (domain, bed) = (&model.domain, model.bed.lowest());
    let drop = |other: u32| bed[node] - bed[other as usize];
    let groups_at = |depth: f64| {
        let members =
            domain.neighbours.of(node).iter().filter(|&&other| drop(other) >= depth).count();
        let joins_two = |corner: &&u32| {
            Adjacency::others(&domain.triangles, **corner).iter().all(|&other| drop(other) >= depth)
        };
        members.saturating_sub(domain.corners.of(node).iter().filter(joins_two).count())
    };
    let drops = domain.neighbours.of(node).iter().map(|&other| drop(other));
    drops.filter(|&depth| depth > 0.0 && groups_at(depth) >= 2).fold(0.0, f64::max)
}
