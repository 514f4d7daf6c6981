//! The least-squares problem. Its unknowns are the mean, then A cos G and A sin G of each wave.

use faer::linalg::matmul::matmul;
use faer::linalg::solvers::{DenseSolveCore, Solve};
use faer::{Accum, Mat, Par, Side};

use super::{Estimate, Record};
use crate::Fault;
use crate::forcing::{Constant, Constituent, Sky};
use crate::simd::Vec2;

/// The places of a wave's two unknowns.
fn unknowns(wave: usize) -> [usize; 2] {
    [2 * wave + 1, 2 * wave + 2]
}

/// XᵀX·x = Xᵀh. These take the same memory for any length of record, and lose no accuracy that
/// matters, since waves that would make them ill-conditioned are left out or refused.
pub(super) struct NormalEquations {
    waves: Vec<Constituent>,
    gram: Mat<f64>,
    right_side: Mat<f64>,
}

impl NormalEquations {
    pub fn new(record: &Record, waves: Vec<Constituent>) -> Self {
        const BATCH: usize = 256;
        let size = 2 * waves.len() + 1;
        let (mut gram, mut right_side) = (Mat::zeros(size, size), Mat::zeros(size, 1));
        for (times, levels) in record.times.chunks(BATCH).zip(record.levels.chunks(BATCH)) {
            let mut basis = Mat::full(size, times.len(), 1.0);
            for (sample, &time) in times.iter().enumerate() {
                let sky = Sky::at(time);
                for (index, &wave) in waves.iter().enumerate() {
                    let ([cos, sin], phasor) = (unknowns(index), sky.phasor(wave));
                    (basis[(cos, sample)], basis[(sin, sample)]) = (phasor.x, phasor.y);
                }
            }
            let levels = Mat::from_fn(levels.len(), 1, |sample, _| levels[sample]);
            matmul(&mut gram, Accum::Add, &basis, basis.transpose(), 1.0, Par::Seq);
            matmul(&mut right_side, Accum::Add, &basis, &levels, 1.0, Par::Seq);
        }
        Self { waves, gram, right_side }
    }

    /// Offers each wave in turn to `keep`, with its independence: the share of its variance, at its
    /// worst phase, that the mean and the waves kept so far cannot mimic at the sampled times.
    /// That is near 1 in an ample record, and 0 for an alias.
    pub fn retain(self, mut keep: impl FnMut(Constituent, f64) -> bool) -> Self {
        // Gaussian elimination leaves in each diagonal block what is not yet explained.
        let eliminate = |rest: &mut Mat<f64>, pivot: usize| {
            for column in pivot + 1..rest.ncols() {
                let ratio = rest[(pivot, column)] / rest[(pivot, pivot)];
                for row in pivot + 1..rest.nrows() {
                    rest[(row, column)] -= ratio * rest[(row, pivot)];
                }
            }
        };
        let mut rest = self.gram.clone();
        eliminate(&mut rest, 0);
        let (mut waves, mut kept) = (Vec::new(), vec![0]);
        for (index, &wave) in self.waves.iter().enumerate() {
            let [i, j] = unknowns(index);
            let (a, b, c) = (rest[(i, i)], rest[(i, j)], rest[(j, j)]);
            let twice_least_eigenvalue = a + c - (a - c).hypot(2.0 * b);
            if keep(wave, twice_least_eigenvalue / (self.gram[(i, i)] + self.gram[(j, j)])) {
                eliminate(&mut rest, i);
                eliminate(&mut rest, j);
                waves.push(wave);
                kept.extend([i, j]);
            }
        }
        Self {
            waves,
            gram: Mat::from_fn(kept.len(), kept.len(), |i, j| self.gram[(kept[i], kept[j])]),
            right_side: Mat::from_fn(kept.len(), 1, |i, _| self.right_side[(kept[i], 0)]),
        }
    }

    pub fn solve(self) -> Result<Fit, Fault> {
        let factors = self.gram.llt(Side::Lower).map_err(|_| {
            Fault::new("the record cannot tell these constituents apart", "ask for fewer")
        })?;
        let solution = factors.solve(&self.right_side);
        Ok(Fit { waves: self.waves, solution, covariance: factors.inverse() })
    }
}

pub(super) struct Fit {
    waves: Vec<Constituent>,
    solution: Mat<f64>,
    /// For white noise of unit variance.
    covariance: Mat<f64>,
}

impl Fit {
    pub fn waves(&self) -> &[Constituent] {
        &self.waves
    }

    pub fn mean(&self) -> f64 {
        self.solution[(0, 0)]
    }

    fn components(&self, wave: usize) -> Vec2<f64> {
        unknowns(wave).map(|unknown| self.solution[(unknown, 0)]).into()
    }

    pub fn residuals(&self, record: &Record) -> Vec<f64> {
        let residual = |(&time, level): (_, &f64)| {
            let sky = Sky::at(time);
            let height = |(index, &wave)| sky.phasor(wave).dot(self.components(index));
            level - self.mean() - self.waves.iter().enumerate().map(height).sum::<f64>()
        };
        record.times.iter().zip(&record.levels).map(residual).collect()
    }

    /// `noise` is the half-width of the 95 % interval of one sample. Errors along the wave's
    /// vector change its amplitude, and errors across it change its phase.
    pub fn estimate(&self, wave: usize, noise: f64) -> Estimate {
        let components = self.components(wave);
        let (amplitude, lag) = (components.length(), components.y.atan2(components.x));
        let [i, j] = unknowns(wave);
        let [a, b, c] = [(i, i), (i, j), (j, j)].map(|place| self.covariance[place]);
        let interval = |x: f64, y: f64| noise * (a * x * x + 2.0 * b * x * y + c * y * y).sqrt();
        let (sin, cos) = lag.sin_cos();
        let constituent = self.waves[wave];
        Estimate {
            constant: Constant {
                constituent,
                amplitude,
                phase: (lag.to_degrees() + 360.0) % 360.0,
            },
            amplitude_interval: interval(cos, sin),
            phase_interval: (interval(-sin, cos) / amplitude).to_degrees().min(180.0),
            speed: constituent.frequency().to_degrees() * 3600.0,
        }
    }
}
