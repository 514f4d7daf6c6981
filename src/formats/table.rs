//! CSV as people and spreadsheets save it.

mod header;
mod number;
mod quotes;
#[cfg(test)]
mod tests;
mod writer;

use csv::StringRecord;

use self::header::Header;
pub(crate) use self::header::folded;
use self::number::DecimalMarks;
pub(crate) use self::writer::{Cell, TableWriter};
use super::text::TextFile;
use crate::{Error, Result};

/// The names that one column may go by, the preferred one first.
pub(crate) type Aliases<'a> = &'a [&'a str];

/// The rows under a header.
#[derive(Debug)]
pub(crate) struct Table<'a> {
    file: &'a TextFile,
    header: Header,
    /// Row after row, each as wide as the header.
    cells: StringRecord,
    lines: Vec<usize>,
    marks: DecimalMarks,
}

impl<'a> Table<'a> {
    /// Reads the table whose header names all the `required` columns, of which there must be at
    /// least one: they are what tells the header from the titles above it.
    pub fn read(file: &'a TextFile, required: &[Aliases]) -> Result<Self> {
        Self::below(file, Header::find(file, required)?)
    }

    /// Reads a table whose columns are not known by name. Its header is the first line of the
    /// least `rank`, which is given a line's cells and those of the next two rows.
    pub fn read_ranked(
        file: &'a TextFile,
        rank: impl Fn(&[String], &[Vec<String>]) -> Option<u8>,
    ) -> Result<Option<Self>> {
        Header::find_ranked(file, rank).map(|header| Self::below(file, header)).transpose()
    }

    fn below(file: &'a TextFile, header: Header) -> Result<Self> {
        let (cells, lines) = read_rows(file, &header)?;
        let marks = DecimalMarks::survey(cells.iter(), header.delimiter);
        Ok(Self { file, header, cells, lines, marks })
    }

    /// The names of the columns, as the file spells them.
    pub fn names(&self) -> &[String] {
        &self.header.names
    }

    /// The line on which each row starts.
    pub fn lines(&self) -> &[usize] {
        &self.lines
    }

    pub fn header_line(&self) -> usize {
        self.header.line
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = &str> {
        let width = self.names().len();
        (row * width..(row + 1) * width).map(|index| &self.cells[index])
    }

    pub fn column(&self, index: usize) -> impl Iterator<Item = &str> {
        (index..self.cells.len()).step_by(self.names().len()).map(|index| &self.cells[index])
    }

    pub fn retain_rows(&mut self, keep: impl Fn(&[&str]) -> bool) {
        let (mut cells, mut lines) = (StringRecord::new(), Vec::new());
        for (row, &line) in self.lines.iter().enumerate() {
            let row: Vec<_> = self.row(row).collect();
            if keep(&row) {
                cells.extend(row);
                lines.push(line);
            }
        }
        (self.cells, self.lines) = (cells, lines);
    }

    /// Reads a cell with this table's decimal mark. The error completes a sentence about the cell.
    pub fn number(&self, cell: &str) -> Result<f64, &'static str> {
        self.marks.parse(cell)
    }

    pub fn has(&self, column: Aliases) -> bool {
        self.header.has(column)
    }

    pub fn text(&self, column: Aliases) -> Result<Vec<&str>> {
        self.convert(column, |cell| Ok(writer::unguarded(cell)))
    }

    pub fn numbers(&self, column: Aliases) -> Result<Vec<f64>> {
        self.convert(column, |cell| self.marks.parse(cell))
    }

    /// A column of whole numbers, such as node labels. Spreadsheets may write them as `7.0`.
    pub fn integers(&self, column: Aliases) -> Result<Vec<i64>> {
        const EXACT_LIMIT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
        self.convert(column, |cell| {
            cell.parse().or_else(|_| match self.marks.parse(cell)? {
                value if value.fract() == 0.0 && value.abs() < EXACT_LIMIT => Ok(value as i64),
                _ => Err("is not a whole number"),
            })
        })
    }

    fn convert<'t, T>(
        &'t self,
        column: Aliases,
        parse: impl Fn(&'t str) -> Result<T, &'static str>,
    ) -> Result<Vec<T>> {
        let remedy = "write a plain number, with no units and no thousands separator, \
                      and the same decimal mark throughout the file";
        self.convert_column(self.header.index_of(self.file, column)?, parse, remedy)
    }

    /// The error of `parse` completes a sentence about the cell.
    pub fn convert_column<'t, T>(
        &'t self,
        index: usize,
        parse: impl Fn(&'t str) -> Result<T, &'static str>,
        remedy: &str,
    ) -> Result<Vec<T>> {
        let convert_row = |(row, &line): (usize, &usize)| {
            let cell = &self.cells[row * self.names().len() + index];
            parse(cell).map_err(|reason| {
                let shown =
                    if cell.is_empty() { "the empty cell" } else { &format!("`{cell:.40}`") };
                let problem = format!("{shown} in column `{}` {reason}", self.names()[index]);
                Error::from(self.file.fault(line, problem, remedy))
            })
        };
        self.lines.iter().enumerate().map(convert_row).collect()
    }
}

fn csv_reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

fn read_rows(file: &TextFile, header: &Header) -> Result<(StringRecord, Vec<usize>)> {
    let below_header = file.text().splitn(header.line + 1, '\n').nth(header.line).unwrap_or("");
    let body = quotes::tidy(below_header, header.delimiter).map_err(|lines_before| {
        file.fault(
            header.line + 1 + lines_before,
            "a quote opens a cell here, but none closes it at the cell's end",
            "enclose the whole cell in quotes, and double any quote inside it",
        )
    })?;
    let width = header.names.len();
    let mut reader = csv_reader(&body, header.delimiter);
    let (mut row, mut cells, mut lines) = (StringRecord::new(), StringRecord::new(), Vec::new());
    loop {
        // The reader's position lies before the blank lines that it is about to skip.
        let start = reader.position();
        let blank_lines = body.bytes().skip(start.byte() as usize).take_while(|&b| b == b'\n');
        let line = header.line + start.line() as usize + blank_lines.count();
        let more = reader.read_record(&mut row).map_err(|error| {
            file.fault(line, format!("this row is not CSV: {error}"), "save the file again as CSV")
        })?;
        if !more {
            return Ok((cells, lines));
        }
        let filled = (0..row.len()).rfind(|&i| !row[i].trim().is_empty()).map_or(0, |i| i + 1);
        let is_comment = filled == 1 && width > 1 && row[0].trim_start().starts_with('#');
        if filled > width {
            let problem = format!("this row has {filled} cells, but the header names {width}");
            let remedy = "name every column, and put quotes around a cell that holds the \
                          separator, such as a number with a decimal comma";
            return Err(file.fault(line, problem, remedy).into());
        }
        if filled > 0 && !is_comment {
            cells.extend((0..width).map(|index| row.get(index).unwrap_or("").trim()));
            lines.push(line);
        }
    }
}
