//! Reads one record at a time, and interpolates it to fixed points.

use std::ops::RangeInclusive;

use super::field::Field;
use super::variables::{Quantity, VERSIONS, Variable};
use crate::Result;
use crate::formats::netcdf::Reader;
use crate::formats::rectilinear::{Axes, SampleError, Window};

/// In Pa. Far wider than any weather, to catch only a wrong unit or an undeclared fill value.
pub(crate) const POSSIBLE_PRESSURE: RangeInclusive<f64> = 50_000.0..=120_000.0;
/// In m/s, and likewise.
pub(crate) const POSSIBLE_WIND: RangeInclusive<f64> = -200.0..=200.0;

pub(crate) struct Sampler {
    points: Vec<[f64; 2]>,
    /// One for each distinct grid.
    placements: Vec<Placement>,
    streams: Vec<Stream>,
}

/// Where the points lie on a grid.
struct Placement {
    axes: Axes,
    window: Window,
    /// For each point, four places in the window and their weights.
    stencils: Vec<[(usize, f64); 4]>,
}

struct Stream {
    field: Field,
    /// The placement for each of the field's variables.
    placements: Vec<usize>,
    /// The variable last read and its file, whose cache may hold the next record too.
    open: Option<(usize, Reader)>,
}

impl Sampler {
    pub(super) fn new(fields: &[Field], points: &[[f64; 2]]) -> Result<Self, SampleError> {
        let mut placements: Vec<Placement> = Vec::new();
        let mut streams = Vec::new();
        for field in fields {
            let mut stream = Stream { field: field.clone(), placements: Vec::new(), open: None };
            for axes in field.variables.iter().map(|variable| &variable.grid.axes) {
                let known = placements.iter().position(|placement| placement.axes == *axes);
                stream.placements.push(known.unwrap_or(placements.len()));
                if known.is_none() {
                    placements.push(Placement::new(axes, points)?);
                }
            }
            streams.push(stream);
        }
        Ok(Self { points: points.to_vec(), placements, streams })
    }

    /// Fills in the wind in m/s towards east and north, and the pressure in Pa. The slice for what
    /// the files lack is left as it is, and may be empty.
    ///
    /// # Panics
    /// If there is no such record, or a slice that is needed lacks one item for each point.
    pub fn read(
        &mut self,
        record: usize,
        wind: &mut [[f64; 2]],
        pressure: &mut [f64],
    ) -> Result<()> {
        for stream in &mut self.streams {
            let (placements, points) = (&self.placements, &self.points);
            match stream.field.quantity() {
                Quantity::Pressure => stream.read(record, placements, points, pressure.iter_mut()),
                quantity => {
                    let part = usize::from(quantity == Quantity::NorthwardWind);
                    stream.read(record, placements, points, wind.iter_mut().map(|w| &mut w[part]))
                }
            }?;
        }
        Ok(())
    }
}

impl Placement {
    fn new(axes: &Axes, points: &[[f64; 2]]) -> Result<Self, SampleError> {
        let (cells, window) = axes.locate_all(points)?;
        let stencils = cells.iter().map(|cell| {
            let mut terms = cell.corners().map(|(node, weight)| {
                (window.index_of(node).expect("the window was made for these cells"), weight)
            });
            // Spare terms repeat a corner that counts, so that a gap in any other does no harm.
            let mut place = 0;
            [(); 4].map(|()| terms.next().inspect(|term| place = term.0).unwrap_or((place, 0.0)))
        });
        Ok(Self { axes: axes.clone(), window, stencils: stencils.collect() })
    }
}

impl Stream {
    fn read<'a>(
        &mut self,
        record: usize,
        placements: &[Placement],
        points: &[[f64; 2]],
        results: impl ExactSizeIterator<Item = &'a mut f64>,
    ) -> Result<()> {
        assert_eq!(results.len(), points.len(), "one value for each point");
        let (index, record) = self.field.records[record];
        let (variable, placement) =
            (&self.field.variables[index], &placements[self.placements[index]]);
        let file = match self.open.take() {
            Some((open, file)) if open == index => file,
            _ => Reader::open_input(&variable.path)?,
        };
        let file = &self.open.insert((index, file)).1;
        let nodes = read_nodes(file, variable, record, placement.window)?;
        for ((result, stencil), [x, y]) in results.zip(&placement.stencils).zip(points) {
            *result = stencil.iter().map(|&(place, weight)| weight * nodes[place]).sum();
            if result.is_nan() {
                let (name, time) = (&variable.grid.name, variable.times[record]);
                let problem = format!(
                    "`{name}` is missing, or impossible in its unit, at {time} UTC next to \
                     longitude {x:.4}, latitude {y:.4}"
                );
                let remedy =
                    "check its `units`; use data without gaps over the whole mesh, land included";
                return Err(file.fault(problem, remedy));
            }
        }
        Ok(())
    }
}

/// One record's window in SI units, with NaN for what is missing or impossible.
fn read_nodes(
    file: &Reader,
    variable: &Variable,
    record: usize,
    window: Window,
) -> Result<Vec<f64>> {
    let read = |version| {
        let time = variable.time_dimension.as_deref().map(|name| (name, record));
        let layer: Vec<_> = time.into_iter().chain([(VERSIONS, version)]).collect();
        variable.grid.read(file, window, &layer)
    };
    let mut nodes = read(0)?;
    for version in 1..variable.versions {
        if nodes.iter().any(|value| value.is_nan()) {
            let pairs = nodes.iter_mut().zip(read(version)?);
            pairs.filter(|(value, _)| value.is_nan()).for_each(|(value, other)| *value = other);
        }
    }
    // Where no unit is stated, no pressure is possible both in Pa and in hPa.
    let (possible, unstated) = match variable.quantity {
        Quantity::Pressure => (POSSIBLE_PRESSURE, &[1.0, 100.0][..]),
        _ => (POSSIBLE_WIND, &[1.0][..]),
    };
    let units = variable.unit.as_ref().map_or(unstated, std::slice::from_ref);
    for value in &mut nodes {
        let mut readings = units.iter().map(|unit| *value * unit);
        *value = readings.find(|reading| possible.contains(reading)).unwrap_or(f64::NAN);
    }
    Ok(nodes)
}
