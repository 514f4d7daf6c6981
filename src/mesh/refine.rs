//! Splits every triangle into four.

use std::collections::HashMap;

use super::shapes::require_room;
use super::{Coordinates, Mesh};
use crate::{Fault, Result};

impl Mesh {
    /// The mesh with every edge halved, `times` over. Nodes keep their order and labels; new ones
    /// follow, each with the mean depth of its edge. On the globe an edge is a great circle.
    pub fn refined(mut self, coordinates: &Coordinates, times: u32) -> Result<Self> {
        if !self.weirs.is_empty() {
            let remedy = "split it in the program that made it";
            return Err(Fault::new("a mesh with weirs cannot be split", remedy).into());
        }
        require_room(self.triangles.len() as f64 * 4.0_f64.powf(f64::from(times)))?;
        (0..times).try_for_each(|_| self.split(coordinates))?;
        Ok(self)
    }

    fn split(&mut self, coordinates: &Coordinates) -> Result<()> {
        let edge = |a: u32, b: u32| [a.min(b), a.max(b)];
        let date_line = if self.x.iter().any(|&longitude| longitude < 0.0) { -180.0 } else { 0.0 };
        let mut midpoints = HashMap::new();
        for [a, b, c] in std::mem::take(&mut self.triangles) {
            let [ab, bc, ca] = [edge(a, b), edge(b, c), edge(c, a)].map(|ends| {
                *midpoints
                    .entry(ends)
                    .or_insert_with(|| self.add_midpoint(ends, coordinates, date_line))
            });
            self.triangles.extend([[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]);
        }
        for boundary in &mut self.boundaries {
            let halves = boundary.nodes.windows(2).flat_map(|ends| {
                midpoints.get(&edge(ends[0], ends[1])).copied().into_iter().chain([ends[1]])
            });
            boundary.nodes = boundary.nodes.first().copied().into_iter().chain(halves).collect();
        }
        let highest = self.labels.iter().copied().max().unwrap_or(0);
        let last = highest.checked_add(midpoints.len() as i64).ok_or_else(|| {
            Fault::new(format!("no numbers are left after node {highest}"), "renumber the nodes")
        })?;
        self.labels.extend(highest + 1..=last);
        Ok(())
    }

    /// `date_line` is the least longitude of the mesh's convention.
    fn add_midpoint(&mut self, ends: [u32; 2], coordinates: &Coordinates, date_line: f64) -> u32 {
        let ends = ends.map(|node| node as usize);
        let [from, to] = ends.map(|node| coordinates.in_space(self.position(node)));
        let [mut x, y] = coordinates.placed((from + to) * 0.5);
        if coordinates.is_geographic() {
            let [west, east] = ends.map(|node| self.x[node]);
            let least =
                if (east - west).abs() > 180.0 { date_line } else { 0.5 * (west + east) - 180.0 };
            x -= 360.0 * ((x - least) / 360.0).floor();
        }
        self.x.push(x);
        self.y.push(y);
        self.depth.push(0.5 * (self.depth[ends[0]] + self.depth[ends[1]]));
        self.x.len() as u32 - 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::shapes::tests::{area, assert_sound};
    use crate::mesh::shapes::{Continent, Jitter, Rectangle, Side, Sphere};

    #[test]
    fn a_plane_mesh_keeps_its_area_its_nodes_and_a_sloping_bed() {
        let channel = Rectangle {
            origin: [0.0; 2],
            size: [900.0, 400.0],
            cells: [3, 2],
            depth: 0.0,
            open: vec![Side::West],
        };
        let mut coarse = channel.mesh(Jitter { strength: 1.0, seed: 3 }).unwrap();
        coarse.depth = coarse.x.iter().map(|x| 0.01 * x).collect();
        coarse.labels[4] = 700;
        let fine = coarse.clone().refined(&Coordinates::PLANE, 2).unwrap();
        assert_sound(&fine, &Coordinates::PLANE);
        assert_eq!((fine.node_count(), fine.boundaries[0].nodes.len()), (13 * 9, 9));
        assert!((area(&fine, &Coordinates::PLANE) - 360_000.0).abs() < 1e-6);
        assert_eq!((&fine.x[..12], &fine.labels[..12]), (&coarse.x[..], &coarse.labels[..]));
        assert_eq!(fine.labels[12], 701);
        assert!(fine.x.iter().zip(&fine.depth).all(|(x, depth)| (0.01 * x - depth).abs() < 1e-12));
    }

    #[test]
    fn midpoints_cross_the_date_line_and_the_pole_in_the_mesh_s_own_convention() {
        for (x, y, expected) in [
            ([170.0, -160.0, 175.0], [0.0, 0.0, 20.0], [-175.0, 0.0]),
            ([340.0, 10.0, 355.0], [0.0, 0.0, 20.0], [355.0, 0.0]),
            ([190.0, 210.0, 200.0], [0.0, 0.0, 20.0], [200.0, 0.0]),
            ([0.0, 100.0, 120.0], [90.0, 80.0, 80.0], [100.0, 85.0]),
            ([10.0, -170.0, -80.0], [86.0, 88.0, 80.0], [10.0, 89.0]),
        ] {
            let mesh = Mesh {
                labels: vec![1, 2, 3],
                x: x.into(),
                y: y.into(),
                depth: vec![1.0; 3],
                triangles: vec![[0, 1, 2]],
                ..Mesh::default()
            };
            let found = mesh.refined(&Coordinates::GLOBE, 1).unwrap().position(3);
            assert!((0..2).all(|k| (found[k] - expected[k]).abs() < 1e-9), "{found:?} for {x:?}");
        }
    }

    #[test]
    fn a_globe_with_an_island_stays_sound() {
        let continents = vec![Continent { centre: [175.0, 10.0], radius: 30.0 }];
        let coarse = Sphere { divisions: 5, depth: 1.0, continents }.mesh(Jitter::default());
        let fine = coarse.unwrap().refined(&Coordinates::GLOBE, 2).unwrap();
        assert_sound(&fine, &Coordinates::GLOBE);
    }
}
