//! One axis of a grid, with its nodes numbered in rising order however the file stores them.

use std::ops::Range;

const CIRCLE: f64 = 360.0;
/// Coordinates stored in single precision miss their round values by up to this part of a cell.
const STORAGE_ERROR: f64 = 1e-3;
/// A point this close to a node, as a part of a cell, is on it and owes nothing to its neighbour.
const ROUND_OFF: f64 = 1e-9;
/// A step this many times those beside it is the part of the globe that a cut-out left out.
const HOLE: f64 = 10.0;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Axis {
    /// Rising, and at least two.
    nodes: Vec<f64>,
    /// Where the file keeps each node.
    stored: Vec<usize>,
    /// Whether coordinates 360 apart are the same place.
    longitude: bool,
    /// Whether a cell joins the last node to the first.
    closed: bool,
}

/// Consecutive nodes, which carry on from the last to the first.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Span {
    start: usize,
    pub length: usize,
    axis_length: usize,
}

impl Axis {
    /// The error completes a sentence about the coordinates.
    pub fn new(coordinates: &[f64], longitude: bool) -> Result<Self, &'static str> {
        if coordinates.iter().any(|value| !value.is_finite()) {
            return Err("have gaps");
        }
        let mut nodes: Vec<(f64, usize)> = coordinates.iter().copied().zip(0..).collect();
        let rising = |nodes: &[(f64, usize)]| nodes.is_sorted_by(|a, b| a.0 < b.0);
        if longitude && !rising(&nodes) && !nodes.is_sorted_by(|a, b| a.0 > b.0) {
            // A cut-out across the seam can run 358, 359, 0, 1.
            for index in 1..nodes.len() {
                nodes[index].0 -= CIRCLE * ((nodes[index].0 - nodes[index - 1].0) / CIRCLE).round();
            }
        }
        if !rising(&nodes) {
            nodes.reverse();
        }
        if !rising(&nodes) {
            return Err("neither rise nor fall throughout");
        }
        let mut closed = false;
        if longitude && nodes.len() > 1 {
            let repeats = nodes[0].0 + CIRCLE - 0.1 * (nodes[1].0 - nodes[0].0);
            nodes.retain(|node| node.0 < repeats);
            closed = nodes.len() > 2 && closes(&nodes) && !open_at_hole(&mut nodes);
        }
        if nodes.len() < 2 {
            return Err("have fewer than the two values that interpolation needs");
        }
        let (nodes, stored) = nodes.into_iter().unzip();
        Ok(Self { nodes, stored, longitude, closed })
    }

    pub fn coordinate(&self, node: usize) -> f64 {
        self.nodes[node]
    }

    /// The least and the greatest coordinate that can be interpolated to.
    pub fn range(&self) -> [f64; 2] {
        let first = self.nodes[0];
        [first, if self.closed { first + CIRCLE } else { self.nodes[self.nodes.len() - 1] }]
    }

    /// The mean distance between nodes.
    pub fn spacing(&self) -> f64 {
        let [low, high] = self.range();
        (high - low) / (self.nodes.len() - usize::from(!self.closed)) as f64
    }

    /// The nodes on either side of `coordinate`, and the weight of the second.
    pub(super) fn locate(&self, mut coordinate: f64) -> Option<([usize; 2], f64)> {
        let (count, first) = (self.nodes.len(), self.nodes[0]);
        if self.longitude {
            let margin = if self.closed { 0.0 } else { STORAGE_ERROR * (self.nodes[1] - first) };
            coordinate -= CIRCLE * ((coordinate - first + margin) / CIRCLE).floor();
        }
        let cells = count - usize::from(!self.closed);
        let below = self.nodes.partition_point(|&node| node <= coordinate).clamp(1, cells) - 1;
        let above = self.nodes.get(below + 1).copied().unwrap_or(first + CIRCLE);
        let part = (coordinate - self.nodes[below]) / (above - self.nodes[below]);
        let weight = match part {
            _ if part < ROUND_OFF => 0.0,
            _ if part > 1.0 - ROUND_OFF => 1.0,
            _ => part,
        };
        let inside = (-STORAGE_ERROR..=1.0 + STORAGE_ERROR).contains(&part);
        inside.then_some(([below, (below + 1) % count], weight))
    }

    /// The nodes within an interval and those that bracket its ends, some of them twice.
    pub(super) fn around(&self, [low, high]: [f64; 2]) -> impl Iterator<Item = usize> + use<> {
        let between = |shift: f64| {
            let start = self.nodes.partition_point(|&node| node < low - shift);
            start..self.nodes.partition_point(|&node| node <= high - shift)
        };
        let within = if !self.longitude {
            [between(0.0), 0..0]
        } else if high - low >= CIRCLE {
            [0..self.nodes.len(), 0..0]
        } else {
            let shift = CIRCLE * ((low - self.nodes[0]) / CIRCLE).floor();
            [between(shift), between(shift + CIRCLE)]
        };
        let ends = [low, high].map(|end| self.locate(end).map(|(nodes, _)| nodes));
        within.into_iter().flatten().chain(ends.into_iter().flatten().flatten())
    }

    /// The shortest span that holds all of `nodes`.
    pub(super) fn cover(&self, nodes: impl Iterator<Item = usize>) -> Span {
        let axis_length = self.nodes.len();
        let mut needed = vec![false; axis_length];
        nodes.for_each(|node| needed[node] = true);
        let needed: Vec<usize> = (0..axis_length).filter(|&node| needed[node]).collect();
        let (Some(&first), Some(&last)) = (needed.first(), needed.last()) else {
            return Span { start: 0, length: 0, axis_length };
        };
        let mut span = Span { start: first, length: last - first + 1, axis_length };
        for pair in needed.windows(2).filter(|_| self.longitude) {
            let length = axis_length - (pair[1] - pair[0]) + 1;
            if length < span.length {
                span = Span { start: pair[1], length, axis_length };
            }
        }
        span
    }

    /// The stretches of the file that hold `span`, each with its items' places in the span.
    pub(super) fn stretches(&self, span: Span) -> Vec<(Range<usize>, Vec<usize>)> {
        let stored = |place| self.stored[(span.start + place) % span.axis_length];
        let mut items: Vec<_> = (0..span.length).map(|place| (stored(place), place)).collect();
        items.sort_unstable();
        let stretch = |run: &[(usize, usize)]| {
            (run[0].0..run[0].0 + run.len(), run.iter().map(|item| item.1).collect())
        };
        items.chunk_by(|a, b| a.0 + 1 == b.0).map(stretch).collect()
    }
}

impl Span {
    pub fn place_of(&self, node: usize) -> Option<usize> {
        Some((node + self.axis_length - self.start) % self.axis_length)
            .filter(|&place| place < self.length)
    }
}

/// Whether the way on from the last longitude to the first is no longer than the steps beside it.
fn closes(nodes: &[(f64, usize)]) -> bool {
    let last = nodes.len() - 1;
    let step = (nodes[1].0 - nodes[0].0).max(nodes[last].0 - nodes[last - 1].0);
    nodes[0].0 + CIRCLE - nodes[last].0 < 1.1 * step
}

/// Turns a sorted cut-out across the seam, such as 0, 1, 358, 359, into −2, −1, 0, 1.
fn open_at_hole(nodes: &mut [(f64, usize)]) -> bool {
    let count = nodes.len();
    let step =
        |from: usize| (nodes[(from + 1) % count].0 - nodes[from % count].0).rem_euclid(CIRCLE);
    let is_hole = |&from: &usize| step(from) > HOLE * step(from + count - 1).max(step(from + 1));
    let Some(from) = (0..count - 1).find(is_hole) else { return false };
    nodes[from + 1..].iter_mut().for_each(|node| node.0 -= CIRCLE);
    nodes.rotate_left(from + 1);
    true
}
