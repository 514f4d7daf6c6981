//! Sparse matrices and their solvers.

mod conjugate_gradients;
mod extrapolation;
mod sliced_ell;

pub(crate) use conjugate_gradients::ConjugateGradients;
pub(crate) use extrapolation::Extrapolation;
pub(crate) use sliced_ell::SlicedEll;
