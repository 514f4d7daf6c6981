//! Makes a regular mesh irregular, so that errors cannot cancel by symmetry.

use crate::mesh::{Adjacency, Coordinates, Mesh};
use crate::{Fault, Result};

/// The share of its first area below which no move shrinks a triangle.
const LEAST_AREA_KEPT: f64 = 0.3;
/// The least share of a quadrilateral that a new diagonal leaves on each side.
const LEAST_SHARE: f64 = 0.3;

/// Each node and diagonal is drawn by itself, so a finer mesh is no smoother than a coarse one.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Jitter {
    /// From 0, a regular mesh, to 1, where nodes move by up to half an edge.
    pub strength: f64,
    pub seed: u64,
}

impl Jitter {
    /// Moves the interior nodes, and then swaps diagonals. The outline stays as it is.
    pub(super) fn apply(self, mesh: &mut Mesh, coordinates: &Coordinates) -> Result<()> {
        if !(0.0..=1.0).contains(&self.strength) {
            let problem = format!("the jitter is {}", self.strength);
            return Err(Fault::new(problem, "give a number from 0 to 1").into());
        }
        if self.strength > 0.0 {
            let corners = Adjacency::corners(mesh.node_count(), &mesh.triangles);
            let mut draws = SplitMix(self.seed);
            self.move_nodes(mesh, coordinates, &corners, &mut draws);
            self.swap_diagonals(mesh, coordinates, &corners, &mut draws);
        }
        Ok(())
    }

    /// A node moves into one of its own triangles, so long thin cells keep their proportions.
    fn move_nodes(
        self,
        mesh: &mut Mesh,
        coordinates: &Coordinates,
        corners: &Adjacency,
        draws: &mut SplitMix,
    ) {
        let area = |mesh: &Mesh, triangle| coordinates.signed_area(mesh.corner_positions(triangle));
        let least_areas: Vec<f64> =
            (0..mesh.triangles.len()).map(|at| LEAST_AREA_KEPT * area(mesh, at)).collect();
        let mut is_interior = vec![true; mesh.node_count()];
        for [from, _] in corners.outline(&mesh.triangles) {
            is_interior[from as usize] = false;
        }
        for node in (0..is_interior.len()).filter(|&node| is_interior[node]) {
            let (fan, home) = (corners.of(node), mesh.position(node));
            let corner = fan[(draws.next() * fan.len() as f64) as usize];
            let start = coordinates.in_space(home);
            let [ahead, back] = Adjacency::others(&mesh.triangles, corner)
                .map(|other| coordinates.in_space(mesh.position(other as usize)) - start);
            let (along, reach) = (draws.next(), 0.5 * self.strength * draws.next().sqrt());
            let step = (ahead * along + back * (1.0 - along)) * reach;
            let places = [1.0, 0.5, 0.25].map(|part| coordinates.placed(start + step * part));
            for place in places.into_iter().chain([home]) {
                [mesh.x[node], mesh.y[node]] = place;
                let mut triangles = fan.iter().map(|&corner| corner as usize / 3);
                if triangles.all(|triangle| area(mesh, triangle) >= least_areas[triangle]) {
                    break;
                }
            }
        }
    }

    /// Swaps half of the diagonals whose rival is not much longer. No triangle changes twice.
    fn swap_diagonals(
        self,
        mesh: &mut Mesh,
        coordinates: &Coordinates,
        corners: &Adjacency,
        draws: &mut SplitMix,
    ) {
        let before = mesh.triangles.clone();
        let points: Vec<_> = (0..mesh.node_count()).map(|node| mesh.position(node)).collect();
        let area = |nodes: [u32; 3]| coordinates.signed_area(nodes.map(|at| points[at as usize]));
        let length = |ends: [u32; 2]| {
            let [from, to] = ends.map(|node| coordinates.in_space(points[node as usize]));
            (to - from).length()
        };
        for (corner, &apex) in (0..).zip(before.as_flattened()) {
            let [from, to] = Adjacency::others(&before, corner);
            let Some(facing) = corners.left_of(&before, to, from).filter(|_| from < to) else {
                continue;
            };
            let opposite = Adjacency::others(&before, facing)[1];
            let pair = [corner, facing].map(|corner| corner as usize / 3);
            let swapped = [[apex, from, opposite], [apex, opposite, to]];
            let [first, second] = swapped.map(area);
            if draws.next() < 0.5
                && pair.iter().all(|&triangle| mesh.triangles[triangle] == before[triangle])
                && first.min(second) > LEAST_SHARE * (first + second)
                && length([apex, opposite]) < (1.0 + 0.4 * self.strength) * length([from, to])
            {
                [mesh.triangles[pair[0]], mesh.triangles[pair[1]]] = swapped;
            }
        }
    }
}

/// SplitMix64 (Steele, Lea and Flood 2014). Random-number crates may change their streams between
/// releases, and a seed has to give the same mesh in every one of ours.
struct SplitMix(u64);

impl SplitMix {
    /// Uniform from 0 up to 1.
    fn next(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((bits ^ (bits >> 31)) >> 11) as f64 / (1_u64 << 53) as f64
    }
}
