//! Decides which point of one file is compared with which point of the other.

use std::borrow::Cow;

use super::averaging::NodeAverage;
use super::dataset::Dataset;
use super::folder::Source;
use super::report::{Comparison, Place, PlaceKind, Row};
use super::tally::Tally;
use super::{Pair, SIDES};
use crate::Result;
use crate::formats::ugrid::quantity::Units;
use crate::formats::ugrid::{LengthUnit, StoredGrid};
use crate::mesh::Location;

type Station = (String, [f64; 2]);

/// One dataset from both folders, on common points.
pub(super) struct Alignment<'a> {
    pub dataset: &'a Dataset,
    pub sources: &'a [Source<'a>; 2],
    /// The number of points in each file.
    pub points: [usize; 2],
    /// The points to compare, as indices into what [`Self::on_common_points`] returns.
    pub pairs: Vec<[usize; 2]>,
    pub grid: Option<&'a StoredGrid>,
    kind: PlaceKind,
    /// For a side that is on cells while the other is on nodes.
    averages: [Option<NodeAverage<'a>>; 2],
    /// Known only from NetCDF.
    stations: [Option<Vec<Station>>; 2],
    length_unit: Option<LengthUnit>,
}

impl<'a> Alignment<'a> {
    /// None, with the reason recorded, if no points can be paired.
    pub fn new(
        pair: &'a Pair,
        dataset: &'a Dataset,
        sources: &'a [Source<'a>; 2],
        comparison: &mut Comparison,
    ) -> Result<Option<Self>> {
        let mut alignment = Self {
            dataset,
            sources,
            points: [sources[0].points(dataset)?, sources[1].points(dataset)?],
            pairs: Vec::new(),
            grid: pair.grid(),
            kind: PlaceKind::Station,
            averages: [None, None],
            stations: [None, None],
            length_unit: pair.folders.iter().find_map(|folder| folder.length_unit),
        };
        if dataset.at_stations {
            alignment.pair_stations(comparison)?;
        } else {
            alignment.pair_mesh_points(pair, comparison)?;
        }
        if alignment.pairs.is_empty() {
            let [a, b] = alignment.points;
            let reason = format!("none of the {a} points in A can be paired with the {b} in B");
            comparison.skip(dataset.title(), reason);
            return Ok(None);
        }
        Ok(Some(alignment))
    }

    /// By name if both files have names, and otherwise in order.
    fn pair_stations(&mut self, comparison: &mut Comparison) -> Result<()> {
        for (side, source) in self.sources.iter().enumerate() {
            if let Source::Netcdf { file, .. } = source {
                file.expect_shape("station_x", &[self.points[side]])?;
                self.stations[side] = Some(file.stations()?);
            }
        }
        let [Some(a), Some(b)] = &self.stations else {
            if self.points[0] == self.points[1] {
                self.pairs = (0..self.points[0]).map(|index| [index; 2]).collect();
            }
            return Ok(());
        };
        let (pairs, alone) = pair_up([a.len(), b.len()], &[&|i, j| a[i].0 == b[j].0]);
        for (side, index) in alone {
            let what = format!("{} at {}", self.dataset.title(), [a, b][side][index].0);
            comparison.skip(what, format!("only {} has this station", SIDES[side]));
        }
        for &[i, _] in pairs.iter().filter(|&&[i, j]| a[i].1 != b[j].1) {
            comparison.note(format!("The station {} is not at the same place in both.", a[i].0));
        }
        self.pairs = pairs;
        Ok(())
    }

    fn pair_mesh_points(&mut self, pair: &'a Pair, comparison: &mut Comparison) -> Result<()> {
        let mut cell_grids = [None, None];
        for (side, folder) in pair.folders.iter().enumerate() {
            if let Source::Netcdf { file, variable, .. } = &self.sources[side]
                && file.location(variable)? == Location::Cell
            {
                cell_grids[side] = folder.grid.as_ref();
            }
            let expected = cell_grids[side].map(|grid| grid.cells().len()).or(folder.nodes);
            if expected != Some(self.points[side]) {
                let (name, points) = (self.sources[side].file_name(), self.points[side]);
                return Err(pair.fault(
                    &format!("{name} in {} has {points} points, unlike the rest", SIDES[side]),
                    "keep the results of each run in a folder of its own",
                ));
            }
        }
        let deep = |node: usize| match (pair.options.deeper_than, self.grid) {
            (Some(limit), Some(grid)) => grid.depth[node] > limit,
            _ => true,
        };
        if let [Some(a), Some(b)] = cell_grids
            && a.cells().eq(b.cells())
        {
            let cells =
                a.cells().zip(0..).filter(|(ends, _)| ends.iter().all(|&n| deep(n as usize)));
            self.pairs = cells.map(|(_, index)| [index; 2]).collect();
            self.kind = PlaceKind::Cell;
            return Ok(());
        }
        let nodes = 0..pair.folders[0].nodes.unwrap_or(0);
        self.pairs = nodes.filter(|&node| deep(node)).map(|node| [node; 2]).collect();
        self.kind = PlaceKind::Node;
        self.averages = cell_grids.map(|grid| grid.map(NodeAverage::new));
        for (side, _) in SIDES.iter().zip(cell_grids).filter(|(_, grid)| grid.is_some()) {
            let title = self.dataset.title();
            comparison.note(format!("{title}: {side} is averaged from cells to nodes by area."));
        }
        Ok(())
    }

    /// One side's values, carried to the nodes if need be.
    pub fn on_common_points<'v>(&self, side: usize, values: &'v [f64]) -> Cow<'v, [f64]> {
        self.averages[side].as_ref().map_or(values.into(), |average| average.of(values).into())
    }

    /// The labels by which to name nodes, given those in each ASCII file (empty if there are none).
    pub fn labels<'s>(&'s self, found: [&'s [i64]; 2], comparison: &mut Comparison) -> &'s [i64] {
        if self.kind != PlaceKind::Node {
            return &[];
        }
        let from_grid = self.grid.map(|grid| grid.labels.as_slice());
        let mut known = from_grid.into_iter().chain(found).filter(|labels| !labels.is_empty());
        let first = known.next().unwrap_or_default();
        if known.any(|labels| labels != first) {
            comparison.note(
                "The files number their nodes differently. Nodes are paired in the order of the \
                 files, which is wrong if a mesh was reordered.",
            );
        }
        first
    }

    /// The place of one of [`Self::pairs`].
    pub fn place(&self, pair: usize, labels: &[i64]) -> Place {
        let indices = self.pairs[pair];
        let index = indices[0];
        let station = self.stations.iter().zip(indices).find_map(|(list, i)| list.as_ref()?.get(i));
        let node_grid = self.grid.filter(|_| self.kind == PlaceKind::Node);
        Place {
            kind: self.kind,
            number: labels.get(index).copied().unwrap_or(index as i64 + 1),
            name: station.map(|(name, _)| name.clone()),
            position: station
                .map(|&(_, position)| position)
                .or_else(|| node_grid.map(|grid| [grid.x[index], grid.y[index]])),
        }
    }

    /// The row for a tally of `what`.
    pub fn row(&self, what: &str, units: Units, tally: &Tally, labels: &[i64]) -> Row {
        let length = self.length_unit.map_or("length", LengthUnit::symbol);
        Row {
            quantity: self.dataset.key(what),
            constituent: None,
            unit: match units {
                Units::Length => length.to_owned(),
                Units::Speed => format!("{length}/s"),
                Units::Instant => "s".to_owned(),
                Units::Fixed(unit) => unit.to_owned(),
            },
            count: tally.count,
            rms: tally.rms(),
            max: tally.largest.map(|largest| largest.size),
            max_place: tally.largest.map(|largest| self.place(largest.pair, labels)),
            max_time: tally.largest.and_then(|largest| largest.time),
            wet_dry_mismatches: tally.wet_dry_mismatches,
            files: self.sources.each_ref().map(Source::file_name),
        }
    }
}

/// Pairs the items of two lists by each rule in turn, using every item once, so that repeats pair
/// in order. Also returns the side and index of each item that is left alone.
pub(super) fn pair_up(
    lengths: [usize; 2],
    rules: &[&dyn Fn(usize, usize) -> bool],
) -> (Vec<[usize; 2]>, Vec<(usize, usize)>) {
    let [mut free_a, mut free_b] = lengths.map(|length| (0..length).collect::<Vec<_>>());
    let mut pairs = Vec::new();
    for belong_together in rules {
        free_a.retain(|&i| {
            let partner = free_b.iter().position(|&j| belong_together(i, j));
            pairs.extend(partner.map(|place| [i, free_b.remove(place)]));
            partner.is_none()
        });
    }
    pairs.sort_unstable();
    let alone = free_a.iter().map(|&i| (0, i)).chain(free_b.iter().map(|&j| (1, j)));
    (pairs, alone.collect())
}
