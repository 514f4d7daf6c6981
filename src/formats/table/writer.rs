//! Writing CSV that a spreadsheet opens safely and that reads back exactly.

use std::fmt::Write as _;
use std::io::{self, Write};

#[derive(Debug, Clone, Copy)]
pub(crate) enum Cell<'a> {
    Text(&'a str),
    Number(f64),
}

pub(crate) struct TableWriter<W: Write> {
    csv: csv::Writer<W>,
    buffer: String,
}

impl<W: Write> TableWriter<W> {
    pub fn new(destination: W) -> Self {
        Self { csv: csv::Writer::from_writer(destination), buffer: String::new() }
    }

    /// Writes the header or a row. All must be equally long.
    pub fn row<'a>(&mut self, cells: impl IntoIterator<Item = Cell<'a>>) -> io::Result<()> {
        for cell in cells {
            self.buffer.clear();
            match cell {
                Cell::Text(text) if is_formula(text) => write!(self.buffer, "'{text}"),
                Cell::Text(text) => self.buffer.write_str(text),
                // The shortest digits that give the same number back.
                Cell::Number(value) => write!(self.buffer, "{value:?}"),
            }
            .map_err(io::Error::other)?;
            self.csv.write_field(&self.buffer)?;
        }
        Ok(self.csv.write_record(None::<&str>)?)
    }

    /// Dropping the writer flushes it too, but hides any error.
    pub fn flush(&mut self) -> io::Result<()> {
        self.csv.flush()
    }
}

/// Apostrophes are passed over so that text which already has one comes back with it.
fn is_formula(text: &str) -> bool {
    text.trim_start_matches(|c: char| c == '\'' || c.is_whitespace())
        .starts_with(['=', '+', '-', '@'])
}

/// Takes off the apostrophe that keeps a spreadsheet from running text as a formula.
pub(super) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| is_formula(text)).unwrap_or(cell)
}
