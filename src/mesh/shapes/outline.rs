//! Turns the outline of a mesh into named boundary strings.

use std::collections::BTreeMap;

use crate::mesh::{Adjacency, Boundary, BoundaryKind, Mesh, Wall};

/// The name and kind of the boundary that an edge belongs to.
pub(super) type Label = (&'static str, BoundaryKind);

pub(super) const SEA: Label = ("sea", BoundaryKind::Open);
pub(super) const COAST: Label = ("coast", BoundaryKind::Land(Wall::FreeSlip));
pub(super) const ISLAND: Label = ("island", BoundaryKind::Island(Wall::FreeSlip));

/// Makes a string of each run of edges with one label. A name that recurs is numbered: `coast`,
/// `coast2`. The outline must not touch itself.
pub(super) fn name_boundaries(mesh: &mut Mesh, label_of: impl Fn([u32; 2]) -> Label) {
    let edges = Adjacency::corners(mesh.node_count(), &mesh.triangles).outline(&mesh.triangles);
    let mut successors: BTreeMap<u32, u32> = edges.into_iter().map(Into::into).collect();
    let mut uses = BTreeMap::new();
    while let Some((from, to)) = successors.pop_first() {
        let mut ring = vec![[from, to]];
        let mut end = to;
        while let Some(next) = successors.remove(&end) {
            ring.push([end, next]);
            end = next;
        }
        let last_label = label_of(ring[ring.len() - 1]);
        let first_change = ring.iter().position(|&edge| label_of(edge) != last_label);
        ring.rotate_left(first_change.unwrap_or(0));
        for run in ring.chunk_by(|&a, &b| label_of(a) == label_of(b)) {
            let (stem, kind) = label_of(run[0]);
            let count: &mut u32 = uses.entry(stem).or_default();
            *count += 1;
            mesh.boundaries.push(Boundary {
                name: if *count == 1 { stem.to_owned() } else { format!("{stem}{count}") },
                kind,
                nodes: [run[0][0]].into_iter().chain(run.iter().map(|edge| edge[1])).collect(),
            });
        }
    }
    mesh.boundaries.sort_by_key(|boundary| boundary.kind != BoundaryKind::Open);
}
