//! The two lists of boundary strings that end a fort.14.

use std::io::{self, Write};

use super::BoundaryHeader;
use crate::formats::adcirc::list_directed::Reader;
use crate::formats::labels::NodeLookup;
use crate::mesh::{Boundary, BoundaryKind, Mesh, Wall};
use crate::{Error, Result};

/// The IBTYPEs that are read and written.
const SUPPORTED: [(i64, BoundaryKind); 6] = [
    (0, BoundaryKind::Land(Wall::FreeSlip)),
    (1, BoundaryKind::Island(Wall::FreeSlip)),
    (10, BoundaryKind::Land(Wall::NoSlip)),
    (11, BoundaryKind::Island(Wall::NoSlip)),
    (20, BoundaryKind::Land(Wall::Natural)),
    (21, BoundaryKind::Island(Wall::Natural)),
];

/// The other IBTYPEs that ADCIRC defines.
const UNSUPPORTED: [(&[i64], &str); 9] = [
    (&[2, 12, 22, 102, 112, 122], "specified flux"),
    (&[3, 13, 23], "overflow out of the domain"),
    (&[4, 24], "internal weir"),
    (&[5, 25], "internal weir with pipes"),
    (&[30], "radiation"),
    (&[32], "flux and elevation with radiation"),
    (&[52, 152], "specified flux with radiation"),
    (&[64], "vertical wall"),
    (&[94], "periodic"),
];

struct List {
    is_open: bool,
    name_stem: &'static str,
    string_count: &'static str,
    node_total: &'static str,
}

const LISTS: [List; 2] = [
    List {
        is_open: true,
        name_stem: "open",
        string_count: "NOPE (the number of open boundaries)",
        node_total: "NETA (the number of open-boundary nodes)",
    },
    List {
        is_open: false,
        name_stem: "land",
        string_count: "NBOU (the number of land boundaries)",
        node_total: "NVEL (the number of land-boundary nodes)",
    },
];

/// Strings without nodes are left out, but keep their place in the numbering.
pub(super) fn read(
    reader: &mut Reader,
    lookup: &NodeLookup,
) -> Result<Vec<(Boundary, BoundaryHeader)>> {
    let mut strings = Vec::new();
    if reader.at_end() {
        return Ok(strings);
    }
    for list in &LISTS {
        let string_count = reader.start().count(list.string_count)?;
        // Mesh tools disagree on what the total counts, so the strings' own counts decide.
        reader.start().integer(list.node_total)?;
        for position in 1..=string_count {
            let (boundary, header) = read_string(reader, lookup, list, position)?;
            if !boundary.nodes.is_empty() {
                strings.push((boundary, header));
            }
        }
    }
    Ok(strings)
}

fn read_string(
    reader: &mut Reader,
    lookup: &NodeLookup,
    list: &List,
    position: usize,
) -> Result<(Boundary, BoundaryHeader)> {
    let default_name = format!("{}{position}", list.name_stem);
    let count = reader.start().count(&format!("the number of nodes of boundary {default_name}"))?;
    let line = reader.line();
    let ibtype = if list.is_open { None } else { Some(reader.integer("IBTYPE")?) };
    let kind = match ibtype {
        None => BoundaryKind::Open,
        Some(ibtype) => kind_of(ibtype).ok_or_else(|| refusal(reader, ibtype))?,
    };
    let name = stated_name(reader.rest_of_line()).map_or(default_name, str::to_owned);
    let what = format!("a node of boundary {name}");
    let mut nodes =
        (0..count).map(|_| reader.start().node(lookup, &what)).collect::<Result<Vec<_>>>()?;
    if matches!(kind, BoundaryKind::Island(_)) && nodes.first() != nodes.last() {
        nodes.push(nodes[0]);
    }
    Ok((Boundary { name, kind, nodes }, BoundaryHeader { line, ibtype }))
}

fn kind_of(ibtype: i64) -> Option<BoundaryKind> {
    SUPPORTED.iter().find(|entry| entry.0 == ibtype).map(|entry| entry.1)
}

fn refusal(reader: &Reader, ibtype: i64) -> Error {
    let problem = match UNSUPPORTED.iter().find(|(types, _)| types.contains(&ibtype)) {
        Some((_, name)) => format!("IBTYPE {ibtype} ({name}) is not supported"),
        None => format!("IBTYPE {ibtype} is not a boundary type"),
    };
    reader.fault(problem, "use 0, 10 or 20 for a mainland, and 1, 11 or 21 for an island")
}

/// `name=WORD` or `name="some words"` in the comment of a count line.
fn stated_name(comment: &str) -> Option<&str> {
    const KEY: &str = "name=";
    let starts_word =
        |at: usize| !comment[..at].ends_with(|c: char| c.is_alphanumeric() || c == '_');
    let lower_case = comment.to_ascii_lowercase();
    let (at, _) = lower_case.match_indices(KEY).find(|&(at, _)| starts_word(at))?;
    let value = &comment[at + KEY.len()..];
    let name = match value.strip_prefix('"') {
        Some(quoted) => quoted.split('"').next(),
        None => value.split(ends_word).next(),
    };
    name.filter(|name| !name.is_empty())
}

fn ends_word(character: char) -> bool {
    character.is_whitespace() || matches!(character, '!' | ',' | ';')
}

pub(super) fn write(mesh: &Mesh, out: &mut impl Write) -> io::Result<()> {
    for list in &LISTS {
        let belongs = |boundary: &&Boundary| (boundary.kind == BoundaryKind::Open) == list.is_open;
        let strings: Vec<_> = mesh.boundaries.iter().filter(belongs).collect();
        let total: usize = strings.iter().map(|boundary| boundary.nodes.len()).sum();
        writeln!(out, "{} ! {}", strings.len(), list.string_count)?;
        writeln!(out, "{total} ! {}", list.node_total)?;
        for Boundary { name, kind, nodes } in strings {
            if name.contains(['"', '\n', '\r']) {
                let problem = format!("the boundary name {name:?} holds a quote or a line break");
                return Err(io::Error::new(io::ErrorKind::InvalidInput, problem));
            }
            // An open boundary's second number is IBTYPEE, which is always 0.
            let ibtype = SUPPORTED.iter().find(|entry| entry.1 == *kind).map_or(0, |entry| entry.0);
            let quote = if name.contains(ends_word) { "\"" } else { "" };
            writeln!(out, "{} {ibtype} ! name={quote}{name}{quote}", nodes.len())?;
            for &node in nodes {
                writeln!(out, "{}", mesh.labels[node as usize])?;
            }
        }
    }
    Ok(())
}
