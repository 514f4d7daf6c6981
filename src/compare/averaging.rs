//! Carries values from cells to nodes.

use crate::formats::ugrid::{Coordinates, StoredGrid};

pub(super) struct NodeAverage<'a> {
    grid: &'a StoredGrid,
    /// The area of each triangle or the length of each interval, up to a common factor.
    weights: Vec<f64>,
}

impl<'a> NodeAverage<'a> {
    pub fn new(grid: &'a StoredGrid) -> Self {
        let weights = grid.cells().map(|corners| {
            let origin = position(grid, corners[0]);
            let side = |corner| {
                let end = position(grid, corner);
                [0, 1, 2].map(|axis| end[axis] - origin[axis])
            };
            let a = side(corners[1]);
            let [x, y, z] = corners.get(2).map(|&corner| side(corner)).map_or(a, |b| {
                [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
            });
            (x * x + y * y + z * z).sqrt()
        });
        Self { grid, weights: weights.collect() }
    }

    /// The weighted mean over the wet cells around each node: NaN where all are dry.
    pub fn of(&self, cell_values: &[f64]) -> Vec<f64> {
        let mut sums = vec![(0.0, 0.0); self.grid.x.len()];
        for ((corners, weight), value) in self.grid.cells().zip(&self.weights).zip(cell_values) {
            if !value.is_nan() {
                for &corner in corners {
                    let (weighted, total) = &mut sums[corner as usize];
                    *weighted += weight * value;
                    *total += weight;
                }
            }
        }
        sums.iter().map(|(weighted, total)| weighted / total).collect()
    }
}

/// A node in space. Points on the unit sphere make the date line and the poles no special case.
fn position(grid: &StoredGrid, node: u32) -> [f64; 3] {
    let (x, y) = (grid.x[node as usize], grid.y[node as usize]);
    match grid.coordinates {
        Coordinates::Cartesian => [x, y, 0.0],
        Coordinates::Geographic => {
            let (longitude, latitude) = (x.to_radians(), y.to_radians());
            [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::ugrid::samples::{CHANNEL, DESCRIPTION, KITE};
    use crate::formats::ugrid::{Description, Grid, ResultFile, write_extremes};
    use crate::testing::wet;

    fn average(grid: &Grid, values: &[f64]) -> Vec<f64> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("grid.nc");
        write_extremes(&path, grid, &[]).unwrap();
        NodeAverage::new(&ResultFile::open(&path).unwrap().grid().unwrap()).of(values)
    }

    #[test]
    fn wet_cells_count_by_their_size() {
        assert_eq!(average(&KITE, &[4.0, 8.0]), [7.0, 4.0, 7.0, 8.0]);
        assert_eq!(average(&CHANNEL, &[4.0, 8.0]), [4.0, 7.0, 8.0]);
        assert_eq!(wet(&average(&CHANNEL, &[4.0, f64::NAN])), [Some(4.0), Some(4.0), None]);
    }

    #[test]
    fn a_cell_across_the_date_line_has_its_true_area() {
        let description = Description { coordinates: Coordinates::Geographic, ..DESCRIPTION };
        let grid = Grid { description, x: &[179.5, -179.5, 179.5, 176.5], ..KITE };
        assert!((average(&grid, &[4.0, 8.0])[0] - 7.0).abs() < 1e-3);
    }
}
