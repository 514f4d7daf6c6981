//! The nodes whose elevation is given.

use super::Problem;
use crate::forcing::OpenBoundary;
use crate::mesh::Domain;
use crate::simd::Field;

pub(super) struct OpenNodes {
    boundaries: Vec<OpenBoundary>,
    /// Every boundary's nodes, end to end, and their elevations.
    nodes: Vec<usize>,
    elevations: Vec<f64>,
    /// Zero at these nodes and one elsewhere.
    pub free: Field,
}

impl OpenNodes {
    pub fn new(problem: &Problem, domain: &Domain) -> Self {
        let boundaries = problem.open_boundaries.clone();
        let users = boundaries.iter().flat_map(|boundary| &boundary.nodes);
        let nodes: Vec<usize> =
            users.map(|&user| domain.nodes_by_user[user as usize] as usize).collect();
        let mut free = Field::from_fn(domain.node_count(), |_| 1.0);
        nodes.iter().for_each(|&node| free[node] = 0.0);
        Self { boundaries, elevations: vec![0.0; nodes.len()], nodes, free }
    }

    /// Each node with its elevation at `time`. Of two boundaries that share a node, the later
    /// comes later.
    pub fn elevations(&mut self, time: f64) -> impl Iterator<Item = (usize, f64)> {
        let mut rest = &mut self.elevations[..];
        for boundary in &self.boundaries {
            let (own, others) = rest.split_at_mut(boundary.nodes.len());
            boundary.elevations(time, own);
            rest = others;
        }
        self.nodes.iter().copied().zip(self.elevations.iter().copied())
    }
}
