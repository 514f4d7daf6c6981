//! Rivers, radiation and sponges in the wave equation. A flux q into the water adds
//! ∂q/∂t + τ₀q to its right-hand side.

use std::collections::BTreeSet;

use super::model::Model;
use super::state::State;
use crate::forcing::Loads;
use crate::mesh::MapPoint;
use crate::schemes::crossings::{Crossing, Crossings, Shore};
use crate::schemes::{Breakdown, Problem};
use crate::simd::Field;

pub(super) struct Sources {
    crossings: Crossings,
    /// For each edge, its length on the map times the weight that the flux has there.
    edge_weights: Vec<f64>,
    /// Each crossing's inflow and sea at levels n and n − 1.
    pub history: Vec<[f64; 4]>,
    terms: Vec<f64>,
    /// The crossings' nodes, each once.
    nodes: Vec<usize>,
    /// What centring the outflow in time adds to the matrix's diagonal.
    pub damping: Option<Field>,
}

impl Sources {
    pub fn new(problem: &Problem, model: &Model, state: &State, map: &[MapPoint]) -> Self {
        let crossings = Crossings::new(problem, &model.domain);
        let weight = |ends: [usize; 2]| {
            let [from, to] = ends.map(|end| map[crossings.all[end].node]);
            let normal = problem.coordinates.map_step(from.position, to.position).to_the_right();
            normal.stretched((from.flux_weight + to.flux_weight) * 0.5).length()
        };
        let nodes: BTreeSet<usize> = crossings.all.iter().map(|crossing| crossing.node).collect();
        let mut sources = Self {
            nodes: nodes.into_iter().collect(),
            edge_weights: crossings.edges.iter().map(|edge| weight(edge.ends)).collect(),
            history: Vec::new(),
            terms: vec![0.0; crossings.all.len()],
            damping: None,
            crossings,
        };
        // Only the speeds are needed yet. A river that cannot get in is reported by the first step.
        let _ = sources.update(model, state, 0.0, None);
        // Starting from the flux that the water has, not the one that it is about to get, lets
        // a sudden start deliver its whole volume.
        sources.history = sources
            .crossings
            .all
            .iter()
            .map(|crossing| {
                let sea = state.elevation[crossing.node];
                [0.0, 0.0, sea, sea]
            })
            .collect();
        if sources.crossings.all.iter().any(|crossing| crossing.speed > 0.0) {
            let mut damping = Field::zeros(state.elevation.len());
            sources
                .terms
                .iter_mut()
                .zip(&sources.crossings.all)
                .for_each(|(term, crossing)| *term = 0.5 * crossing.speed / model.step);
            sources.spread(model, state, |node, load| damping[node] += load);
            sources.damping = Some(damping);
        }
        sources
    }

    fn update(
        &mut self,
        model: &Model,
        state: &State,
        time: f64,
        loads: Option<&Loads>,
    ) -> Result<(), usize> {
        let depth = |node: usize| model.depth_at(node, state.elevation[node]);
        let is_open = |ends: [usize; 2]| ends.iter().all(|&node| state.wet[node] > 0.0);
        self.crossings.update(time, loads, &Shore { depth: &depth, is_open: &is_open })
    }

    /// Passes each node's share of the right-hand side to `add`, and returns the volume that
    /// comes in during the step.
    pub fn loads(
        &mut self,
        model: &Model,
        state: &State,
        (time, loads): (f64, &Loads),
        mut add: impl FnMut(usize, f64),
    ) -> Result<f64, Breakdown> {
        self.update(model, state, time, Some(loads)).map_err(|node| Breakdown {
            node,
            cause: "a river's boundary is dry, so its discharge has no way in".into(),
            remedy: "deepen it, raise initial.elevation there, or use --scheme staggered".into(),
        })?;
        let (dt, mut volume) = (model.step, 0.0);
        for (k, (crossing, history)) in self.crossings.all.iter().zip(&mut self.history).enumerate()
        {
            let (
                Crossing { node, inflow: new_inflow, speed, sea: new_sea, size },
                [inflow, old_inflow, sea, old_sea],
            ) = (*crossing, *history);
            let (excess, increment) = (state.elevation[node] - sea, state.increment[node]);
            let flux = inflow - speed * excess;
            let change =
                0.5 * (new_inflow - old_inflow) - speed * (increment - 0.5 * (new_sea - old_sea));
            self.terms[k] = change / dt + model.nodes.tau0[node] * flux;
            *history = [new_inflow, inflow, new_sea, sea];

            let size = if k < self.crossings.on_boundaries {
                size
            } else {
                model.nodes.area[node] * state.wet[node]
            };
            volume += size
                * dt
                * (0.5 * (inflow + new_inflow)
                    - speed * (excess + 0.5 * (increment - new_sea + sea)));
        }
        self.spread(model, state, &mut add);
        if let Some(damping) = &self.damping {
            self.nodes.iter().for_each(|&node| add(node, damping[node] * state.increment[node]));
        }
        Ok(volume)
    }

    /// Integrates `terms` against the test functions, along wet edges and over sponges.
    fn spread(&self, model: &Model, state: &State, mut add: impl FnMut(usize, f64)) {
        let all = &self.crossings.all;
        for (edge, weight) in self.crossings.edges.iter().zip(&self.edge_weights) {
            let [a, b] = edge.ends;
            if state.wet[all[a].node] > 0.0 && state.wet[all[b].node] > 0.0 {
                add(all[a].node, weight * (2.0 * self.terms[a] + self.terms[b]) / 6.0);
                add(all[b].node, weight * (2.0 * self.terms[b] + self.terms[a]) / 6.0);
            }
        }
        for (crossing, term) in all.iter().zip(&self.terms).skip(self.crossings.on_boundaries) {
            add(crossing.node, term * model.lumped_mass(crossing.node) * state.wet[crossing.node]);
        }
    }
}
