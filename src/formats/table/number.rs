//! Numbers with a decimal point or a decimal comma.

const NOT_A_NUMBER: &str = "is not a number";
const AMBIGUOUS: &str = "could hold either a decimal mark or a thousands separator";

/// Which decimal marks a table uses. That decides cells such as `1,234`, which alone say nothing.
#[derive(Debug, Clone, Copy)]
pub(super) struct DecimalMarks {
    point: bool,
    comma: bool,
}

impl DecimalMarks {
    pub fn survey<'a>(cells: impl Iterator<Item = &'a str>, delimiter: u8) -> Self {
        let mut marks = Self { point: false, comma: false };
        let (mut any_point, mut any_comma) = (false, false);
        for cell in cells {
            let shows = |mark| cell.contains(mark) && with_decimal_mark(cell, mark).is_some();
            if !marks.point && shows('.') {
                (any_point, marks.point) = (true, ungrouped(cell, '.').is_none());
            }
            if !marks.comma && shows(',') {
                (any_comma, marks.comma) = (true, ungrouped(cell, ',').is_none());
            }
        }
        // Spreadsheets separate by semicolons where the comma is taken as the decimal mark.
        marks.comma |= delimiter == b';' && any_comma && !any_point;
        marks
    }

    /// The error completes a sentence about the cell.
    pub fn parse(self, cell: &str) -> Result<f64, &'static str> {
        if !self.comma && !cell.contains(',') {
            return with_decimal_mark(cell, '.').ok_or(NOT_A_NUMBER);
        }
        match (with_decimal_mark(cell, '.'), with_decimal_mark(cell, ',')) {
            (None, None) => Err(NOT_A_NUMBER),
            (Some(value), None) | (None, Some(value)) => Ok(value),
            (Some(value), Some(same)) if value == same => Ok(value),
            (_, Some(value)) if cell.contains(',') && self.comma && !self.point => Ok(value),
            _ => Err(AMBIGUOUS),
        }
    }
}

/// Reads `cell` with `mark` as its decimal mark and the other one, if any, between thousands.
fn with_decimal_mark(cell: &str, mark: char) -> Option<f64> {
    let value = if mark == '.' && !cell.contains(',') {
        cell.parse()
    } else {
        let separator = if mark == '.' { ',' } else { '.' };
        let (whole, fraction) = cell.split_at(cell.find(mark).unwrap_or(cell.len()));
        let whole = if whole.contains(separator) { &ungrouped(whole, separator)? } else { whole };
        format!("{whole}{}", fraction.replacen(mark, ".", 1)).parse()
    };
    value.ok().filter(|value: &f64| value.is_finite())
}

/// `text` without its separators, if it is a whole number in groups of three digits.
fn ungrouped(text: &str, separator: char) -> Option<String> {
    let mut groups = text.trim_start_matches(['+', '-']).split(separator);
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let first = groups.next()?;
    let grouped = (1..=3).contains(&first.len())
        && digits(first)
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && digits(group));
    grouped.then(|| text.replace(separator, ""))
}
