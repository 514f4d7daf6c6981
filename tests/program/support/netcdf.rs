//! Small NetCDF inputs, made by a writer that shares no code with ours.

use netcdf_writer::{NcAttrValue, NcFileBuilder, NcWriteOptions};

use super::Sandbox;

/// A name, a unit, and the values along a dimension of that name.
pub type Axis<'a> = (&'a str, &'a str, &'a [f64]);
/// A name, a unit, and the value at the coordinates of a point.
pub type Variable<'a> = (&'a str, &'a str, &'a dyn Fn(&[f64]) -> f64);

impl Sandbox {
    /// Writes variables that each span all the axes.
    pub fn write_grid(&self, name: &str, axes: &[Axis], variables: &[Variable]) {
        self.write_grid_with(name, axes, &[], variables);
    }

    /// The same, with more coordinates along the last axis.
    pub fn write_grid_with(
        &self,
        name: &str,
        axes: &[Axis],
        more: &[Axis],
        variables: &[Variable],
    ) {
        let mut file = NcFileBuilder::new();
        let shape: Vec<_> = axes
            .iter()
            .map(|axis| file.add_dimension(axis.0, axis.2.len() as u64).unwrap())
            .collect();
        let mut add = |name: &str, units: &str, shape: &[_], values: &[f64]| {
            let variable = file.add_variable::<f64>(name, shape).unwrap();
            file.add_variable_attribute(variable, "units", NcAttrValue::Chars(units.into()))
                .unwrap();
            file.write_variable(variable, values).unwrap();
        };
        let mut points = vec![Vec::new()];
        for (&(name, units, values), &dimension) in axes.iter().zip(&shape) {
            add(name, units, &[dimension], values);
            let extend =
                |point: Vec<f64>| values.iter().map(move |&value| [&point[..], &[value]].concat());
            points = points.into_iter().flat_map(extend).collect();
        }
        for (name, units, values) in more {
            add(name, units, &shape[shape.len() - 1..], values);
        }
        for (name, units, value) in variables {
            add(name, units, &shape, &points.iter().map(|point| value(point)).collect::<Vec<_>>());
        }
        self.write(name, "");
        std::fs::write(self.path(name), file.to_vec(NcWriteOptions::classic()).unwrap().1).unwrap();
    }
}
