//! The equilibrium tide η, with self-attraction and loading. It accelerates water by g∇η.

use super::{Moment, Ramp, Wave, WaveField};
use crate::mesh::Domain;
use crate::parallel::sweep;
use crate::simd::{Field, Lanes, Vec2, VectorField};

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Potential {
    pub waves: Vec<PotentialWave>,
    pub ramp: Ramp,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct PotentialWave {
    pub wave: Wave,
    /// The equilibrium amplitude times the Earth-tide factor 1 + k − h.
    pub amplitude: f64,
    /// Self-attraction and loading at each node of the user's mesh.
    pub loading: Option<WaveField>,
}

impl PotentialWave {
    /// 0 for long-period, 1 for diurnal and 2 for semidiurnal waves.
    fn species(&self) -> usize {
        const DIURNAL_FREQUENCY: f64 = 7e-5;
        ((self.wave.frequency / DIURNAL_FREQUENCY).round() as usize).min(2)
    }
}

/// L_m(φ)·(cos mλ, −sin mλ), whose dot product with a phasor is L_m(φ)·cos(θ + mλ).
fn species_pattern(species: usize, [longitude, latitude]: [f64; 2]) -> Vec2<f64> {
    let (sin, cos) = latitude.to_radians().sin_cos();
    let shape = [1.5 * cos * cos - 1.0, 2.0 * sin * cos, cos * cos][species];
    let (sin, cos) = (species as f64 * longitude.to_radians()).sin_cos();
    Vec2::new(cos, -sin) * shape
}

/// The potential on a mesh. Waves of one species share a pattern in space, so that a step costs
/// the same however many there are.
pub(super) struct PotentialField {
    patterns: Vec<Pattern>,
    ramp: Ramp,
}

struct Pattern {
    shape: VectorField,
    waves: Vec<(Wave, f64)>,
    phasor: Vec2<f64>,
}

impl PotentialField {
    /// `position` gives the longitude and latitude of a node of the user's mesh.
    pub fn new(
        potential: &Potential,
        domain: &Domain,
        position: impl Fn(usize) -> [f64; 2],
    ) -> Self {
        let pattern = |waves, shape: &dyn Fn(usize) -> Vec2<f64>| Pattern {
            shape: VectorField::from_fn(domain.node_count(), |node| {
                shape(domain.user_node(node)).into()
            }),
            waves,
            phasor: Vec2::default(),
        };
        let mut patterns = Vec::new();
        let mut by_species: [Vec<(Wave, f64)>; 3] = Default::default();
        for tide in &potential.waves {
            match &tide.loading {
                None => by_species[tide.species()].push((tide.wave.clone(), tide.amplitude)),
                Some(loading) => patterns.push(pattern(vec![(tide.wave.clone(), 1.0)], &|node| {
                    species_pattern(tide.species(), position(node)) * tide.amplitude
                        + loading.0[node]
                })),
            }
        }
        for (species, waves) in
            by_species.into_iter().enumerate().filter(|(_, waves)| !waves.is_empty())
        {
            patterns.push(pattern(waves, &|node| species_pattern(species, position(node))));
        }
        Self { patterns, ramp: potential.ramp }
    }

    /// Sets `head` to that of the air, less η. With neither it is left alone.
    pub fn head(&mut self, time: f64, air: Option<&Field>, head: &mut Field) {
        if self.patterns.is_empty() && air.is_none() {
            return;
        }
        let (ramp, moment) = (self.ramp.at(time), Moment::new(time));
        for pattern in &mut self.patterns {
            let phasors =
                pattern.waves.iter().map(|(wave, amplitude)| wave.phasor(&moment) * *amplitude);
            pattern.phasor = phasors.fold(Vec2::default(), |sum, phasor| sum + phasor) * ramp;
        }
        let patterns = &self.patterns;
        sweep!(head.blocks_mut(), |simd, blocks| {
            for (block, head) in blocks {
                let mut sum = match air {
                    Some(air) => air.at(simd, block),
                    None => Lanes::zero(simd),
                };
                for Pattern { shape, phasor, .. } in patterns {
                    let shape = shape.at(simd, block);
                    sum -= shape.x * phasor.x + shape.y * phasor.y;
                }
                head.set(sum);
            }
        });
    }
}
