//! Barriers too narrow for triangles, which a mesh holds as strings of nodes with crests.

/// An overflow out of the mesh, or a weir between two of its edges.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Weir {
    /// Its string's place among the mesh's boundaries. A weir's far side is the next string,
    /// which runs the other way.
    pub string: usize,
    /// One for each node of the string.
    pub crests: Vec<Crest>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Crest {
    /// Above the datum.
    pub height: f64,
    /// The discharge coefficients for drowned and for free flow. An overflow is always free.
    pub coefficients: [f64; 2],
    pub pipe: Option<Pipe>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Pipe {
    /// Of its centre, above the datum.
    pub height: f64,
    pub friction: f64,
    pub diameter: f64,
}
