//! The conditions on boundaries that water can cross. Nodes are positions in the user's mesh.

use super::Signal;

/// The level of the sea outside the mesh, at each node of a boundary.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Sea {
    pub elevation: Signal,
    /// Whether the sea stands lower under high pressure, as it does at rest.
    pub inverse_barometer: bool,
}

/// A boundary held at the sea's level.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct OpenBoundary {
    pub nodes: Vec<u32>,
    pub sea: Sea,
}

/// A boundary through which the flux is given, or follows from the elevation.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct FlowBoundary {
    /// In order along the edge of the mesh. Several strings may stand end to end: two nodes that
    /// follow each other are joined only if they share an edge of the mesh's outline.
    pub nodes: Vec<u32>,
    pub inflow: Inflow,
    /// Flather's (1976) condition: √(gH) × the height above this sea leaves, beside the inflow.
    pub radiates_to: Option<Sea>,
    pub radiation: Radiation,
}

/// Which sea a boundary radiates to, if it does.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Radiation {
    #[default]
    ToTheGivenSea,
    /// None until this time, and then one at the level that each node has reached (IBTYPE 52).
    AfterSettling(f64),
    /// One at the level with which the run begins (IBTYPE 30).
    Sommerfeld,
}

/// Positive into the mesh.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Inflow {
    /// Volume per second and unit of width, at each node.
    PerWidth(Signal),
    /// Volume per second in all, at one place. The wet nodes share it by their conveyance.
    Discharge(Signal),
}

/// A layer in which the elevation relaxes towards a sea's. The drag that matches it is part of
/// the problem's linear drag.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Sponge {
    pub nodes: Vec<SpongeNode>,
    pub sea: Sea,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct SpongeNode {
    pub node: u32,
    /// In 1/s.
    pub rate: f64,
    /// Which of the sea's places is nearest.
    pub place: u32,
}
