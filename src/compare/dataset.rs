//! What can be compared, and where each kind of folder keeps it.

use crate::formats::ugrid::quantity::{
    ELEVATION, MAX_ELEVATION, MAX_SPEED, VELOCITY_X, VELOCITY_Y,
};
use crate::formats::ugrid::{EXTREMES_FILE, FIELDS_FILE, HARMONICS_FILE, Quantity, STATIONS_FILE};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Series,
    Extreme,
    Harmonics,
}

#[derive(Debug)]
pub(super) struct Dataset {
    pub ascii_file: &'static str,
    pub kind: Kind,
    pub at_stations: bool,
    /// A scalar, or the two components of velocity.
    pub components: &'static [Quantity<'static>],
}

const VELOCITY: &[Quantity] = &[VELOCITY_X, VELOCITY_Y];

pub(super) static DATASETS: [Dataset; 10] = [
    Dataset::at_stations("fort.61", Kind::Series, &[ELEVATION]),
    Dataset::at_stations("fort.62", Kind::Series, VELOCITY),
    Dataset::on_mesh("fort.63", Kind::Series, &[ELEVATION]),
    Dataset::on_mesh("fort.64", Kind::Series, VELOCITY),
    Dataset::on_mesh("maxele.63", Kind::Extreme, &[MAX_ELEVATION]),
    Dataset::on_mesh("maxvel.63", Kind::Extreme, &[MAX_SPEED]),
    Dataset::at_stations("fort.51", Kind::Harmonics, &[ELEVATION]),
    Dataset::at_stations("fort.52", Kind::Harmonics, VELOCITY),
    Dataset::on_mesh("fort.53", Kind::Harmonics, &[ELEVATION]),
    Dataset::on_mesh("fort.54", Kind::Harmonics, VELOCITY),
];

impl Dataset {
    const fn on_mesh(
        ascii_file: &'static str,
        kind: Kind,
        components: &'static [Quantity<'static>],
    ) -> Self {
        Self { ascii_file, kind, at_stations: false, components }
    }

    const fn at_stations(
        ascii_file: &'static str,
        kind: Kind,
        components: &'static [Quantity<'static>],
    ) -> Self {
        Self { at_stations: true, ..Self::on_mesh(ascii_file, kind, components) }
    }

    /// None for harmonics at stations, which are written only as ASCII.
    pub fn netcdf_file(&self) -> Option<&'static str> {
        match (self.kind, self.at_stations) {
            (Kind::Series, true) => Some(STATIONS_FILE),
            (Kind::Series, false) => Some(FIELDS_FILE),
            (Kind::Extreme, _) => Some(EXTREMES_FILE),
            (Kind::Harmonics, true) => None,
            (Kind::Harmonics, false) => Some(HARMONICS_FILE),
        }
    }

    /// The name of the scalar, or of the vector.
    pub fn name(&self) -> &'static str {
        match self.components {
            [scalar] => scalar.name,
            _ => "velocity",
        }
    }

    /// The key of a row that measures `what`.
    pub fn key(&self, what: &str) -> String {
        if self.at_stations { format!("station_{what}") } else { what.to_owned() }
    }

    /// What to call the whole dataset in a note, or when it is skipped.
    pub fn title(&self) -> String {
        let suffix = if self.kind == Kind::Harmonics { "_harmonics" } else { "" };
        self.key(self.name()) + suffix
    }

    /// Whether a variable of a NetCDF file belongs to this dataset.
    pub fn includes(&self, file: &str, variable: &str) -> bool {
        let is_part = |quantity: &Quantity| match self.kind {
            Kind::Harmonics => ["amplitude", "phase"]
                .iter()
                .any(|part| variable.ends_with(&format!("_{}_{part}", quantity.name))),
            _ => variable == quantity.name,
        };
        self.netcdf_file() == Some(file) && self.components.iter().any(is_part)
    }
}
