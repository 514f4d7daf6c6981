//! The result of a comparison. Field names and quantity keys are part of the public contract.

use std::path::Path;

use serde::Serialize;

use super::Options;

#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Comparison {
    /// The folders.
    pub a: String,
    pub b: String,
    pub deeper_than: Option<f64>,
    /// One for each quantity, or for each quantity and constituent.
    pub rows: Vec<Row>,
    /// The time series at stations again, one station at a time.
    pub stations: Vec<StationRow>,
    pub skipped: Vec<Skipped>,
    /// What to know before trusting the numbers.
    pub notes: Vec<String>,
}

/// The differences in one quantity, over all points and times at which both sides are wet.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Row {
    /// One of the following, with `station_` in front for results at stations:
    /// - `elevation`, `max_elevation`, `max_speed`;
    /// - `velocity`, the length of the difference, and `speed`, the difference of the lengths;
    /// - `elevation`, `velocity_x` or `velocity_y`, followed by `_amplitude`, `_phase` or
    ///   `_phasor`. The last is the vector difference, |A₁·exp(iφ₁) − A₂·exp(iφ₂)|.
    pub quantity: String,
    pub constituent: Option<String>,
    /// ASCII results do not state their unit of length, which then reads `length`.
    pub unit: String,
    pub count: u64,
    /// None, not zero, if there was nothing to count.
    pub rms: Option<f64>,
    /// The largest difference, without its sign.
    pub max: Option<f64>,
    pub max_place: Option<Place>,
    /// In seconds of A's model time. None for extremes and harmonics.
    pub max_time: Option<f64>,
    /// How often a point was wet on one side and dry on the other, summed over the records.
    pub wet_dry_mismatches: u64,
    /// The file in each folder.
    pub files: [String; 2],
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct StationRow {
    pub station: Place,
    #[serde(flatten)]
    pub row: Row,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Place {
    pub kind: PlaceKind,
    /// A node's label, or the position of a cell or a station in A's list, counted from 1.
    pub number: i64,
    pub name: Option<String>,
    pub position: Option<[f64; 2]>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum PlaceKind {
    Node,
    Cell,
    Station,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Skipped {
    pub what: String,
    pub reason: String,
}

impl Comparison {
    pub(super) fn new(a: &Path, b: &Path, options: Options) -> Self {
        Self {
            a: a.display().to_string(),
            b: b.display().to_string(),
            deeper_than: options.deeper_than,
            rows: Vec::new(),
            stations: Vec::new(),
            skipped: Vec::new(),
            notes: Vec::new(),
        }
    }

    pub(super) fn skip(&mut self, what: impl Into<String>, reason: impl Into<String>) {
        self.skipped.push(Skipped { what: what.into(), reason: reason.into() });
    }

    /// Adds a note, unless it is there already.
    pub(super) fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}
