//! Jacobi-preconditioned conjugate gradients, fused into two passes over memory an iteration.

use super::SlicedEll;
use crate::parallel::{Ranks, sweep};
use crate::simd::{Field, Lanes};

/// Far more than a sound system needs, even at a wave Courant number of a thousand.
const ITERATION_LIMIT: usize = 20_000;

/// The solver's work arrays.
pub(crate) struct ConjugateGradients {
    residual: Field,
    direction: Field,
    /// The matrix times `direction`, kept by recurrence so that only `residual` is gathered.
    image: Field,
    /// The step length α and the weight β of the old direction, for each iteration so far.
    history: Vec<(f64, f64)>,
}

/// The iteration diverged or stalled.
#[derive(Debug)]
pub(crate) struct NoConvergence {
    pub iterations: usize,
    /// The row with the largest residual.
    pub row: usize,
}

impl ConjugateGradients {
    pub fn new(size: usize) -> Self {
        Self {
            residual: Field::zeros(size),
            direction: Field::zeros(size),
            image: Field::zeros(size),
            history: Vec::new(),
        }
    }

    /// Improves `solution` until its estimated error is below `tolerance` of its own size, and
    /// returns the number of iterations. `right` is the right-hand side divided by the diagonal.
    ///
    /// The estimate is ‖r‖/λ, with λ the smallest eigenvalue found so far and norms weighted by
    /// the diagonal (Hageman and Young 1981). It is the test that ADCIRC applies to CONVCR.
    pub fn solve(
        &mut self,
        matrix: &SlicedEll,
        right: &Field,
        solution: &mut Field,
        tolerance: f64,
        ranks: &dyn Ranks,
    ) -> Result<usize, NoConvergence> {
        self.history.clear();
        ranks.exchange(solution, 1);
        let mut residual_square = [self.start(matrix, right, solution)];
        ranks.sum(&mut residual_square);
        let [mut residual_square] = residual_square;
        // With a solution of zero the relative test can never be met.
        let negligible = (residual_square * f64::EPSILON.powi(2)).max(f64::MIN_POSITIVE);
        let mut beta = 0.0;
        while residual_square > negligible || residual_square.is_nan() {
            ranks.exchange(&mut self.residual, 1);
            let mut curvature = [self.next_direction(matrix, beta)];
            ranks.sum(&mut curvature);
            let alpha = residual_square / curvature[0];
            if !(alpha > 0.0 && alpha.is_finite()) || self.history.len() == ITERATION_LIMIT {
                return Err(self.failure());
            }
            self.history.push((alpha, beta));
            let mut sums = self.descend(matrix, alpha, solution);
            ranks.sum(&mut sums);
            let [new_square, solution_square, overlap] = sums;
            if self.eigenvalues_exceed((new_square / solution_square).sqrt() / tolerance) {
                break;
            }
            // Polak and Ribière's β equals the usual one for a symmetric matrix, and keeps
            // converging for the slightly unsymmetric ones that spherical weights produce.
            beta = (-overlap / curvature[0]).max(0.0);
            residual_square = new_square;
        }
        ranks.exchange(solution, 1);
        Ok(self.history.len())
    }

    /// r = b − Ax. Returns r·r.
    fn start(&mut self, matrix: &SlicedEll, right: &Field, solution: &Field) -> f64 {
        let outputs =
            (self.residual.blocks_mut(), self.direction.blocks_mut(), self.image.blocks_mut());
        sweep!(outputs, |simd, blocks| {
            let neighbours = matrix.columns.of(solution);
            let mut square = Lanes::zero(simd);
            for (block, (residual, direction, image)) in blocks {
                let r = right.at(simd, block) - matrix.product(simd, block, solution, &neighbours);
                residual.set(r);
                direction.set(Lanes::zero(simd));
                image.set(Lanes::zero(simd));
                square += matrix.diagonal.at(simd, block) * r * r;
            }
            square.sum()
        })
    }

    /// p = r + βp and Ap = Ar + βAp. Returns p·Ap.
    fn next_direction(&mut self, matrix: &SlicedEll, beta: f64) -> f64 {
        let residual = &self.residual;
        sweep!((self.direction.blocks_mut(), self.image.blocks_mut()), |simd, blocks| {
            let neighbours = matrix.columns.of(residual);
            let mut curvature = Lanes::zero(simd);
            for (block, (direction, image)) in blocks {
                let r = residual.at(simd, block);
                let product = matrix.product(simd, block, residual, &neighbours);
                let p = r + beta * direction.get(simd);
                let ap = product + beta * image.get(simd);
                direction.set(p);
                image.set(ap);
                curvature += matrix.diagonal.at(simd, block) * p * ap;
            }
            curvature.sum()
        })
    }

    /// x += αp and r −= αAp. Returns r·r, x·x and r·Ap.
    fn descend(&mut self, matrix: &SlicedEll, alpha: f64, solution: &mut Field) -> [f64; 3] {
        let (direction, image) = (&self.direction, &self.image);
        sweep!((solution.blocks_mut(), self.residual.blocks_mut()), |simd, blocks| {
            let mut sums = [Lanes::zero(simd); 3];
            for (block, (solution, residual)) in blocks {
                let (weight, ap) = (matrix.diagonal.at(simd, block), image.at(simd, block));
                let x = solution.get(simd) + alpha * direction.at(simd, block);
                let r = residual.get(simd) - alpha * ap;
                solution.set(x);
                residual.set(r);
                sums[0] += weight * r * r;
                sums[1] += weight * x * x;
                sums[2] += weight * r * ap;
            }
            [sums[0].sum(), sums[1].sum(), sums[2].sum()]
        })
    }

