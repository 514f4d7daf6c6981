//! ESRI's ASCII grid: a header of keys and values, then the rows from north to south.

use std::ops::Range;

use super::{Raster, window_over};
use crate::formats::rectilinear::{Axes, Extent};
use crate::formats::text::TextFile;
use crate::{Fault, Result};

const KEYS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];
/// The format's mark for a cell without data, where the header sets none.
const DEFAULT_NO_DATA: f64 = -9999.0;
const HEADER_REMEDY: &str = "an ESRI ASCII grid starts with one line each for ncols, nrows, \
    xllcorner or xllcenter, yllcorner or yllcenter, cellsize or dx and dy, and perhaps \
    nodata_value";
const COUNT_REMEDY: &str = "correct ncols and nrows, or export or copy the file again";

/// A line that holds values.
struct Line<'a> {
    number: usize,
    text: &'a str,
    /// Which of all the file's values it holds. A row may take several lines, or share one.
    values: Range<usize>,
}

struct Grid<'a> {
    file: &'a TextFile,
    decimal_comma: bool,
    /// Each key with its value and its line.
    header: Vec<(&'static str, f64, usize)>,
    lines: Vec<Line<'a>>,
}

pub(super) fn read(file: &TextFile, bounds: Extent, geographic: bool) -> Result<Raster> {
    let grid = Grid::scan(file)?;
    let [columns, rows] = grid.shape()?;
    let x = grid.centres(columns, ["xllcorner", "xllcenter"], "dx")?;
    let mut y = grid.centres(rows, ["yllcorner", "yllcenter"], "dy")?;
    y.reverse();
    let in_header = |fault: Fault| fault.in_file(file.path()).at_line(1);
    let axes = Axes::new(&x, &y, geographic).map_err(in_header)?;
    let window = window_over(&axes, bounds).map_err(|fault| fault.in_file(file.path()))?;

    let no_data = grid.entry("nodata_value").map_or(DEFAULT_NO_DATA, |entry| entry.0);
    let mut elevations = axes.assemble(window, false, |across, down| {
        let stretch = |row: usize| row * columns + across.start..row * columns + across.end;
        Ok(grid.values(down.map(stretch))?)
    })?;
    // The header and the cells often give the lowest single-precision number to different digits.
    let missing = |value: f64| (value / no_data - 1.0).abs() < 1e-6 || value == no_data;
    elevations.iter_mut().filter(|value| missing(**value)).for_each(|value| *value = f64::NAN);
    Ok(Raster { axes, window, elevations })
}

impl<'a> Grid<'a> {
    fn scan(file: &'a TextFile) -> Result<Self, Fault> {
        let text = file.text();
        if words(text).next().is_none() {
            return Err(file.fault(1, "the file is empty", "export or copy the raster again"));
        }
        let decimal_comma = text.contains(',') && words(text).any(shows_decimal_comma);
        let mut grid = Self { file, decimal_comma, header: Vec::new(), lines: Vec::new() };
        let mut total = 0;
        for (text, number) in text.lines().zip(1..) {
            let Some(first) = words(text).next() else { continue };
            if total == 0 && first.starts_with(char::is_alphabetic) && first.parse::<f64>().is_err()
            {
                grid.add_entry(first, text, number)?;
            } else {
                let start = total;
                total += words(text).count();
                grid.lines.push(Line { number, text, values: start..total });
            }
        }
        Ok(grid)
    }

    fn add_entry(&mut self, word: &str, text: &str, line: usize) -> Result<(), Fault> {
        let fault = |problem: String| self.file.fault(line, problem, HEADER_REMEDY);
        let spelled = word.to_lowercase().replace("centre", "center");
        let known =
            KEYS.into_iter().find(|&key| key == spelled || key == spelled.clone() + "_value");
        let key = known.ok_or_else(|| fault("this line is no part of the header".into()))?;
        if self.entry(key).is_some() {
            return Err(fault(format!("`{key}` is given twice")));
        }
        let [_, value] = words(text).collect::<Vec<_>>()[..] else {
            return Err(fault(format!("`{key}` needs one number")));
        };
        self.header.push((key, self.number(value, line)?, line));
        Ok(())
    }

    fn entry(&self, key: &str) -> Option<(f64, usize)> {
        self.header.iter().find(|entry| entry.0 == key).map(|&(_, value, line)| (value, line))
    }

