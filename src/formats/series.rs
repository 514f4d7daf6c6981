//! Time series as people save them: a column of times and a column of values.

mod calendar;
mod heading;
mod stamp;
#[cfg(test)]
mod tests;
mod time_column;
mod units;
mod utc_offset;

use chrono::{DateTime, FixedOffset, NaiveDateTime, Utc};

pub(crate) use self::calendar::DateOrder;
use self::heading::Heading;
pub(crate) use self::utc_offset::UtcOffset;
use super::spelling::Spelling;
use super::table::{Aliases, Table};
use super::text::TextFile;
use crate::{Fault, Result};

/// What a file may leave open.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct SeriesOptions<'a> {
    /// The column of values, with or without its unit.
    pub column: Option<&'a str>,
    pub date_order: Option<DateOrder>,
    /// The zone of times for which the file gives none. Without it they are in UTC.
    pub utc_offset: Option<FixedOffset>,
    pub spelling: Spelling,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Times {
    Calendar(Vec<DateTime<Utc>>),
    /// In seconds.
    Elapsed(Vec<f64>),
}

impl Times {
    pub fn in_utc(dates: &[NaiveDateTime]) -> Self {
        Self::Calendar(dates.iter().map(NaiveDateTime::and_utc).collect())
    }
}

/// At least one row, in strictly rising order of time.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct TimeSeries {
    pub times: Times,
    /// As the file has them, with NaN for gaps.
    pub values: Vec<f64>,
    pub lines: Vec<usize>,
    pub header_line: usize,
    /// The name of the column of values.
    pub column: String,
    /// What stands in brackets after that name, or in a row of units below it.
    pub unit: Option<String>,
}

pub(crate) fn read(file: &TextFile, options: &SeriesOptions) -> Result<TimeSeries> {
    let sheet = Sheet::read(file)?;
    let (times, time_columns) = time_column::read(&sheet, options)?;
    let column = sheet.value_column(options, &time_columns)?;
    let values = sheet.table.convert_column(column, |cell| sheet.value(cell), NUMBER_REMEDY)?;
    let (times, rows) = match times {
        Times::Calendar(times) => {
            let rows = sheet.rising_rows(&times, &values)?;
            (Times::Calendar(picked(&times, &rows)), rows)
        }
        Times::Elapsed(times) => {
            let rows = sheet.rising_rows(&times, &values)?;
            (Times::Elapsed(picked(&times, &rows)), rows)
        }
    };
    Ok(TimeSeries {
        times,
        values: picked(&values, &rows),
        lines: picked(sheet.lines(), &rows),
        header_line: sheet.table.header_line(),
        column: sheet.table.names()[column].clone(),
        unit: sheet.headings[column].unit().map(str::to_owned),
    })
}

/// For each list of names, the full name of the column that answers to the earliest of them.
pub(crate) fn find_columns<const N: usize>(
    file: &TextFile,
    lists: [Aliases; N],
) -> Result<[Option<String>; N]> {
    let sheet = Sheet::read(file)?;
    let answering = |name: &&str| sheet.headings.iter().position(|own| own.answers_to(name));
    Ok(lists.map(|names| Some(sheet.table.names()[names.iter().find_map(answering)?].clone())))
}

const NUMBER_REMEDY: &str = "write a plain number, with no unit and the same decimal mark \
                             throughout the file, or leave the cell empty for a gap";

fn picked<T: Copy>(all: &[T], rows: &[usize]) -> Vec<T> {
    rows.iter().map(|&row| all[row]).collect()
}

/// A table without the rows that hold no data: units, and headers repeated where files were joined.
struct Sheet<'a> {
    file: &'a TextFile,
    table: Table<'a>,
    headings: Vec<Heading>,
}

impl<'a> Sheet<'a> {
    fn read(file: &'a TextFile) -> Result<Self> {
        let mut table = Table::read_ranked(file, time_column::header_rank)?.ok_or_else(|| {
            file.fault(
                1,
                "the file holds no header that stands above a column of times",
                "start with a line such as `time,level` above dates, or `time (s),level` above \
                 elapsed times, with commas, semicolons or tabs between the columns",
            )
        })?;
        let names = table.names().to_vec();
        let units = (!table.lines().is_empty())
            .then(|| table.row(0).map(str::to_owned).collect::<Vec<_>>())
            .filter(|cells| heading::are_units(cells));
        let heading = |(column, name): (usize, &String)| {
            Heading::new(name, units.as_ref().map_or("", |units| &units[column]))
        };
        let headings = names.iter().enumerate().map(heading).collect();
        table.retain_rows(|cells| cells != names && units.as_ref().is_none_or(|u| cells != u));
        if table.lines().is_empty() {
            let remedy = "check that the download or export worked";
            return Err(file
                .fault(table.header_line(), "no data follow the header", remedy)
                .into());
        }
        Ok(Self { file, table, headings })
    }

