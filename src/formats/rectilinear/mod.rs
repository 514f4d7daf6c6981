//! Grids whose rows and columns follow the coordinate axes: windows on them, and bilinear weights.

mod axis;
mod places;
#[cfg(test)]
mod tests;

use std::fmt;
use std::ops::Range;

use self::axis::{Axis, Span};
pub(crate) use self::places::Places;
use crate::{Error, Fault, Result};

/// A box, as the least and greatest of each coordinate.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Extent {
    pub x: [f64; 2],
    pub y: [f64; 2],
}

/// Why a grid gave no values for a list of points. The caller knows what the points are called.
#[derive(Debug)]
pub(crate) enum SampleError {
    /// The point at `index` lies outside the grid.
    Outside { index: usize, extent: Extent },
    /// The point at `index` lies on the grid's land, with no water within the distance allowed.
    Inland { index: usize, extent: Extent },
    /// The file is at fault.
    File(Error),
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Axes {
    pub x: Axis,
    pub y: Axis,
}

/// A column and a row, both counted in the direction in which their coordinate rises.
pub(crate) type Node = [usize; 2];

/// The cell that holds a point, and where in it the point lies.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cell {
    columns: [usize; 2],
    rows: [usize; 2],
    fractions: [f64; 2],
}

/// A block of nodes, which may straddle the seam in longitude. Its values lie row by row.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Window {
    columns: Span,
    rows: Span,
}

impl Axes {
    /// From coordinates in the order of the file.
    pub fn new(x: &[f64], y: &[f64], geographic: bool) -> Result<Self, Fault> {
        let beyond = |values: &[f64], limit: f64| values.iter().any(|value| value.abs() > limit);
        // Cell centres of a global grid can lie a little past the pole.
        if geographic && (beyond(x, 1080.0) || beyond(y, 91.0)) {
            return Err(Fault::new(
                "the grid's coordinates are too large to be longitude and latitude in degrees",
                "reproject the file to longitude and latitude",
            ));
        }
        let axis = |name, values, longitude| {
            Axis::new(values, longitude).map_err(|flaw| {
                let remedy =
                    "export the region again, as a grid of at least 2 by 2 in sorted order";
                Fault::new(format!("the grid's {name} coordinates {flaw}"), remedy)
            })
        };
        Ok(Self { x: axis("x", x, geographic)?, y: axis("y", y, false)? })
    }

    pub fn extent(&self) -> Extent {
        Extent { x: self.x.range(), y: self.y.range() }
    }

    /// Whether both number the same places in the same way, so that a window serves both.
    pub fn coincide_with(&self, other: &Self) -> bool {
        self.x.coincides_with(&other.x) && self.y.coincides_with(&other.y)
    }

    pub fn position(&self, [column, row]: Node) -> [f64; 2] {
        [self.x.coordinate(column), self.y.coordinate(row)]
    }

    pub fn locate(&self, [x, y]: [f64; 2]) -> Option<Cell> {
        let ((columns, across), (rows, up)) = (self.x.locate(x)?, self.y.locate(y)?);
        Some(Cell { columns, rows, fractions: [across, up] })
    }

    /// The cell of each point, and the smallest window that holds them all.
    pub fn locate_all(&self, points: &[[f64; 2]]) -> Result<(Vec<Cell>, Window), SampleError> {
        let locate = |(index, &point)| {
            self.locate(point).ok_or_else(|| SampleError::Outside { index, extent: self.extent() })
        };
        let cells = points.iter().enumerate().map(locate).collect::<Result<Vec<_>, _>>()?;
        let columns = self.x.cover(cells.iter().flat_map(|cell| cell.columns));
        let rows = self.y.cover(cells.iter().flat_map(|cell| cell.rows));
        Ok((cells, Window { columns, rows }))
    }

    /// The smallest window that serves every point of the grid that lies in one of `boxes`.
    pub fn window(&self, boxes: &[Extent]) -> Window {
        Window {
            columns: self.x.cover(boxes.iter().flat_map(|extent| self.x.around(extent.x))),
            rows: self.y.cover(boxes.iter().flat_map(|extent| self.y.around(extent.y))),
        }
    }

    /// The nodes in a box and next to it, some of them twice.
    pub fn nodes_around(&self, extent: Extent) -> impl Iterator<Item = Node> {
        let row = move |row| self.x.around(extent.x).map(move |column| [column, row]);
        self.y.around(extent.y).flat_map(row)
    }

    /// Puts a window together from the blocks of the file that hold it. `read` is given a block's
    /// columns and rows as the file counts them, and returns it row by row, unless `by_column`.
    pub fn assemble(
        &self,
        window: Window,
        by_column: bool,
        mut read: impl FnMut(Range<usize>, Range<usize>) -> Result<Vec<f64>>,
    ) -> Result<Vec<f64>> {
        let mut values = Vec::new();
        for (stored_rows, rows) in self.y.stretches(window.rows) {
            for (stored_columns, columns) in self.x.stretches(window.columns) {
                let block = read(stored_columns, stored_rows.clone())?;
                // Only now, since `read` refuses a block that is too large for memory.
                values.resize(window.columns.length * window.rows.length, f64::NAN);
                let strides = if by_column { [rows.len(), 1] } else { [1, columns.len()] };
                for (j, row) in rows.iter().enumerate() {
                    for (i, column) in columns.iter().enumerate() {
                        values[row * window.columns.length + column] =
                            block[i * strides[0] + j * strides[1]];
                    }
                }
            }
        }
        Ok(values)
    }
}

impl Cell {
    /// The corners with their bilinear weights, without those that have none.
    pub fn corners(&self) -> impl Iterator<Item = (Node, f64)> + use<> {
        let [across, up] = self.fractions.map(|part| [1.0 - part, part]);
        let corner = |[i, j]: [usize; 2]| ([self.columns[i], self.rows[j]], across[i] * up[j]);
        [[0, 0], [1, 0], [0, 1], [1, 1]].map(corner).into_iter().filter(|corner| corner.1 > 0.0)
    }
}

impl Window {
    pub fn is_empty(&self) -> bool {
        self.columns.length == 0 || self.rows.length == 0
    }

    /// Where a node's value lies among the window's.
    pub fn index_of(&self, [column, row]: Node) -> Option<usize> {
        Some(self.rows.place_of(row)? * self.columns.length + self.columns.place_of(column)?)
    }
}

impl From<Error> for SampleError {
    fn from(error: Error) -> Self {
        Self::File(error)
    }
}

impl fmt::Display for Extent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rounded = |range: [f64; 2]| range.map(|value| (value * 1e4).round() / 1e4);
        let ([west, east], [south, north]) = (rounded(self.x), rounded(self.y));
        write!(f, "{west} to {east} east, {south} to {north} north")
    }
}
