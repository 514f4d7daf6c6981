//! A comparison as aligned text.

use std::fmt::{self, Display, Formatter};

use super::report::{Comparison, Place, PlaceKind, Row, Skipped};

/// Each column's heading, and whether it is aligned on the right.
const COLUMNS: [(&str, bool); 10] = [
    ("quantity", false),
    ("of", false),
    ("unit", false),
    ("count", true),
    ("rms", true),
    ("largest", true),
    ("at", false),
    ("time, s", true),
    ("wet/dry", true),
    ("files", false),
];

type Cells = [String; COLUMNS.len()];

impl Display for Comparison {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "A: {}\nB: {}", self.a, self.b)?;
        if let Some(depth) = self.deeper_than {
            writeln!(f, "On the mesh, only points deeper than {depth} count.")?;
        }
        write_table(f, self.rows.iter().map(cells))?;
        write_table(
            f,
            self.stations.iter().map(|station| {
                let constituent = Some(station.station.to_string());
                cells(&Row { constituent, max_place: None, ..station.row.clone() })
            }),
        )?;
        write_list(f, "Skipped", &self.skipped)?;
        write_list(f, "Notes", &self.notes)
    }
}

impl Display for Place {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let kind = match self.kind {
            PlaceKind::Node => "node",
            PlaceKind::Cell => "cell",
            PlaceKind::Station => "station",
        };
        write!(f, "{kind} {}", self.number)?;
        match self.name.as_deref() {
            None | Some("") => Ok(()),
            Some(name) => write!(f, " ({name})"),
        }
    }
}

impl Display for Skipped {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.what, self.reason)
    }
}

fn cells(row: &Row) -> Cells {
    let size = |value: Option<f64>| value.map_or("-".to_owned(), |value| format!("{value:.3e}"));
    let [a, b] = &row.files;
    [
        row.quantity.clone(),
        row.constituent.clone().unwrap_or_default(),
        row.unit.clone(),
        row.count.to_string(),
        size(row.rms),
        size(row.max),
        row.max_place.as_ref().map(Place::to_string).unwrap_or_default(),
        row.max_time.map(|time| format!("{time:.1}")).unwrap_or_default(),
        row.wet_dry_mismatches.to_string(),
        if a == b { a.clone() } else { format!("{a}, {b}") },
    ]
    .map(|cell| printable(&cell))
}

/// Leaves out the columns that are empty, and the whole table if all are.
fn write_table(f: &mut Formatter<'_>, rows: impl Iterator<Item = Cells>) -> fmt::Result {
    let headings = COLUMNS.map(|(heading, _)| heading.to_owned());
    let lines: Vec<Cells> = [headings].into_iter().chain(rows).collect();
    if lines.len() == 1 {
        return Ok(());
    }
    let widths: Vec<_> = (0..COLUMNS.len())
        .filter(|&column| lines[1..].iter().any(|line| !line[column].is_empty()))
        .map(|c| (c, lines.iter().map(|line| line[c].chars().count()).fold(0, usize::max)))
        .collect();
    writeln!(f)?;
    for line in &lines {
        let padded =
            widths.iter().map(|&(column, width)| match (&line[column], COLUMNS[column].1) {
                (cell, true) => format!("{cell:>width$}"),
                (cell, false) => format!("{cell:width$}"),
            });
        writeln!(f, "{}", padded.collect::<Vec<_>>().join("  ").trim_end())?;
    }
    Ok(())
}

fn write_list(f: &mut Formatter<'_>, heading: &str, items: &[impl Display]) -> fmt::Result {
    if !items.is_empty() {
        writeln!(f, "\n{heading}:")?;
    }
    items.iter().try_for_each(|item| writeln!(f, "  {}", printable(&item.to_string())))
}

/// Names come from users' files, and must not break lines or steer the terminal.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}
