//! A bed finer than the mesh, reduced to a few heights for each control volume and corner
//! (Casulli 2009).

use crate::mesh::{Coordinates, Mesh};

/// The area of a node's control volume is cut into this many equal layers, by height.
pub(super) const NODE_LAYERS: usize = 16;
/// The same for each triangle's share of it, which sets the depth of the flow.
pub(super) const CORNER_LAYERS: usize = 4;
/// The most samples along a side of a corner's share.
const FINEST: usize = 64;

/// Mean heights of the bed in layers of equal area, lowest first, in the order of the user's mesh.
#[derive(Debug)]
pub(crate) struct Subgrid {
    pub(super) nodes: Vec<[f64; NODE_LAYERS]>,
    pub(super) corners: Vec<[[f64; CORNER_LAYERS]; 3]>,
    /// The share of the mesh's area for which the finer bed had no height.
    pub uncovered: f64,
}

impl Subgrid {
    /// Samples `height` about every `spacing` in the mesh's coordinates. Where it has no value,
    /// the mesh's own bed stands in.
    pub fn sample(
        mesh: &Mesh,
        coordinates: &Coordinates,
        spacing: f64,
        height: impl Fn([f64; 2]) -> Option<f64>,
    ) -> Self {
        let fans = crate::mesh::Adjacency::corners(mesh.node_count(), &mesh.triangles);
        let mut corners = vec![[[0.0; CORNER_LAYERS]; 3]; mesh.triangles.len()];
        let (mut total_area, mut uncovered_area) = (0.0, 0.0);
        let mut samples: Vec<(f64, f64)> = Vec::new();
        let nodes = (0..mesh.node_count()).map(|node| {
            samples.clear();
            for &corner in fans.of(node) {
                let (triangle, k, first) =
                    (corner as usize / 3, corner as usize % 3, samples.len());
                let nodes = [0, 1, 2].map(|turn| mesh.triangles[triangle][(k + turn) % 3] as usize);
                let area = coordinates.signed_area(mesh.corner_positions(triangle)).abs();
                let here = mesh.position(node);
                let arms = [1, 2].map(|turn| {
                    let [x, y] = mesh.position(nodes[turn]);
                    let east = x - here[0];
                    [
                        if coordinates.is_geographic() {
                            east - 360.0 * (east / 360.0).round()
                        } else {
                            east
                        },
                        y - here[1],
                    ]
                });
                let longest = arms.iter().map(|[x, y]| x.hypot(*y)).fold(0.0, f64::max);
                for ([a, b], share) in
                    corner_points(((0.5 * longest / spacing).ceil() as usize).clamp(4, FINEST))
                {
                    let found = height(
                        [0, 1].map(|axis| here[axis] + a * arms[0][axis] + b * arms[1][axis]),
                    );
                    let on_mesh = -((1.0 - a - b) * mesh.depth[nodes[0]]
                        + a * mesh.depth[nodes[1]]
                        + b * mesh.depth[nodes[2]]);
                    total_area += area * share;
                    uncovered_area += if found.is_none() { area * share } else { 0.0 };
                    samples.push((found.unwrap_or(on_mesh), area * share));
                }
                corners[triangle][k] = layers(&mut samples[first..]);
            }
            if samples.is_empty() { [-mesh.depth[node]; NODE_LAYERS] } else { layers(&mut samples) }
        });
        Self { nodes: nodes.collect(), corners, uncovered: uncovered_area / total_area }
    }

    /// The depth of the deepest layer at each node.
    pub fn depths(&self) -> Vec<f64> {
        self.nodes.iter().map(|layers| -layers[0]).collect()
    }
}

/// Midpoints of an n × n lattice on the quadrilateral (corner, middle of a side, centroid, middle
/// of the other side), as multiples of the two sides, each with its share of the triangle's area.
fn corner_points(n: usize) -> impl Iterator<Item = ([f64; 2], f64)> {
    (0..n * n).map(move |index| {
        let [s, t] = [index / n, index % n].map(|step| (step as f64 + 0.5) / n as f64);
        ([s / 2.0 - s * t / 6.0, t / 2.0 - s * t / 6.0], (3.0 - s - t) / (6 * n * n) as f64)
    })
}

/// The mean height in each of `N` layers of equal area, from (height, area) samples.
fn layers<const N: usize>(samples: &mut [(f64, f64)]) -> [f64; N] {
    samples.sort_by(|a, b| a.0.total_cmp(&b.0));
    let layer_area = samples.iter().map(|sample| sample.1).sum::<f64>() / N as f64;
    let (mut means, mut below) = ([0.0; N], 0.0);
    for &(height, area) in &*samples {
        let above = below + area / layer_area;
        for (layer, mean) in
            means.iter_mut().enumerate().take(above as usize + 1).skip(below as usize)
        {
            *mean += height * (above.min(layer as f64 + 1.0) - below.max(layer as f64));
        }
        below = above;
    }
    // Rounding can put the layers of a flat bed out of order.
    means.sort_by(f64::total_cmp);
    means
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn layers_hold_the_volume_under_a_curved_bed() {
        let mesh = Mesh {
            x: vec![0.0, 1.0, 0.0],
            y: vec![0.0, 0.0, 1.0],
            depth: vec![0.0; 3],
            triangles: vec![[0, 1, 2]],
            ..Mesh::default()
        };
        let subgrid =
            Subgrid::sample(&mesh, &Coordinates::Cartesian { cpp_centre: None }, 0.01, |[x, y]| {
                Some(x * x + 2.0 * y)
            });
        let mean = subgrid.nodes.as_flattened().iter().sum::<f64>() / (3 * NODE_LAYERS) as f64;
        assert!((mean - (1.0 / 6.0 + 2.0 / 3.0)).abs() < 1e-4, "{mean}");
        assert_eq!(subgrid.uncovered, 0.0);
    }
}
