//! Matches the case's `[boundary.NAME]` tables to the mesh's strings, and builds their forcing.

use std::path::Path;

use super::Builder;
use crate::Result;
use crate::case::origins::suggestion;
use crate::case::settings::{BoundarySettings, Seconds, Settings, TimeSettings};
use crate::forcing::{OpenBoundary, Sea, Series, Signal, WaveField};
use crate::formats::adcirc::fort19;
use crate::mesh::BoundaryKind;

impl Builder {
    pub(super) fn open_boundaries(&mut self, settings: &mut Settings) -> Result<Vec<OpenBoundary>> {
        let is_open = |&string: &usize| self.mesh.boundaries[string].kind == BoundaryKind::Open;
        let mut unclaimed: Vec<usize> = (0..self.mesh.boundaries.len()).filter(is_open).collect();
        let is_alone = settings.boundary.len() == 1;
        let mut boundaries = Vec::new();
        for (name, boundary) in &mut settings.boundary {
            let key = format!("boundary.{name}");
            let names = boundary.segments.get_or_insert_with(|| {
                let open_names =
                    unclaimed.iter().map(|&string| self.mesh.boundaries[string].name.clone());
                let is_in_mesh = self.mesh.boundaries.iter().any(|string| string.name == *name);
                if is_alone && !is_in_mesh && !unclaimed.is_empty() {
                    open_names.collect()
                } else {
                    vec![name.clone()]
                }
            });
            let nodes = self.claim(&key, names, &mut unclaimed)?;
            boundaries.extend(
                self.attempt(|builder| {
                    builder.open_boundary(&key, boundary, nodes, &settings.time)
                })?,
            );
        }
        if let Some(&string) = unclaimed.first() {
            let name = &self.mesh.boundaries[string].name;
            let problem = format!("the mesh's open boundary {name} has no forcing");
            let remedy =
                format!("add a [boundary.{name}] table; an empty one holds the surface at zero");
            return Err(self.origins.fault_at("mesh.file", problem, remedy).into());
        }
        Ok(boundaries)
    }

    /// The nodes of the named strings, end to end.
    fn claim(&self, key: &str, names: &[String], unclaimed: &mut Vec<usize>) -> Result<Vec<u32>> {
        let strings = &self.mesh.boundaries;
        let mut nodes = Vec::new();
        for name in names {
            let Some(place) = unclaimed.iter().position(|&string| strings[string].name == *name)
            else {
                let predicate = format!(
                    "is for `{name}`, which is not an open boundary of the mesh, or is forced twice"
                );
                let choices =
                    suggestion(name, unclaimed.iter().map(|&string| strings[string].name.as_str()));
                return Err(self.fault(
                    key,
                    predicate,
                    format!("name the mesh's boundaries in `segments`, or {choices}"),
                ));
            };
            nodes.extend(&strings[unclaimed.remove(place)].nodes);
        }
        Ok(nodes)
    }

    fn open_boundary(
        &mut self,
        key: &str,
        settings: &mut BoundarySettings,
        nodes: Vec<u32>,
        time: &TimeSettings,
    ) -> Result<OpenBoundary> {
        let mut tides = Vec::new();
        for (index, tide) in settings.harmonics.iter_mut().enumerate() {
            let key = format!("{key}.harmonics[{index}]");
            self.unused(
                &format!("{key}.earth_tide_factor"),
                &tide.earth_tide_factor,
                "on a boundary",
            )?;
            let Some(amplitude) = &tide.amplitude else {
                return Err(self.fault(&key, "has no amplitude", "add `amplitude = ...`"));
            };
            let amplitudes = self.at_nodes(&format!("{key}.amplitude"), amplitude, &nodes)?;
            let phases =
                self.at_nodes(&format!("{key}.phase"), tide.phase.get_or_insert_default(), &nodes)?;
            tides.push((
                self.wave(&key, tide, time)?,
                WaveField::from_polar(amplitudes.into_iter().zip(phases)),
            ));
        }
        let series = settings.elevation.as_ref().map(|name| {
            self.elevation_series(&format!("{key}.elevation"), name, nodes.len(), time)
        });
        let elevation = Signal {
            mean: self.at_nodes(&format!("{key}.level"), &settings.level, &nodes)?,
            tides,
            series: series.transpose()?,
            ramp: self.ramp(&format!("{key}.ramp"), &mut settings.ramp, time)?,
        };
        Ok(OpenBoundary { nodes, sea: Sea { elevation, inverse_barometer: false } })
    }

    fn elevation_series(
        &mut self,
        key: &str,
        name: &Path,
        nodes: usize,
        time: &TimeSettings,
    ) -> Result<Series> {
        let file = self.text(key, name)?;
        let fort19::BoundaryElevations { interval, elevations } = fort19::read(&file, nodes)?;
        let records = elevations.len() / nodes;
        let (covered, needed) =
            ((records - 1) as f64 * interval, time.duration.unwrap_or_default());
        if covered < needed.0 * (1.0 - 1e-9) {
            let problem = format!(
                "its {records} records cover {}, but the run lasts {needed}",
                Seconds(covered)
            );
            return Err(crate::Fault::new(problem, "add records, or shorten the run")
                .in_file(file.path())
                .into());
        }
        Ok(Series {
            times: (0..records).map(|record| time.offset.0 + record as f64 * interval).collect(),
            values: elevations,
        })
    }
}
