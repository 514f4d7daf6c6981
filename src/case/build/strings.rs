//! Matches the case's `[boundary.NAME]` tables to the mesh's boundary strings.

use std::collections::BTreeMap;

use super::Builder;
use crate::Result;
use crate::case::origins::suggestion;
use crate::case::settings::BoundarySettings;
use crate::mesh::{BoundaryKind, Wall};

impl Builder {
    /// The nodes of each table's strings, end to end. Other strings that are given a flux become
    /// walls that leave the velocity free.
    pub(super) fn claim_strings(
        &mut self,
        tables: &mut BTreeMap<String, BoundarySettings>,
    ) -> Result<Vec<Vec<u32>>> {
        self.fill_in_segments(tables);
        let mut unclaimed: Vec<usize> = (0..self.mesh.boundaries.len()).collect();
        let (mut all_nodes, mut with_flux) = (Vec::new(), Vec::new());
        for (name, table) in tables.iter() {
            let key = format!("boundary.{name}");
            let mut nodes = Vec::new();
            for segment in table.segments.iter().flatten() {
                let string = self.claim(&key, segment, table.takes_a_flux(), &mut unclaimed)?;
                nodes.extend(&self.mesh.boundaries[string].nodes);
                let is_made_for_it =
                    table.flux.is_some() && self.mesh.boundaries[string].kind.takes_a_flux();
                with_flux.extend((table.takes_a_flux() && !is_made_for_it).then_some(string));
            }
            if nodes.is_empty() {
                return Err(self.fault(
                    &format!("{key}.segments"),
                    "is empty",
                    "name at least one",
                ));
            }
            all_nodes.push(nodes);
        }
        let left = unclaimed.iter().map(|&string| &self.mesh.boundaries[string]);
        if let Some(name) = left.clone().find(|s| s.kind.takes_a_flux()).map(|s| &s.name) {
            let problem = format!("the mesh's flux boundary {name} has no flux");
            let remedy = format!("add a [boundary.{name}] table with a `discharge`");
            return Err(self.origins.fault_at("mesh.file", problem, remedy).into());
        }
        if let Some(name) = left.filter(|s| s.kind == BoundaryKind::Open).map(|s| &s.name).next() {
            let problem = format!("the mesh's open boundary {name} has no forcing");
            let remedy =
                format!("add a [boundary.{name}] table; an empty one holds the surface at zero");
            return Err(self.origins.fault_at("mesh.file", problem, remedy).into());
        }
        // They go last, so that the coast keeps its condition at the nodes that they share with it.
        with_flux.sort_unstable();
        for string in with_flux.into_iter().rev() {
            let mut boundary = self.mesh.boundaries.remove(string);
            boundary.kind = match boundary.kind {
                BoundaryKind::Island(_) => BoundaryKind::Island(Wall::Natural),
                _ => BoundaryKind::Land(Wall::Natural),
            };
            self.mesh.boundaries.push(boundary);
            for weir in self.mesh.weirs.iter_mut().filter(|weir| weir.string > string) {
                weir.string -= 1;
            }
        }
        Ok(all_nodes)
    }

    /// A table is for the string of its name. If just one has a name that the mesh lacks, it is
    /// for the open strings that are left.
    fn fill_in_segments(&self, tables: &mut BTreeMap<String, BoundarySettings>) {
        let strings = &self.mesh.boundaries;
        for (name, table) in tables.iter_mut() {
            if strings.iter().any(|string| string.name == *name) {
                table.segments.get_or_insert_with(|| vec![name.clone()]);
            }
        }
        let is_named =
            |name: &String| tables.values().flat_map(|t| &t.segments).any(|s| s.contains(name));
        let open = strings.iter().filter(|string| string.kind == BoundaryKind::Open);
        let left: Vec<String> =
            open.map(|s| s.name.clone()).filter(|name| !is_named(name)).collect();
        let is_alone = tables.values().filter(|table| table.segments.is_none()).count() == 1;
        for (name, table) in tables {
            // One river is not spread over several openings unasked.
            let fits = left.len() == 1 || left.len() > 1 && table.discharge.is_none();
            table.segments.get_or_insert_with(|| {
                if is_alone && fits { left.clone() } else { vec![name.clone()] }
            });
        }
    }

    fn claim(
        &self,
        key: &str,
        name: &str,
        may_be_land: bool,
        unclaimed: &mut Vec<usize>,
    ) -> Result<usize> {
        let strings = &self.mesh.boundaries;
        let suits = |string: &usize| match strings[*string].kind {
            BoundaryKind::Open => true,
            BoundaryKind::Weir(_) | BoundaryKind::Overflow(_) => false,
            _ => may_be_land,
        };
        if let Some(place) = unclaimed.iter().position(|s| suits(s) && strings[*s].name == name) {
            return Ok(unclaimed.remove(place));
        }
        let kind = if may_be_land { "a" } else { "an open" };
        let predicate = format!(
            "is for `{name}`, which is not {kind} boundary of the mesh, or is forced twice"
        );
        if unclaimed.iter().any(|&string| strings[string].name == name) {
            let remedy =
                "on land, give a `discharge`, or condition = \"flather\"; a weir takes neither";
            return Err(self.fault(key, predicate, remedy));
        }
        let names = unclaimed.iter().filter(|s| suits(s)).map(|&s| strings[s].name.as_str());
        let remedy =
            format!("name the mesh's boundaries in `segments`, or {}", suggestion(name, names));
        Err(self.fault(key, predicate, remedy))
    }
}
