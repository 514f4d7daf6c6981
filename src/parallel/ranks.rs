//! What a scheme needs from the other processes that share its mesh.

/// A rank owns some nodes and keeps a halo: copies of their neighbours that other ranks own.
///
/// Kernels compute owned values only. A scheme calls `exchange` before it gathers from an array
/// that it has changed, and `sum` on every total that steers the computation.
pub(crate) trait Ranks: Send + Sync {
    /// Overwrites the halo of a nodal array, `width` numbers to a node, with the owners' values.
    fn exchange(&self, values: &mut [f64], width: usize);

    /// Replaces each number by its sum over all ranks, added in rank order.
    fn sum(&self, totals: &mut [f64]);
}

/// A run in one process: it owns every node, so it has no halo and its totals are complete.
pub(crate) struct OneRank;

impl Ranks for OneRank {
    fn exchange(&self, _values: &mut [f64], _width: usize) {}

    fn sum(&self, _totals: &mut [f64]) {}
}
