//! Meshes: nodes, triangles and boundaries, and the geometry that follows from them.

/// Nodes, triangles and boundary strings, in the coordinates of the user's file.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Mesh {
    pub title: String,
    /// Each node's number in the user's file, for messages and output.
    pub labels: Vec<i64>,
    /// Easting, or longitude in degrees.
    pub x: Vec<f64>,
    /// Northing, or latitude in degrees.
    pub y: Vec<f64>,
    /// Depth of the bed below the datum: positive down.
    pub depth: Vec<f64>,
    /// Indices into the node arrays. A validated case has them anticlockwise.
    pub triangles: Vec<[u32; 3]>,
    /// Open boundaries first, each kind in the order of the file.
    pub boundaries: Vec<Boundary>,
}

/// A string of nodes along the edge of the mesh, with the water on its left.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Boundary {
    pub name: String,
    pub kind: BoundaryKind,
    /// An island's last node repeats its first.
    pub nodes: Vec<u32>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum BoundaryKind {
    /// The elevation is given.
    Open,
    Land(Wall),
    Island(Wall),
}

/// How a closed boundary constrains the velocity.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wall {
    /// No normal velocity.
    FreeSlip,
    /// No velocity at all.
    NoSlip,
    /// No flux in the continuity equation, and no constraint on momentum.
    Natural,
}

/// Where on the mesh the values of a field sit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Location {
    Node,
    /// A triangle, or an interval of a one-dimensional grid.
    Cell,
}

impl Mesh {
    pub fn node_count(&self) -> usize {
        self.x.len()
    }
}
