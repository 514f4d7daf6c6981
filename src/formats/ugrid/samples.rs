//! Small grids for tests.

use super::{Cells, Coordinates, Description, Grid, LengthUnit};
use crate::formats::harmonics::Constituent;

pub(crate) const DESCRIPTION: Description = Description {
    title: "a bay",
    coordinates: Coordinates::Cartesian,
    crs: None,
    length_unit: LengthUnit::Metre,
    start: None,
};

/// Triangles of area 1 and 3, which share the nodes labelled 10 and 30.
pub(crate) const KITE: Grid = Grid {
    description: DESCRIPTION,
    x: &[0.0, 1.0, 0.0, -3.0],
    y: &[0.0, 1.0, 2.0, 1.0],
    depth: &[8.0, 6.0, 4.0, -1.0],
    labels: &[10, 20, 30, 40],
    cells: Cells::Triangles(&[[0, 1, 2], [0, 2, 3]]),
};

/// Intervals of length 1 and 3.
pub(crate) const CHANNEL: Grid = Grid {
    description: DESCRIPTION,
    x: &[0.0, 1.0, 4.0],
    y: &[0.0; 3],
    depth: &[5.0; 3],
    labels: &[1, 2, 3],
    cells: Cells::Intervals(&[[0, 1], [1, 2]]),
};

pub(crate) fn constituent(name: &str, frequency: f64) -> Constituent {
    Constituent {
        name: name.into(),
        frequency,
        nodal_factor: 1.021,
        equilibrium_argument: 98.846,
        is_greenwich: false,
    }
}
