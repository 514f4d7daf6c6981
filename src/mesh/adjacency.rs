//! Who touches whom: lists of indices, one list for each node.

/// Lists stored end to end.
#[derive(Debug, Clone, Default)]
pub(crate) struct Adjacency {
    pub offsets: Vec<u32>,
    pub items: Vec<u32>,
}

impl Adjacency {
    /// The corners at each node, in rising order. Corner `k` of triangle `t` is `3t + k`.
    pub fn corners(node_count: usize, triangles: &[[u32; 3]]) -> Self {
        let mut offsets = vec![0u32; node_count + 1];
        for &node in triangles.as_flattened() {
            offsets[node as usize + 1] += 1;
        }
        for node in 0..node_count {
            offsets[node + 1] += offsets[node];
        }
        let mut next = offsets.clone();
        let mut items = vec![0; 3 * triangles.len()];
        for (corner, &node) in triangles.as_flattened().iter().enumerate() {
            items[next[node as usize] as usize] = corner as u32;
            next[node as usize] += 1;
        }
        Self { offsets, items }
    }

    /// The nodes joined to each node by an edge, in rising order.
    pub fn neighbours(corners: &Self, triangles: &[[u32; 3]]) -> Self {
        let mut neighbours =
            Self { offsets: vec![0], items: Vec::with_capacity(corners.items.len()) };
        let mut ring = Vec::new();
        for node in 0..corners.offsets.len() - 1 {
            ring.extend(
                corners.of(node).iter().flat_map(|&corner| Self::others(triangles, corner)),
            );
            neighbours.push_sorted(&mut ring);
        }
        neighbours.items.shrink_to_fit();
        neighbours
    }

    /// In a table of neighbours: the same with some more pairs of nodes joined.
    pub fn with_links(&self, links: &[[usize; 2]]) -> Self {
        let mut extra: Vec<[usize; 2]> =
            links.iter().flat_map(|&[a, b]| [[a, b], [b, a]]).filter(|[a, b]| a != b).collect();
        extra.sort_unstable();
        let (mut joined, mut ring) = (Self { offsets: vec![0], items: Vec::new() }, Vec::new());
        for node in 0..self.offsets.len() - 1 {
            let own = extra[extra.partition_point(|link| link[0] < node)..]
                .iter()
                .take_while(|link| link[0] == node);
            ring.extend(self.of(node).iter().copied().chain(own.map(|link| link[1] as u32)));
            joined.push_sorted(&mut ring);
        }
        joined
    }

    /// Ends the table with one more list, in rising order and without repeats. Empties `list`.
    fn push_sorted(&mut self, list: &mut Vec<u32>) {
        list.sort_unstable();
        list.dedup();
        self.items.append(list);
        self.offsets.push(self.items.len() as u32);
    }

    /// The nodes after and before a corner, going anticlockwise round its triangle.
    pub fn others(triangles: &[[u32; 3]], corner: u32) -> [u32; 2] {
        let (nodes, k) = (triangles[corner as usize / 3], corner as usize % 3);
        [nodes[(k + 1) % 3], nodes[(k + 2) % 3]]
    }

    /// In a table of corners: the corner at `from` of the triangle to the left of an edge.
    pub fn left_of(&self, triangles: &[[u32; 3]], from: u32, to: u32) -> Option<u32> {
        self.of(from as usize)
            .iter()
            .copied()
            .find(|&corner| Self::others(triangles, corner)[0] == to)
    }

    /// In a table of corners: the edges with a triangle on their left and none on their right.
    pub fn outline(&self, triangles: &[[u32; 3]]) -> Vec<[u32; 2]> {
        let edges = triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        edges.filter(|&[from, to]| self.left_of(triangles, to, from).is_none()).collect()
    }

    #[inline]
    pub fn of(&self, node: usize) -> &[u32] {
        &self.items[self.offsets[node] as usize..self.offsets[node + 1] as usize]
    }
}