    fn lines(&self) -> &[usize] {
        self.table.lines()
    }

    fn header_fault(&self, problem: String, remedy: &str) -> Fault {
        self.file.fault(self.table.header_line(), problem, remedy)
    }

    fn listed(&self, columns: &[usize]) -> String {
        let names = columns.iter().map(|&column| format!("`{:.40}`", self.table.names()[column]));
        names.collect::<Vec<_>>().join(", ")
    }

    fn value(&self, cell: &str) -> Result<f64, &'static str> {
        const GAP_WORDS: [&str; 9] = ["", "-", "--", "–", "nan", "na", "n/a", "#n/a", "null"];
        const GAP_NUMBERS: [f64; 7] =
            [-9999.0, -999.0, -99_999.0, -999.9, -9999.9, -99.999, -32_767.0];
        if GAP_WORDS.iter().any(|word| cell.eq_ignore_ascii_case(word)) {
            return Ok(f64::NAN);
        }
        self.table.number(cell).map(|x| if GAP_NUMBERS.contains(&x) { f64::NAN } else { x })
    }

    fn value_column(
        &self,
        options: &SeriesOptions,
        time_columns: &[usize],
    ) -> Result<usize, Fault> {
        let (wanted, option) = (options.column, options.spelling.of("column"));
        let others = (0..self.headings.len()).filter(|column| !time_columns.contains(column));
        let named = |name: &str| -> Vec<_> {
            others.clone().filter(|&column| self.headings[column].answers_to(name)).collect()
        };
        let holds_numbers = |&column: &usize| {
            self.table.column(column).any(|cell| self.value(cell).is_ok_and(f64::is_finite))
        };
        // A column without a name numbers the rows.
        let mut numeric: Vec<_> = others.clone().filter(holds_numbers).collect();
        numeric.retain(|&column| !self.table.names()[column].is_empty());
        let fitting = match wanted {
            Some(name) => named(name),
            // The other columns of a NOAA CO-OPS file only qualify its water level.
            None if !named("Sigma").is_empty() && !named("Water Level").is_empty() => {
                named("Water Level")
            }
            None => numeric.clone(),
        };
        let problem = match (&fitting[..], wanted) {
            (&[column], _) => return Ok(column),
            ([], Some(name)) => format!("there is no column of values named `{name:.40}`"),
            ([], None) => "no column beside the times holds numbers".to_owned(),
            (several, _) => format!("the values could be in any of {}", self.listed(several)),
        };
        let remedy = match (&fitting[..], &numeric[..]) {
            ([], []) => NUMBER_REMEDY.to_owned(),
            ([], _) => format!(
                "give one of {} as the column to read, with {option}",
                self.listed(&numeric)
            ),
            _ => format!(
                "give {option} the full name of the column to read, which no other may share"
            ),
        };
        Err(self.header_fault(problem, &remedy))
    }

    /// The rows in order of time. A file may run backwards and may repeat rows exactly, as
    /// overlapping downloads do; any other disorder hints at wrong dates or at clocks put back.
    fn rising_rows<T: PartialOrd>(&self, times: &[T], values: &[f64]) -> Result<Vec<usize>, Fault> {
        let steps = |wanted: fn(&T, &T) -> bool| {
            times.windows(2).filter(|pair| wanted(&pair[0], &pair[1])).count()
        };
        let backwards = steps(T::gt) > steps(T::lt);
        let precedes =
            |a: usize, b: usize| if backwards { times[a] > times[b] } else { times[a] < times[b] };
        let mut rows: Vec<usize> = Vec::with_capacity(times.len());
        for row in 0..times.len() {
            let Some(&other) = rows.get(rows.partition_point(|&kept| precedes(kept, row))) else {
                rows.push(row);
                continue;
            };
            let line = self.lines()[other];
            let problem = if times[other] != times[row] {
                format!("this row is out of order: it belongs above line {line}")
            } else if values[other] == values[row] || values[other].is_nan() && values[row].is_nan()
            {
                continue;
            } else {
                format!("line {line} gives another value for the same time")
            };
            let remedy = "sort the rows by time and keep one for each time and one station; if \
                          the clocks were changed here, give the times in UTC";
            return Err(self.file.fault(self.lines()[row], problem, remedy));
        }
        if backwards {
            rows.reverse();
        }
        Ok(rows)
    }
}
