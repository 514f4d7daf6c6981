//! Rivers, radiation and sponges: volume that enters a node directly, implicit in its level.

use super::Weights;
use super::model::Model;
use super::state::State;
use crate::forcing::Loads;
use crate::schemes::Breakdown;
use crate::schemes::crossings::{Crossings, Shore};
use crate::simd::Field;

/// In a step, a node gains `gain − conductance × δ`.
pub(super) struct Sources {
    crossings: Crossings,
    /// The crossings' nodes, each once.
    pub nodes: Vec<usize>,
    pub gain: Field,
    pub conductance: Field,
}

impl Sources {
    pub fn new(crossings: Crossings, node_count: usize) -> Self {
        let mut nodes: Vec<usize> = crossings.all.iter().map(|crossing| crossing.node).collect();
        nodes.sort_unstable();
        nodes.dedup();
        Self {
            crossings,
            nodes,
            gain: Field::zeros(node_count),
            conductance: Field::zeros(node_count),
        }
    }

    /// `free` is zero on open boundaries, where a source would only displace their own inflow.
    pub fn update(
        &mut self,
        model: &Model,
        state: &State,
        free: &Field,
        (time, loads): (f64, &Loads),
        weights: Weights,
    ) -> Result<(), Breakdown> {
        let bed = model.bed.lowest();
        let level_or_still =
            |node: usize| if model.bed.can_dry() { state.elevation[node] } else { 0.0 };
        // A dry node is as far from being wet as it is high, so that a river finds the lowest.
        let depth = |node: usize| match level_or_still(node) - bed[node] {
            depth if depth > 0.0 => depth,
            _ => -model.elevation_limit - bed[node].max(-model.elevation_limit),
        };
        let shore = Shore { depth: &depth, is_open: &|_| true };
        self.crossings
            .update(time, Some(loads), &shore)
            .map_err(|node| super::breakdown(node, "a river's boundary has no width".into()))?;
        for &node in &self.nodes {
            let remembered = if depth(node) > 0.0 {
                state.source_rate[node]
            } else {
                state.source_rate[node].max(0.0)
            };
            (self.gain[node], self.conductance[node]) =
                (weights.memory * weights.step * remembered, 0.0);
        }
        for (k, crossing) in self.crossings.all.iter().enumerate() {
            let (node, is_wet) = (crossing.node, depth(crossing.node) > 0.0);
            let size = if k < self.crossings.on_boundaries {
                crossing.size
            } else {
                model.geometry.node_area[node] * f64::from(is_wet)
            };
            let scale = size * free[node] * weights.implicit * weights.step;
            let inflow = if is_wet { crossing.inflow } else { crossing.inflow.max(0.0) };
            self.gain[node] +=
                scale * (inflow - crossing.speed * (state.level[node] - crossing.sea));
            self.conductance[node] += scale * crossing.speed;
        }
        Ok(())
    }

    pub fn volume(&self, node: usize, rise: f64) -> f64 {
        self.gain[node] - self.conductance[node] * rise
    }
}
