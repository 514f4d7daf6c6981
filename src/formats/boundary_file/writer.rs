//! Writes boundary files.

use std::path::Path;

use super::{BoundaryFile, BoundarySeries, ELEVATION, Harmonic, VELOCITY, polar_names};
use crate::forcing::WaveField;
use crate::formats::netcdf::{Data, Dimension, Layout, Writer};
use crate::{Fault, Result};

/// The name, unit and description of the elevation and of each component of the velocity.
const QUANTITIES: [[&str; 3]; 3] = [
    [ELEVATION, "m", "elevation of the sea surface"],
    [VELOCITY[0], "m s-1", "depth-averaged eastward velocity"],
    [VELOCITY[1], "m s-1", "depth-averaged northward velocity"],
];

impl BoundaryFile {
    /// Replaces any file at `path`.
    ///
    /// # Panics
    /// If a list lacks a value for some point or time.
    pub fn write(&self, path: &Path) -> Result<()> {
        let mut layout = Layout::default();
        layout.attribute("Conventions", "CF-1.11");
        layout.attribute("title", "Forcing of an open boundary");
        let point = layout.dimension("point", self.positions.len());
        let coordinates = match self.geographic {
            true => [["lon", "degrees_east", "longitude"], ["lat", "degrees_north", "latitude"]],
            false => [["x", "m", "projection_x_coordinate"], ["y", "m", "projection_y_coordinate"]],
        };
        for (axis, [name, units, meaning]) in coordinates.into_iter().enumerate() {
            let values = Data::Doubles(Box::new(self.positions.iter().map(move |at| at[axis])));
            layout
                .variable(name, &[point], values)
                .with("units", units)
                .with("standard_name", meaning);
        }
        if let Some(labels) = &self.labels {
            let node = layout.variable("node", &[point], Data::labels(labels));
            node.with("long_name", "label of the node in the mesh file");
        }
        if !self.harmonics.is_empty() {
            add_harmonics(&mut layout, point, &self.harmonics)
                .map_err(|fault| fault.in_file(path))?;
        }
        if let Some(series) = &self.series {
            add_series(&mut layout, point, series);
        }
        Writer::create(path, layout).map(drop)
    }
}

fn add_harmonics<'a>(
    layout: &mut Layout<'a>,
    point: Dimension,
    harmonics: &'a [Harmonic],
) -> Result<(), Fault> {
    let with_currents = harmonics.iter().any(|harmonic| harmonic.currents.is_some());
    if let Some(lacking) = harmonics.iter().find(|h| with_currents && h.currents.is_none()) {
        let problem = format!("{} has no currents, but other constituents do", lacking.name);
        return Err(Fault::new(problem, "give currents for all of them, or for none"));
    }
    let constituent = layout.dimension("constituent", harmonics.len());
    let width = harmonics.iter().map(|harmonic| harmonic.name.len()).fold(1, usize::max);
    let mut letters = vec![0; width * harmonics.len()];
    for (row, harmonic) in letters.chunks_mut(width).zip(harmonics) {
        row[..harmonic.name.len()].copy_from_slice(harmonic.name.as_bytes());
    }
    let shape = [constituent, layout.dimension("name_length", width)];
    layout.variable("constituent", &shape, Data::Chars(letters)).with("_Encoding", "utf-8");

    let quantities = &QUANTITIES[..if with_currents { 3 } else { 1 }];
    for (part, [stem, units, meaning]) in quantities.iter().enumerate() {
        let field = move |harmonic: &'a Harmonic| -> Option<&'a WaveField> {
            [&harmonic.elevation].into_iter().chain(harmonic.currents.iter().flatten()).nth(part)
        };
        let values = || harmonics.iter().filter_map(field).flat_map(|field| &field.0);
        let amplitudes = values().map(|z| z.x.hypot(z.y));
        let phases = values().map(|z| (z.y.atan2(z.x).to_degrees() + 360.0) % 360.0);
        let [amplitude, phase] = polar_names(stem);
        layout
            .variable(&amplitude, &[constituent, point], Data::Doubles(Box::new(amplitudes)))
            .with("units", *units)
            .with("long_name", format!("amplitude of the {meaning}"));
        layout
            .variable(&phase, &[constituent, point], Data::Doubles(Box::new(phases)))
            .with("units", "degree")
            .with("long_name", format!("Greenwich phase lag of the {meaning}"));
    }
    Ok(())
}

fn add_series<'a>(layout: &mut Layout<'a>, point: Dimension, series: &'a BoundarySeries) {
    let time = layout.dimension("time", series.times.len());
    let epoch = series.times.first().copied().unwrap_or_default();
    let seconds = series.times.iter().map(move |&instant| (instant - epoch).as_seconds_f64());
    layout
        .variable("time", &[time], Data::Doubles(Box::new(seconds)))
        .with("standard_name", "time")
        .with("units", format!("seconds since {epoch}"))
        .with("calendar", "proleptic_gregorian");
    let tables = [&series.elevation].into_iter().chain(series.velocity.iter().flatten());
    for (values, [name, units, meaning]) in tables.zip(QUANTITIES) {
        let variable = layout.variable(name, &[time, point], Data::doubles(values));
        variable.with("units", units).with("long_name", meaning);
    }
}