    /// Whether every eigenvalue of the Lanczos matrix T that the iteration has built exceeds
    /// `bound`: they do if all pivots of T − bound·I are positive.
    fn eigenvalues_exceed(&self, bound: f64) -> bool {
        let (mut pivot, mut previous_alpha) = (1.0, 1.0);
        self.history.iter().all(|&(alpha, beta)| {
            let coupling = beta / previous_alpha;
            pivot = 1.0 / alpha + coupling - bound - coupling / (previous_alpha * pivot);
            previous_alpha = alpha;
            pivot > 0.0
        })
    }

    fn failure(&self) -> NoConvergence {
        let size = |row: &usize| self.residual[*row].abs();
        let row = (0..self.residual.len()).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0);
        NoConvergence { iterations: self.history.len(), row }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::{Barrier, Mutex};

    use super::*;
    use crate::parallel::OneRank;
    use crate::simd::LANES;

    /// A path of nodes with `diagonal` on the diagonal and −1 beside it; rows that are not
    /// `owned` are left empty.
    fn path(size: usize, diagonal: f64, owned: impl Fn(usize) -> bool) -> SlicedEll {
        let columns: Vec<Vec<u32>> = (0..size as u32)
            .map(|i| [i.wrapping_sub(1), i + 1].into_iter().filter(|&j| j < size as u32).collect())
            .collect();
        let mut matrix = SlicedEll::with_pattern(size, |row| &columns[row]);
        for row in (0..size).filter(|&row| owned(row)) {
            matrix.diagonal[row] = diagonal;
            for slot in matrix.rows.slots(row / LANES).take(columns[row].len()) {
                matrix.entries[slot].0[row % LANES] = -1.0 / diagonal;
            }
        }
        matrix
    }

    /// The solution of −u″ = 1 on the path, with zeros just beyond both ends.
    fn parabola(size: usize, row: usize) -> f64 {
        ((row + 1) * (size - row)) as f64 / 2.0
    }

    #[test]
    fn the_error_and_not_only_the_residual_meets_the_tolerance() {
        let (size, diagonal) = (301, 2.001);
        let exact = Field::from_fn(size, |i| (0.01 * (i * i) as f64).sin() + 3.0);
        let right = Field::from_fn(size, |i| {
            let beside = |j: usize| exact.get(j).copied().unwrap_or(0.0);
            exact[i] - (beside(i.wrapping_sub(1)) + beside(i + 1)) / diagonal
        });
        let mut solution = Field::zeros(size);
        let matrix = path(size, diagonal, |_| true);
        ConjugateGradients::new(size)
            .solve(&matrix, &right, &mut solution, 1e-4, &OneRank)
            .unwrap();
        let error: f64 = solution.iter().zip(exact.iter()).map(|(a, b)| (a - b).powi(2)).sum();
        let size_squared: f64 = exact.iter().map(|x| x * x).sum();
        assert!((error / size_squared).sqrt() < 1e-4);
    }

    #[test]
    fn an_indefinite_matrix_is_reported() {
        let (matrix, right) = (path(50, 1.0, |_| true), Field::from_fn(50, |_| 1.0));
        let outcome = ConjugateGradients::new(50).solve(
            &matrix,
            &right,
            &mut Field::zeros(50),
            1e-8,
            &OneRank,
        );
        assert!(outcome.is_err());
    }

    /// Two threads that each own one half of every array.
    struct Half<'a> {
        rank: usize,
        mailboxes: &'a Mutex<[Vec<f64>; 2]>,
        barrier: &'a Barrier,
    }

    impl Half<'_> {
        fn swap(&self, values: &[f64]) -> [Vec<f64>; 2] {
            self.mailboxes.lock().unwrap()[self.rank] = values.to_vec();
            self.barrier.wait();
            let both = self.mailboxes.lock().unwrap().clone();
            self.barrier.wait();
            both
        }
    }

    impl Ranks for Half<'_> {
        fn exchange(&self, values: &mut [f64], _width: usize) {
            let (both, size) = (self.swap(values), values.len());
            values.iter_mut().enumerate().for_each(|(i, value)| *value = both[2 * i / size][i]);
        }

        fn sum(&self, totals: &mut [f64]) {
            let both = self.swap(totals);
            totals.iter_mut().enumerate().for_each(|(i, total)| *total = both[0][i] + both[1][i]);
        }
    }

    #[test]
    fn two_ranks_that_each_hold_half_the_rows_find_the_whole_solution() {
        const SIZE: usize = 40;
        let (mailboxes, barrier) = (Mutex::default(), Barrier::new(2));
        let solve_on = |rank| {
            let matrix = path(SIZE, 2.0, |row| 2 * row / SIZE == rank);
            let (right, mut solution) = (Field::from_fn(SIZE, |_| 0.5), Field::zeros(SIZE));
            let ranks = Half { rank, mailboxes: &mailboxes, barrier: &barrier };
            ConjugateGradients::new(SIZE)
                .solve(&matrix, &right, &mut solution, 1e-12, &ranks)
                .unwrap();
            for (row, value) in solution.iter().enumerate() {
                assert!((value - parabola(SIZE, row)).abs() < 1e-9);
            }
        };
        std::thread::scope(|scope| {
            scope.spawn(|| solve_on(0));
            solve_on(1);
        });
    }
}
