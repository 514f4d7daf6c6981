//! fort.20: the flux through the boundary at even intervals.

use super::list_directed::Reader;
use crate::Result;
use crate::formats::text::TextFile;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct BoundaryFluxes {
    /// FTIMINC: seconds between records. The first record belongs to STATIM.
    pub interval: f64,
    /// Record after record: each node's flux per unit width, inward, and its elevation or zero.
    pub values: Vec<[f64; 2]>,
}

/// `has_elevation` tells for each node of a record whether it is of type 32.
pub(crate) fn read(file: &TextFile, has_elevation: &[bool]) -> Result<BoundaryFluxes> {
    let mut reader = Reader::new(file);
    let interval = reader.real_line("FTIMINC (the seconds between records)")?;
    if interval <= 0.0 {
        return Err(reader.fault(format!("FTIMINC is {interval}"), "give a positive interval"));
    }
    let mut values = Vec::new();
    for &has_elevation in has_elevation.iter().cycle() {
        if reader.at_end() {
            break;
        }
        values.push(if has_elevation {
            [reader.start().real("a flux")?, reader.real("an elevation")?]
        } else {
            [reader.real_line("a flux")?, 0.0]
        });
    }
    if values.is_empty() || !values.len().is_multiple_of(has_elevation.len()) {
        return Err(reader.fault(
            format!(
                "{} lines do not make whole records of {} nodes",
                values.len(),
                has_elevation.len()
            ),
            "for each time give one line to each node of a flux boundary",
        ));
    }
    Ok(BoundaryFluxes { interval, values })
}
