//! `harmonics.nc`. Each constituent has variables of its own, because VTK would take a dimension
//! of constituents for time and MDAL would skip the variable.

use std::collections::HashSet;
use std::path::Path;

use super::grid::GridLayout;
use super::quantity::{Quantity, Units};
use super::{Cells, Grid};
use crate::Result;
use crate::formats::harmonics::{Constituent, Fit};
use crate::formats::netcdf::{Data, Writer};
use crate::mesh::Location;

/// Leaves room for the rest of a variable's name within every reader's limit.
const LONGEST_PREFIX: usize = 32;
const CONVENTION: &str = "value = nodal_factor * amplitude * cos(frequency * t + \
    equilibrium_argument - phase), with t in seconds on the time axis of fields.nc, frequency in \
    radians per second and angles in degrees. Where phase_reference is greenwich, phase is a \
    Greenwich lag, fitted with nodal corrections that follow the date; the attributes give those \
    of the middle of the analysis. Where it is clock, they were held fixed.";

/// Writes `{constituent}_{quantity}_amplitude` and `{constituent}_{quantity}_phase` for each pair.
pub(crate) fn write_harmonics(
    path: &Path,
    grid: &Grid,
    constituents: &[Constituent],
    fits: &[(Quantity, Location, Fit)],
) -> Result<()> {
    let mut file = GridLayout::new(grid);
    file.layout.attribute("comment", CONVENTION);
    let prefixes = variable_prefixes(constituents);
    for &(quantity, location, fit) in fits {
        let points = match (location, grid.cells) {
            (Location::Node, _) => grid.x.len(),
            (Location::Cell, Cells::Triangles(cells)) => cells.len(),
            (Location::Cell, Cells::Intervals(cells)) => cells.len(),
        };
        fit.assert_shape(constituents.len(), points);
        let parts = [
            ("amplitude", quantity.units, fit.amplitude),
            ("phase", Units::Fixed("degree"), fit.phase),
        ];
        for (index, (constituent, prefix)) in constituents.iter().zip(&prefixes).enumerate() {
            for (part, units, values) in parts {
                let name = format!("{prefix}_{}_{part}", quantity.name);
                // The quantity's own long name would make MDAL draw two phases as a vector.
                let long_name = format!("{prefix} {part} of {}", quantity.name);
                let part =
                    Quantity { name: &name, long_name: &long_name, standard_name: None, units };
                let data = Data::doubles(&values[index * points..][..points]);
                file.add_field(part, location, None, data)
                    .with("constituent", constituent.name.trim())
                    .with("frequency", constituent.frequency)
                    .with("nodal_factor", constituent.nodal_factor)
                    .with("equilibrium_argument", constituent.equilibrium_argument)
                    .with("phase_reference", constituent.phase_reference());
            }
        }
    }
    Writer::create(path, file.layout).map(drop)
}

/// The names reduced to letters, digits and underscores, and numbered where they would repeat.
/// CF advises against names that differ only in case.
fn variable_prefixes(constituents: &[Constituent]) -> Vec<String> {
    let mut taken = HashSet::new();
    let prefix = |constituent: &Constituent| {
        let words = constituent.name.split(|c: char| !c.is_ascii_alphanumeric());
        let mut plain = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_");
        plain.truncate(LONGEST_PREFIX);
        if plain.is_empty() {
            plain.push_str("constituent");
        }
        let (mut prefix, mut number) = (plain.clone(), 1);
        while !taken.insert(prefix.to_ascii_lowercase()) {
            number += 1;
            prefix = format!("{plain}_{number}");
        }
        prefix
    };
    constituents.iter().map(prefix).collect()
}