    /// Which of `keys` the header has, with its value and line. It must have just one.
    fn one_of(&self, keys: &[&str]) -> Result<(&'static str, f64, usize), Fault> {
        let mut found = self.header.iter().filter(|entry| keys.contains(&entry.0));
        let (line, problem) = match (found.next(), found.next()) {
            (Some(&entry), None) if entry.1.is_finite() => return Ok(entry),
            (Some(entry), None) => (entry.2, format!("`{}` must be finite", entry.0)),
            (Some(first), Some(second)) => {
                (second.2, format!("the header has both `{}` and `{}`", first.0, second.0))
            }
            (None, _) => (1, format!("the header lacks `{}`", keys.join("` or `"))),
        };
        Err(self.file.fault(line, problem, HEADER_REMEDY))
    }

    /// Columns and rows. They are held against the values found before anything is sized by them.
    fn shape(&self) -> Result<[usize; 2], Fault> {
        let count = |key| match self.one_of(&[key])? {
            (_, value, _) if value >= 1.0 && value.fract() == 0.0 => Ok(value as usize),
            (_, _, line) => {
                Err(self.file.fault(line, format!("`{key}` must be a count"), COUNT_REMEDY))
            }
        };
        let (columns, rows) = (count("ncols")?, count("nrows")?);
        let total = self.lines.last().map_or(0, |line| line.values.end);
        let odd_line = self.lines.iter().find(|line| line.values.len() != columns);
        let swapped =
            self.lines.len() == columns && self.lines.iter().all(|l| l.values.len() == rows);
        // With a line for each row, a value too many in one could hide one too few in another.
        let ragged = odd_line.is_some() && (swapped || self.lines.len() == rows);
        if columns.checked_mul(rows) == Some(total) && !ragged {
            return Ok([columns, rows]);
        }
        let mut problem = format!(
            "the header announces {rows} rows of {columns} values, but {total} values follow \
             on {} lines",
            self.lines.len()
        );
        if let Some(line) = odd_line {
            problem += &format!(", {} of them on this one", line.values.len());
        }
        let line = odd_line.or(self.lines.last()).map_or(1, |line| line.number);
        Err(self.file.fault(line, problem, COUNT_REMEDY))
    }

    /// The rising coordinates of the cells' centres along one axis.
    fn centres(&self, count: usize, origins: [&str; 2], step: &str) -> Result<Vec<f64>, Fault> {
        let (origin_key, origin, _) = self.one_of(&origins)?;
        let (step_key, step, line) = self.one_of(&["cellsize", step])?;
        if step <= 0.0 {
            return Err(self.file.fault(
                line,
                format!("`{step_key}` must be positive"),
                HEADER_REMEDY,
            ));
        }
        let offset = if origin_key.ends_with("corner") { 0.5 } else { 0.0 };
        Ok((0..count).map(|index| origin + (index as f64 + offset) * step).collect())
    }

    /// The values in some rising stretches of the file's. The others are not parsed.
    fn values(&self, stretches: impl Iterator<Item = Range<usize>>) -> Result<Vec<f64>, Fault> {
        let mut values = Vec::new();
        let mut stretches = stretches.peekable();
        for line in &self.lines {
            if stretches.peek().is_none_or(|next| next.start >= line.values.end) {
                continue;
            }
            for (word, index) in words(line.text).zip(line.values.clone()) {
                if stretches.peek().is_some_and(|next| next.contains(&index)) {
                    values.push(self.number(word, line.number)?);
                    stretches.next_if(|next| next.end == index + 1);
                }
            }
        }
        Ok(values)
    }

    fn number(&self, word: &str, line: usize) -> Result<f64, Fault> {
        let parsed =
            if self.decimal_comma { word.replacen(',', ".", 1).parse() } else { word.parse() };
        parsed.map_err(|_| {
            let shown: String = word.chars().take(30).collect();
            let remedy = "write numbers such as -1234.5, with blanks between them";
            self.file.fault(line, format!("`{shown}` is not a plain number"), remedy)
        })
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split_ascii_whitespace()
}

/// ArcGIS writes the decimal mark of its locale. `1,234` alone proves nothing: it may be 1234.
fn shows_decimal_comma(word: &str) -> bool {
    word.trim_start_matches(['-', '+']).split_once(',').is_some_and(|(whole, fraction)| {
        let grouped = fraction.len() == 3 && whole.len() <= 3 && !whole.starts_with('0');
        !grouped && !fraction.is_empty() && word.replacen(',', ".", 1).parse::<f64>().is_ok()
    })
}
