//! The numerical schemes, behind one stepping trait. Nothing here touches a file.

pub(crate) mod gwce;
mod problem;
mod stencil;

use std::sync::Arc;

pub(crate) use problem::{Coriolis, DepthModel, Initial, Problem, Viscosity, WaveDrag};

use crate::mesh::Domain;
use crate::parallel::Ranks;
use crate::simd::{Field, VectorField};

/// A way of carrying the water from one time to the next.
///
/// The trait speaks of nodes and cells only, so it serves one-dimensional grids as it does
/// triangles. All arrays are in the order of the [`Domain`].
pub(crate) trait Scheme: Send {
    /// Takes one step, from `start` to `end`. After an error, `fields` still shows `start`.
    fn advance(&mut self, start: f64, end: f64) -> Result<StepReport, Breakdown>;

    fn fields(&self) -> Fields<'_>;

    /// The volume of water, as this scheme counts it.
    fn volume(&self) -> f64;

    /// Every array on which later steps depend, by name: what a checkpoint has to hold.
    fn state(&mut self) -> Vec<(&'static str, &mut [f64])>;

    /// Rebuilds whatever follows from the arrays of `state`, after they have been overwritten.
    fn state_was_restored(&mut self);
}

/// The solution at one time.
#[derive(Clone, Copy)]
pub(crate) struct Fields<'a> {
    /// At nodes.
    pub elevation: &'a Field,
    /// At nodes: one where wet and zero where dry.
    pub wet: &'a Field,
    /// At nodes, east and north.
    pub velocity: &'a VectorField,
    /// The velocity of a scheme that keeps it on cells, from which the nodal one is derived.
    pub cell_velocity: Option<&'a VectorField>,
}

/// What one step did.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct StepReport {
    /// The volume that came in through the boundaries, less what went out.
    pub inflow: f64,
    pub solver_iterations: usize,
}

/// Why a step could not be taken.
#[derive(Debug, Clone)]
pub(crate) struct Breakdown {
    pub node: usize,
    pub cause: String,
    pub remedy: String,
}

/// A scheme and its options.
#[derive(Debug, Clone)]
pub(crate) enum Method {
    Gwce(gwce::Options),
}

impl Method {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Gwce(_) => "gwce",
        }
    }

    /// The peak memory of a run, as measured on large meshes.
    pub fn bytes_per_node(&self) -> usize {
        match self {
            Self::Gwce(_) => 1200,
        }
    }

    /// The scheme in its initial state, ready for steps of the given length.
    pub fn start(
        &self,
        problem: &Problem,
        domain: &Arc<Domain>,
        step: f64,
        ranks: Arc<dyn Ranks>,
    ) -> Box<dyn Scheme> {
        match self {
            Self::Gwce(options) => Box::new(gwce::Gwce::new(problem, options, domain, step, ranks)),
        }
    }
}
