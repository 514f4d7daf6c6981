//! A direct solver for systems too stiff for conjugate gradients: faer's sparse LDLᵀ.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::cholesky::{
    LdltRef, SymbolicCholesky, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par, Side};

use super::{NoConvergence, SlicedEll};
use crate::parallel::sweep;
use crate::simd::{Field, LANES, Lanes};

/// After so many iterations with an old factor, a new one would have been cheaper.
const PATIENCE: usize = 6;

/// The factor of a matrix, which goes on serving as a preconditioner after the matrix changes.
pub(crate) struct Cholesky {
    /// The upper triangle by columns, each ending with its diagonal.
    column_starts: Vec<u32>,
    row_indices: Vec<u32>,
    values: Vec<f64>,
    symbolic: SymbolicCholesky<u32>,
    factor: Vec<f64>,
    workspace: MemBuffer,
    residual: Field,
    preconditioned: Field,
    direction: Field,
    image: Field,
}

impl Cholesky {
    /// Orders the unknowns, for a pattern as given to [`SlicedEll::with_pattern`] with each
    /// row's columns rising. `None` if the factor would be too large to index.
    pub fn new<'a>(size: usize, columns_of: impl Fn(usize) -> &'a [u32]) -> Option<Self> {
        let (mut column_starts, mut row_indices) = (vec![0], Vec::new());
        for column in 0..size as u32 {
            row_indices.extend(columns_of(column as usize).iter().take_while(|&&row| row < column));
            row_indices.push(column);
            column_starts.push(row_indices.len() as u32);
        }
        let pattern =
            SymbolicSparseColMatRef::new_checked(size, size, &column_starts, None, &row_indices);
        let symbolic = factorize_symbolic_cholesky(
            pattern,
            Side::Upper,
            SymmetricOrdering::Amd,
            Default::default(),
        )
        .ok()?;
        let needs = symbolic.factorize_numeric_ldlt_scratch::<f64>(Par::Seq, Default::default());
        Some(Self {
            values: vec![0.0; row_indices.len()],
            factor: vec![0.0; symbolic.len_val()],
            workspace: MemBuffer::new(
                needs.or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq)),
            ),
            column_starts,
            row_indices,
            symbolic,
            residual: Field::zeros(size),
            preconditioned: Field::zeros(size),
            direction: Field::zeros(size),
            image: Field::zeros(size),
        })
    }

    /// Solves a symmetric system outright, and keeps its factor. `right` is divided by the
    /// diagonal, and where `free` is zero `solution` already has its value.
    pub fn solve(
        &mut self,
        matrix: &SlicedEll,
        free: &Field,
        right: &Field,
        solution: &mut Field,
    ) -> Result<usize, NoConvergence> {
        self.factorise(matrix, free)?;
        self.find_residual(matrix, right, solution);
        self.precondition();
        solution.iter_mut().zip(self.preconditioned.iter()).for_each(|(x, change)| *x += change);
        Ok(1)
    }

    /// Solves a system that differs from the last one in a few rows, by conjugate gradients with
    /// the old factor, until the error's energy is below `tolerance`² of the solution's.
    pub fn solve_again(
        &mut self,
        matrix: &SlicedEll,
        free: &Field,
        right: &Field,
        solution: &mut Field,
        tolerance: f64,
    ) -> Result<usize, NoConvergence> {
        self.find_residual(matrix, right, solution);
        self.multiply(matrix, Some(solution));
        let enough = tolerance * tolerance * dot(solution, &self.image).abs();
        let mut previous_energy = f64::INFINITY;
        self.direction.fill(0.0);
        for iteration in 1..=PATIENCE {
            self.precondition();
            let energy = dot(&self.residual, &self.preconditioned);
            if energy <= enough && iteration > 1 || energy == 0.0 {
                return Ok(iteration);
            }
            let beta = energy / previous_energy;
            self.direction
                .iter_mut()
                .zip(self.preconditioned.iter())
                .for_each(|(p, z)| *p = z + beta * *p);
            self.multiply(matrix, None);
            let alpha = energy / dot(&self.direction, &self.image);
            solution.iter_mut().zip(self.direction.iter()).for_each(|(x, p)| *x += alpha * p);
            self.residual.iter_mut().zip(self.image.iter()).for_each(|(r, ap)| *r -= alpha * ap);
            previous_energy = energy;
        }
        Ok(PATIENCE + self.solve(matrix, free, right, solution)?)
    }

    fn factorise(&mut self, matrix: &SlicedEll, free: &Field) -> Result<(), NoConvergence> {
        let size = free.len();
        for column in 0..size {
            let (first, last) =
                (self.column_starts[column] as usize, self.column_starts[column + 1] as usize - 1);
            let diagonal = matrix.diagonal[column];
            for (at, slot) in (first..last).zip(matrix.rows.slots(column / LANES)) {
                self.values[at] = matrix.entries[slot].0[column % LANES]
                    * diagonal
                    * free[self.row_indices[at] as usize];
            }
            self.values[last] = if free[column] > 0.0 { diagonal } else { 1.0 };
        }
        let pattern = SymbolicSparseColMatRef::new_checked(
            size,
            size,
            &self.column_starts,
            None,
            &self.row_indices,
        );
        let (upper, stack) =
            (SparseColMatRef::new(pattern, &self.values), MemStack::new(&mut self.workspace));
        match self.symbolic.factorize_numeric_ldlt(
            &mut self.factor,
            upper,
            Side::Upper,
            Default::default(),
            Par::Seq,
            stack,
            Default::default(),
        ) {
            Ok(_) => Ok(()),
            Err(_) => Err(NoConvergence {
                iterations: 0,
                row: matrix.diagonal.iter().position(|entry| !entry.is_finite()).unwrap_or(0),
            }),
        }
    }

    /// r = b − Ax, no longer divided by the diagonal.
    fn find_residual(&mut self, matrix: &SlicedEll, right: &Field, solution: &Field) {
        sweep!(self.residual.blocks_mut(), |simd, blocks| {
            let neighbours = matrix.columns.of(solution);
            for (block, residual) in blocks {
                residual.set(
                    (right.at(simd, block) - matrix.product(simd, block, solution, &neighbours))
                        * matrix.diagonal.at(simd, block),
                );
            }
        });
    }

    /// Sets `image` to the matrix times a vector, which is `direction` unless given.
    fn multiply(&mut self, matrix: &SlicedEll, vector: Option<&Field>) {
        let vector = vector.unwrap_or(&self.direction);
        sweep!(self.image.blocks_mut(), |simd, blocks| {
            let neighbours = matrix.columns.of(vector);
            for (block, image) in blocks {
                image.set(
                    matrix.product(simd, block, vector, &neighbours)
                        * matrix.diagonal.at(simd, block),
                );
            }
        });
    }

    fn precondition(&mut self) {
        self.preconditioned.copy_from_slice(&self.residual);
        let column =
            MatMut::from_column_major_slice_mut(&mut self.preconditioned, self.residual.len(), 1);
        LdltRef::new(&self.symbolic, &self.factor).solve_in_place_with_conj(
            Conj::No,
            column,
            Par::Seq,
            MemStack::new(&mut self.workspace),
        );
    }
}

fn dot(a: &Field, b: &Field) -> f64 {
    sweep!(crate::parallel::Blocks(a.len().div_ceil(LANES)), |simd, blocks| {
        let mut sum = Lanes::zero(simd);
        for (block, ()) in blocks {
            sum += a.at(simd, block) * b.at(simd, block);
        }
        sum.sum()
    })
}
