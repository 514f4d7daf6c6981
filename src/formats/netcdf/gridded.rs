//! A variable on a rectilinear grid, read by windows whatever the order of its dimensions.

use super::Reader;
use super::coordinates::{EAST, NORTH};
use crate::Result;
use crate::formats::rectilinear::{Axes, Window};

#[derive(Debug, Clone)]
pub(crate) struct Gridded {
    pub name: String,
    pub axes: Axes,
    dimensions: Vec<(String, usize)>,
    /// Which of the dimensions are x and y.
    horizontal: [usize; 2],
}

impl Gridded {
    /// `coordinates` names x and y, where they are not to be found by their names and attributes.
    /// Of the other dimensions, only those among `layers` may be longer than one.
    pub fn new(
        file: &Reader,
        name: &str,
        coordinates: [Option<&str>; 2],
        geographic: bool,
        layers: &[&str],
    ) -> Result<Self> {
        let dimensions = file.dimensions(name)?;
        let (across, x) = EAST.read(file, name, coordinates[0], geographic)?;
        let (up, y) = NORTH.read(file, name, coordinates[1], geographic)?;
        if across == up {
            let problem = format!("`{name}` is given at a list of points, not on a grid");
            return Err(file.fault(problem, "use the version of these data on a regular grid"));
        }
        for (index, (dimension, length)) in dimensions.iter().enumerate() {
            if *length != 1 && index != across && index != up && !layers.contains(dimension) {
                let problem = format!("`{name}` has {length} layers along `{dimension}`");
                let remedy = format!("keep the one that you mean: `ncks -d {dimension},INDEX`");
                return Err(file.fault(problem, &remedy));
            }
        }
        Ok(Self {
            name: name.to_owned(),
            axes: Axes::new(&x, &y, geographic).map_err(|fault| fault.in_file(file.path()))?,
            dimensions: dimensions
                .iter()
                .map(|&(name, length)| (name.to_owned(), length))
                .collect(),
            horizontal: [across, up],
        })
    }

    /// The values in a window, at the given index of each dimension named in `layer`.
    pub fn read(&self, file: &Reader, window: Window, layer: &[(&str, usize)]) -> Result<Vec<f64>> {
        let single = |(dimension, _): &(String, usize)| {
            let index = layer.iter().find(|(name, _)| name == dimension).map_or(0, |pick| pick.1);
            index..index + 1
        };
        let mut ranges: Vec<_> = self.dimensions.iter().map(single).collect();
        let [across, up] = self.horizontal;
        self.axes.assemble(window, across < up, |columns, rows| {
            (ranges[across], ranges[up]) = (columns, rows);
            file.read_window(&self.name, &ranges)
        })
    }
}
