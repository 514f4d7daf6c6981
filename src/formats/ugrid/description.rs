//! What all of a run's files have in common: title, coordinates, units and calendar.

use chrono::NaiveDateTime;

use super::quantity::{Quantity, Units};
use crate::formats::netcdf::{Data, Dimension, Layout, Variable};
use crate::mesh::Crs;

/// With a blank, because MDAL drops the hour after a `T`.
pub(super) const TIME_UNITS: &str = "seconds since %Y-%m-%d %H:%M:%S%.f";
/// The global attribute that marks a run without a calendar date.
pub(super) const NOMINAL_EPOCH_ATTRIBUTE: &str = "nominal_epoch";
const NOMINAL_EPOCH: &str = "2000-01-01 00:00:00";

const WGS_84: &str = "GEOGCS[\"WGS 84\",DATUM[\"WGS_1984\",SPHEROID[\"WGS 84\",6378137,\
    298.257223563]],PRIMEM[\"Greenwich\",0],UNIT[\"degree\",0.0174532925199433],\
    AUTHORITY[\"EPSG\",\"4326\"]]";

#[derive(Debug, Clone, Copy)]
pub(crate) struct Description<'a> {
    pub title: &'a str,
    pub coordinates: Coordinates,
    /// The map that Cartesian coordinates are on.
    pub crs: Option<&'a Crs>,
    pub length_unit: LengthUnit,
    /// The date in UTC at which model time is zero. Without one, a nominal date is written.
    pub start: Option<NaiveDateTime>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Coordinates {
    /// Longitude and latitude in degrees. Velocities are east and north.
    Geographic,
    Cartesian,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LengthUnit {
    Metre,
    Foot,
}

impl LengthUnit {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Metre => "m",
            Self::Foot => "ft",
        }
    }
}

impl Description<'_> {
    /// A file with the global attributes and the coordinate system.
    pub(super) fn layout<'a>(&self, conventions: &str) -> Layout<'a> {
        let mut layout = Layout::default();
        layout.attribute("Conventions", conventions);
        layout.attribute("title", self.title.trim());
        layout.attribute("source", concat!("Amphidrome ", env!("CARGO_PKG_VERSION")));
        layout.attribute("length_unit", self.length_unit.symbol());
        if self.start.is_none() {
            let remark = format!("The run has no date: {NOMINAL_EPOCH} stands for time zero.");
            layout.attribute(NOMINAL_EPOCH_ATTRIBUTE, remark);
        }
        if self.coordinates == Coordinates::Geographic {
            // MDAL reads `wkt` and `epsg`, and ignores CF's `crs_wkt`.
            layout
                .variable("crs", &[], Data::placeholder())
                .with("grid_mapping_name", "latitude_longitude")
                .with("crs_wkt", WGS_84)
                .with("wkt", WGS_84)
                .with("epsg", 4326);
        }
        if let Some(crs) = self.crs {
            let variable = layout.variable("crs", &[], Data::placeholder());
            variable.with("proj4", crs.proj_string.as_str());
            if let Some((wkt, code)) = crs.wkt.zip(crs.epsg) {
                variable.with("crs_wkt", wkt).with("wkt", wkt).with("epsg", i32::from(code));
            }
        }
        layout
    }

    /// Adds the variables `{prefix}_x` and `{prefix}_y`.
    pub(super) fn add_positions<'a>(
        &self,
        layout: &mut Layout<'a>,
        prefix: &str,
        points: Dimension,
        [x, y]: [&'a [f64]; 2],
    ) {
        let length = self.length_unit.symbol();
        let meanings = match self.coordinates {
            Coordinates::Geographic => {
                [("longitude", "degrees_east"), ("latitude", "degrees_north")]
            }
            Coordinates::Cartesian => {
                [("projection_x_coordinate", length), ("projection_y_coordinate", length)]
            }
        };
        for ((axis, values), (meaning, units)) in [("x", x), ("y", y)].into_iter().zip(meanings) {
            let name = format!("{prefix}_{axis}");
            let variable = layout.variable(&name, &[points], Data::doubles(values));
            variable.with("standard_name", meaning).with("units", units);
            // MDAL looks for the coordinate system here, not on the fields.
            self.add_grid_mapping(variable);
        }
    }

    /// Adds the record dimension and its variable, which must be the first to have records.
    pub(super) fn add_time(&self, layout: &mut Layout) -> Dimension {
        let time = layout.record_dimension("time");
        let variable = layout.variable("time", &[time], Data::Records);
        variable.with("standard_name", "time").with("long_name", "time").with("axis", "T");
        self.add_units(variable, Units::Instant);
        time
    }

    pub(super) fn add_quantity<'l, 'a>(
        &self,
        layout: &'l mut Layout<'a>,
        quantity: Quantity,
        dimensions: &[Dimension],
        data: Data<'a>,
    ) -> &'l mut Variable<'a> {
        let variable = layout.variable(quantity.name, dimensions, data);
        variable.with("long_name", quantity.long_name);
        if let Some(standard_name) = quantity.standard_name {
            variable.with("standard_name", standard_name);
        }
        self.add_units(variable, quantity.units);
        self.add_grid_mapping(variable);
        variable.with_gaps()
    }

    fn add_units(&self, variable: &mut Variable, units: Units) {
        let length = self.length_unit.symbol();
        let text = match (units, self.start) {
            (Units::Length, _) => length.to_owned(),
            (Units::Speed, _) => format!("{length} s-1"),
            (Units::Instant, Some(start)) => start.format(TIME_UNITS).to_string(),
            (Units::Instant, None) => format!("seconds since {NOMINAL_EPOCH}"),
            (Units::Fixed(text), _) => text.to_owned(),
        };
        variable.with("units", text);
        if units == Units::Instant {
            variable.with("calendar", "standard");
        }
    }

    fn add_grid_mapping(&self, variable: &mut Variable) {
        if self.coordinates == Coordinates::Geographic || self.crs.is_some() {
            variable.with("grid_mapping", "crs");
        }
    }
}
