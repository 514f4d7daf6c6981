//! Reads back the files that this module writes.

use std::path::Path;

use chrono::NaiveDateTime;

use super::description::{NOMINAL_EPOCH_ATTRIBUTE, TIME_UNITS};
use super::quantity::{BED, DEPTH};
use super::{Coordinates, LengthUnit, Quantity};
use crate::formats::harmonics::Constituent;
use crate::formats::netcdf::Reader;
use crate::mesh::Location;
use crate::{Error, Result};

/// One of a run's NetCDF files.
pub(crate) struct ResultFile {
    pub netcdf: Reader,
}

/// The mesh in a result file. All node arrays have one length, and all corners are nodes.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct StoredGrid {
    pub coordinates: Coordinates,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub depth: Vec<f64>,
    pub labels: Vec<i64>,
    corners: Vec<u32>,
    corners_per_cell: usize,
}

impl StoredGrid {
    /// The two or three corners of each cell.
    pub fn cells(&self) -> std::slice::ChunksExact<'_, u32> {
        self.corners.chunks_exact(self.corners_per_cell)
    }
}

impl ResultFile {
    pub fn open(path: &Path) -> Result<Self> {
        Reader::open(path).map(|netcdf| Self { netcdf })
    }

    pub fn length_unit(&self) -> Result<LengthUnit> {
        let symbol = self.netcdf.text_attribute(None, "length_unit");
        [LengthUnit::Metre, LengthUnit::Foot]
            .into_iter()
            .find(|unit| symbol.as_deref() == Some(unit.symbol()))
            .ok_or_else(|| self.foreign("the attribute `length_unit` is neither \"m\" nor \"ft\""))
    }

    pub fn grid(&self) -> Result<StoredGrid> {
        let x = self.netcdf.read("mesh_node_x")?;
        let nodes = x.len();
        let (name, corners_per_cell) = if self.netcdf.has("mesh_edge_nodes") {
            ("mesh_edge_nodes", 2)
        } else {
            ("mesh_face_nodes", 3)
        };
        let cells = self.netcdf.dimensions(name)?.first().map_or(0, |&(_, length)| length);
        self.expect_shape(name, &[cells, corners_per_cell])?;
        let corners = self.netcdf.read(name)?;
        if !corners.iter().all(|corner| (0.0..nodes as f64).contains(corner)) {
            return Err(self.foreign(&format!("`{name}` refers to a node that does not exist")));
        }
        let meaning = self.netcdf.text_attribute(Some("mesh_node_x"), "standard_name");
        Ok(StoredGrid {
            coordinates: match meaning.as_deref() {
                Some("longitude") => Coordinates::Geographic,
                _ => Coordinates::Cartesian,
            },
            x,
            y: self.list("mesh_node_y", nodes)?,
            depth: self.list(DEPTH.name, nodes)?,
            labels: self.list("node_label", nodes)?.iter().map(|&label| label as i64).collect(),
            corners: corners.iter().map(|&corner| corner as u32).collect(),
            corners_per_cell,
        })
    }

    /// The name and position of each station.
    pub fn stations(&self) -> Result<Vec<(String, [f64; 2])>> {
        let names = self.netcdf.read_strings("station_name")?;
        let x = self.list("station_x", names.len())?;
        let y = self.list("station_y", names.len())?;
        Ok(names.into_iter().zip(x.into_iter().zip(y).map(<[f64; 2]>::from)).collect())
    }

    /// Model time at each record in seconds, and the date of time zero if the run has one.
    pub fn times(&self) -> Result<(Vec<f64>, Option<NaiveDateTime>)> {
        let times = self.netcdf.read("time")?;
        let units = self.netcdf.text_attribute(Some("time"), "units").unwrap_or_default();
        let start = NaiveDateTime::parse_from_str(&units, TIME_UNITS).map_err(|_| {
            self.foreign(&format!("time is in \"{units}\", not in seconds since a date and hour"))
        })?;
        if !times.iter().all(|time| time.is_finite()) {
            return Err(self.foreign("a record has no time"));
        }
        let dated = self.netcdf.text_attribute(None, NOMINAL_EPOCH_ATTRIBUTE).is_none();
        Ok((times, dated.then_some(start)))
    }

    /// Where on the mesh a variable lies.
    pub fn location(&self, variable: &str) -> Result<Location> {
        match self.netcdf.text_attribute(Some(variable), "location").as_deref() {
            Some("node") => Ok(Location::Node),
            Some("face" | "edge") => Ok(Location::Cell),
            _ => Err(self.foreign(&format!("`{variable}` has no location on the mesh"))),
        }
    }

    /// The variables that hold results, as opposed to the mesh, the stations and the times.
    pub fn results(&self) -> impl Iterator<Item = &str> {
        self.netcdf.variables().filter(|&name| {
            let has = |attribute| self.netcdf.text_attribute(Some(name), attribute).is_some();
            (has("mesh") || has("coordinates")) && ![DEPTH.name, BED.name].contains(&name)
        })
    }

    /// The constituents fitted to a quantity, each with the prefix of its variables' names.
    pub fn constituents(&self, quantity: Quantity) -> Result<Vec<(Constituent, &str)>> {
        let suffix = format!("_{}_amplitude", quantity.name);
        let constituent = |name| {
            let number = |attribute| self.netcdf.number_attribute(Some(name), attribute);
            Some(Constituent {
                name: self.netcdf.text_attribute(Some(name), "constituent")?,
                frequency: number("frequency")?,
                nodal_factor: number("nodal_factor")?,
                equilibrium_argument: number("equilibrium_argument")?,
                is_greenwich: self
                    .netcdf
                    .text_attribute(Some(name), "phase_reference")
                    .is_some_and(|word| word == Constituent::GREENWICH),
            })
        };
        self.netcdf
            .variables()
            .filter_map(|name| Some((name, name.strip_suffix(&suffix)?)))
            .map(|(name, prefix)| match constituent(name) {
                Some(constituent) => Ok((constituent, prefix)),
                None => Err(self.foreign(&format!("`{name}` does not describe its constituent"))),
            })
            .collect()
    }

    /// A variable of one dimension, which must have this length.
    pub fn list(&self, variable: &str, length: usize) -> Result<Vec<f64>> {
        self.expect_shape(variable, &[length])?;
        self.netcdf.read(variable)
    }

    pub fn expect_shape(&self, variable: &str, expected: &[usize]) -> Result<()> {
        let shape: Vec<_> = self.netcdf.dimensions(variable)?.iter().map(|&(_, n)| n).collect();
        if shape == expected {
            return Ok(());
        }
        Err(self.foreign(&format!("`{variable}` has the shape {shape:?} instead of {expected:?}")))
    }

    fn foreign(&self, problem: &str) -> Error {
        self.netcdf.fault(problem, "use the files of one run, as Amphidrome wrote them")
    }
}
