//! Carries values from the points of a boundary file to the nodes of a boundary.

use std::ops::{Add, Mul};
use std::path::Path;

use super::Builder;
use crate::case::settings::Metres;
use crate::formats::boundary_file::BoundaryFile;
use crate::formats::rectilinear::{Extent, Places};
use crate::mesh::{Coordinates, Vec3};
use crate::{Fault, Result};

/// For each node, two points and the weight of the second.
pub(super) struct Weights(Vec<([usize; 2], f64)>);

impl Weights {
    pub fn apply<T: Copy + Add<Output = T> + Mul<f64, Output = T>>(
        &self,
        at_points: &[T],
    ) -> Vec<T> {
        let blend = |&([a, b], weight): &([usize; 2], f64)| {
            at_points[a] * (1.0 - weight) + at_points[b] * weight
        };
        self.0.iter().map(blend).collect()
    }
}

/// The share of the way along a segment at which it is nearest to a point, and the distance there.
pub(super) fn nearest_on_segment([from, to]: [Vec3; 2], point: Vec3) -> (f64, f64) {
    let along = to - from;
    let squared = along.dot(along);
    let share =
        if squared > 0.0 { (along.dot(point - from) / squared).clamp(0.0, 1.0) } else { 0.0 };
    (share, (point - from - along * share).length())
}

impl Builder {
    /// Interpolates between a node's nearest point and the one before or after it in the file.
    pub(super) fn weights(
        &mut self,
        key: &str,
        (path, file): (&Path, &BoundaryFile),
        nodes: &[u32],
        extrapolate: &mut Option<Metres>,
    ) -> Result<Weights> {
        let Metres(limit) = *extrapolate.get_or_insert(Metres::USUAL_EXTRAPOLATION);
        let (frame, positions) = if !file.geographic {
            if self.coordinates.is_geographic() {
                let problem = "the points are given by x and y, but the mesh is in degrees";
                return Err(Fault::new(problem, "give them as `lon` and `lat`")
                    .in_file(path)
                    .into());
            }
            let in_metres =
                |&node: &u32| self.mesh.position(node as usize).map(|x| x * self.unit_metres);
            (Coordinates::PLANE, nodes.iter().map(in_metres).collect())
        } else if let Some(weights) = self.by_label(file, nodes) {
            return Ok(weights);
        } else {
            (Coordinates::GLOBE, self.on_earth(key, nodes.iter().copied())?)
        };
        let points: Vec<Vec3> = file.positions.iter().map(|&at| frame.in_space(at)).collect();
        let (mut weights, mut beyond) = (Vec::new(), Vec::new());
        for (&node, &position) in nodes.iter().zip(&positions) {
            let here = frame.in_space(position);
            let distance = |point: &usize| (points[*point] - here).length();
            let nearest =
                (0..points.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
            let [before, after] = [nearest.saturating_sub(1), (nearest + 1).min(points.len() - 1)]
                .map(|other| (other, nearest_on_segment([points[nearest], points[other]], here)));
            let (other, (share, away)) = if before.1.1 < after.1.1 { before } else { after };
            // A curved boundary strays from the chord between two of its own points.
            let chord = (points[other] - points[nearest]).length();
            let away = if away > 1.0 + 0.25 * share * chord { away } else { 0.0 };
            if away > limit {
                let problem = format!(
                    "{} lies {:.3} km from this file's points, which span {}; the boundary spans {}",
                    self.describe(node as usize),
                    away / 1000.0,
                    Extent::around(&file.positions),
                    Extent::around(&positions)
                );
                let remedy = "add points, or allow a greater distance with the key `extrapolate`";
                return Err(Fault::new(problem, remedy).in_file(path).into());
            }
            weights.push(([nearest, other], share));
            beyond.push(away);
        }
        let places =
            Places { points: &positions, name: &|place| self.describe(nodes[place] as usize) };
        let warning = places.extrapolation_warning(&beyond, "the file's points", path);
        self.inputs.warnings.extend(warning);
        Ok(Weights(weights))
    }

    /// Labels serve only a mesh that has no longitudes: another mesh's labels would fit as well.
    fn by_label(&self, file: &BoundaryFile, nodes: &[u32]) -> Option<Weights> {
        let labels = file.labels.as_ref().filter(|_| !self.coordinates.is_on_earth())?;
        let point =
            |&node: &u32| labels.iter().position(|&label| label == self.mesh.labels[node as usize]);
        nodes.iter().map(|node| Some(([point(node)?; 2], 0.0))).collect::<Option<_>>().map(Weights)
    }
}
