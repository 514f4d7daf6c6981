//! Moves the water. The new volumes come from the fluxes and not from the solver's levels, so
//! they are conserved whatever the solver's error.

use super::model::Model;
use super::state::State;
use crate::parallel::sweep;
use crate::schemes::stencil::{corner_slot, flat};
use crate::schemes::{Breakdown, VolumeFluxes};
use crate::simd::{Block, Field, Real};

/// An overdraft this thin, in the unit of length, is rounding.
const ROUNDING: f64 = 1e-15;

pub(super) struct Volumes {
    /// For each node, what it gained from its triangles.
    gained: Field,
    /// For each node of an open boundary, what came in from outside.
    inflows: Vec<(usize, f64)>,
    overdrawn: Vec<usize>,
}

impl Volumes {
    /// `free` is zero on open boundaries.
    pub fn new(free: &Field) -> Self {
        let inflows =
            (0..free.len()).filter(|&node| free[node] == 0.0).map(|node| (node, 0.0)).collect();
        Self { gained: Field::zeros(free.len()), inflows, overdrawn: Vec::new() }
    }

    /// Sets the new elevation and level from the corners' gains and the solver's δ, and returns
    /// the net inflow.
    pub fn settle(
        &mut self,
        model: &Model,
        (old, new): (&State, &mut State),
        gains: &mut [[Block; 3]],
        rise: &Field,
        free: &Field,
    ) -> Result<f64, Breakdown> {
        if self.add_up(model, old, gains, free) {
            self.repay_overdrafts(model, old, bytemuck::cast_slice_mut(gains), free)?;
        }
        let (bed, gained) = (&model.bed, &self.gained);
        sweep!((new.elevation.blocks_mut(), new.level.blocks_mut()), |simd, blocks| {
            for (block, (elevation, level)) in blocks {
                let from_volume = bed.level_after(
                    simd,
                    block,
                    old.elevation.at(simd, block),
                    gained.at(simd, block),
                );
                elevation.set(bed.surface(from_volume, bed.lowest().at(simd, block)));
                level.set(old.level.at(simd, block) + rise.at(simd, block));
            }
        });
        for (node, inflow) in &mut self.inflows {
            let node = *node;
            new.elevation[node] = bed.surface(new.level[node], bed.lowest()[node]);
            *inflow = bed.gain_at(node, old.elevation[node], new.elevation[node]) - gained[node];
        }
        Ok(self.inflows.iter().map(|(_, inflow)| inflow).sum())
    }

    /// Returns whether any node would lose more than it has.
    fn add_up(&mut self, model: &Model, old: &State, gains: &[[Block; 3]], free: &Field) -> bool {
        let stencil = &model.stencil;
        let is_overdrawn = sweep!(self.gained.blocks_mut(), |simd, blocks| {
            let gains = stencil.fan_corners.of(flat::<_, f64>(gains));
            let mut is_overdrawn = false;
            for (block, gained) in blocks {
                gained.set(gains.sum(simd, stencil.fans.slots(block)));
                let left =
                    model.bed.volume(simd, block, old.elevation.at(simd, block)) + gained.get(simd);
                is_overdrawn |= (left.at_most(0.0) * free.at(simd, block)).below(0.0).any();
            }
            is_overdrawn
        });
        is_overdrawn && model.bed.can_dry()
    }

    /// The solver's error can draw a little more from a drying node than it holds. That node's
    /// outflows are cut to match, and the nodes that counted on them are looked at in turn.
    fn repay_overdrafts(
        &mut self,
        model: &Model,
        old: &State,
        gains: &mut [f64],
        free: &Field,
    ) -> Result<(), Breakdown> {
        let (domain, gained) = (&model.domain, &mut self.gained);
        let overdraft = |node: usize, gained: f64| {
            -(model.bed.volume_at(node, old.elevation[node]) + gained) * free[node]
        };
        self.overdrawn.clear();
        self.overdrawn.extend(
            (0..gained.len())
                .filter(|&node| gained[node] < 0.0 && overdraft(node, gained[node]) > 0.0),
        );
        let mut patience = 10_000 + 1000 * self.overdrawn.len();
        while let Some(node) = self.overdrawn.pop() {
            let (debt, fan) = (overdraft(node, gained[node]), domain.corners.of(node));
            if debt <= ROUNDING * model.geometry.node_area[node] {
                continue;
            }
            patience = patience
                .checked_sub(1)
                .ok_or_else(|| super::breakdown(node, "a drying node stayed overdrawn".into()))?;
            let outflow: f64 =
                fan.iter().map(|&corner| (-gains[corner_slot(corner) as usize]).max(0.0)).sum();
            // A little more than the debt, so that a ring of dry nodes does not pass it round.
            let share = (1.5 * debt / outflow).min(1.0);
            for &corner in fan {
                let slots = [0, 1, 2].map(|k| corner_slot(corner / 3 * 3 + k) as usize);
                let kept = share * (-gains[corner_slot(corner) as usize]).max(0.0);
                let received: f64 = slots.iter().map(|&slot| gains[slot].max(0.0)).sum();
                for (slot, other) in slots
                    .into_iter()
                    .zip(domain.triangles[corner as usize / 3].map(|node| node as usize))
                    .filter(|_| kept > 0.0 && received > 0.0)
                {
                    let change =
                        if other == node { kept } else { -kept * gains[slot].max(0.0) / received };
                    gains[slot] += change;
                    gained[other] += change;
                    if change < 0.0 && overdraft(other, gained[other]) > 0.0 {
                        self.overdrawn.push(other);
                    }
                }
            }
        }
        Ok(())
    }

    /// Of the ways to share a triangle's gains among its three faces, a uniform current gives
    /// the one without circulation. A closed sill is bypassed instead.
    pub fn fluxes(
        &self,
        model: &Model,
        state: &State,
        gains: &[[Block; 3]],
        closed: &[usize],
    ) -> VolumeFluxes {
        let (domain, gains) = (&model.domain, flat::<_, f64>(gains));
        let faces = domain.triangles.iter().enumerate().map(|(triangle, nodes)| {
            let gain = |k: usize| gains[corner_slot((3 * triangle + k % 3) as u32) as usize];
            let faces: [f64; 3] = std::array::from_fn(|k| (gain(k + 1) - gain(k)) / 3.0);
            let circulation = (0..3)
                .find(|&k| closed.binary_search(&(nodes[k] as usize)).is_ok())
                .map_or(0.0, |k| faces[k]);
            faces.map(|face| face - circulation)
        });
        let mut inflows = vec![0.0; domain.node_count()];
        self.inflows.iter().for_each(|&(node, inflow)| inflows[node] = inflow);
        let volumes = (0..domain.node_count())
            .map(|node| model.bed.volume_at(node, state.elevation[node]))
            .collect();
        VolumeFluxes {
            triangles: domain.triangles.clone(),
            faces: faces.collect(),
            inflows,
            volumes,
        }
    }
}
