//! Storm tracks in the ATCF format of the National Hurricane Center and the Joint Typhoon Warning
//! Center: best tracks and single forecasts.

use std::ops::RangeInclusive;

use chrono::{DateTime, NaiveDateTime, TimeDelta, Utc};

use super::text::TextFile;
use crate::forcing::{BACKGROUND_PRESSURE, Fix, KNOT};
use crate::{Fault, Result};

const NAUTICAL_MILE: f64 = 1852.0;

/// Every row, in SI units. Rows that repeat a time, for another isotach, are kept.
pub(crate) fn read(file: &TextFile) -> Result<Vec<Fix>> {
    let rows: Vec<_> = (file.text().lines().zip(1..))
        .map(|(text, line)| Row::split(file, text, line))
        .filter(|row| !row.is_blank_or_comment())
        .skip_while(Row::is_title)
        .collect();
    let Some(first) = rows.first() else {
        let remedy = "give a track whose rows start like \
                      `AL, 09, 2011082100, , BEST, 0, 150N, 590W, 45, 1006`";
        return Err(file.fault(1, "the file holds no ATCF rows", remedy).into());
    };
    // A best track advances the date, and a forecast the lead. Tracks edited for ADCIRC may advance
    // both, so a best track's lead counts only while its date stands still.
    let one_date = rows.iter().all(|row| row.field(DATE) == first.field(DATE));
    let mut first_of_date = first;
    let mut fixes: Vec<Fix> = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        if row.field(DATE) != first_of_date.field(DATE) {
            first_of_date = row;
        }
        let counted = if row.is_forecast() || one_date { 0.0 } else { first_of_date.lead()? };
        let fix = row.fix(row.lead()? - counted)?;
        if let Some(last) = fixes.last() {
            row.check_sequel(&fix, &rows[index - 1], last)?;
        }
        fixes.push(fix);
    }
    Ok(fixes)
}

/// A field's number, counted from 1, and what it holds.
type Field = (usize, &'static str);

const STORM_NUMBER: Field = (2, "the storm's number");
const DATE: Field = (3, "the date as YYYYMMDDHH");
const MINUTES: Field = (4, "the minutes");
const TECHNIQUE: Field = (5, "`BEST` or the name of a forecast");
const LEAD: Field = (6, "the forecast's lead in hours");
const LATITUDE: Field = (7, "the latitude in tenths of a degree, such as `218N`");
const LONGITUDE: Field = (8, "the longitude in tenths of a degree, such as `836W`");
const MAX_WIND: Field = (9, "the maximum wind in knots");
const PRESSURE: Field = (10, "the central pressure in hPa");
const RADIUS: Field = (20, "the radius of maximum wind in nautical miles");

struct Row<'a> {
    file: &'a TextFile,
    line: usize,
    fields: Vec<&'a str>,
}

impl<'a> Row<'a> {
    /// Semicolons, tabs and quotes come from a trip through a spreadsheet.
    fn split(file: &'a TextFile, text: &'a str, line: usize) -> Self {
        let separator = ['\t', ';', ','].into_iter().max_by_key(|&c| text.matches(c).count());
        let padding = |c: char| c.is_whitespace() || c == '"';
        let fields = text.split(separator.unwrap_or(',')).map(|field| field.trim_matches(padding));
        Self { file, line, fields: fields.collect() }
    }

    fn field(&self, (number, _): Field) -> &'a str {
        self.fields.get(number - 1).copied().unwrap_or("")
    }

    fn is_blank_or_comment(&self) -> bool {
        self.fields.iter().all(|field| field.is_empty()) || self.fields[0].starts_with('#')
    }

    /// A damaged first row must not pass for a title, so anything like a position rules that out.
    fn is_title(&self) -> bool {
        let is_position = |field: &&str| {
            let number = field.strip_suffix(['N', 'S', 'E', 'W']);
            number.is_some_and(|number| number.parse::<f64>().is_ok())
        };
        self.date().is_none() && !self.fields.iter().any(is_position)
    }

    fn is(&self, technique: &str) -> bool {
        self.field(TECHNIQUE).eq_ignore_ascii_case(technique)
    }

    fn is_forecast(&self) -> bool {
        !self.is("BEST") && !self.is("CALM")
    }

    fn date(&self) -> Option<DateTime<Utc>> {
        let text = Some(self.field(DATE)).filter(|text| text.len() == 10)?;
        let date = NaiveDateTime::parse_from_str(&format!("{text}00"), "%Y%m%d%H%M");
        Some(date.ok()?.and_utc())
    }

    fn lead(&self) -> Result<f64, Fault> {
        Ok(self.number(LEAD, -240.0..=9999.0)?.unwrap_or(0.0))
    }

    fn fix(&self, hours_after_date: f64) -> Result<Fix, Fault> {
        let date = self.date().ok_or_else(|| self.unexpected(DATE, ""))?;
        if !self.field(TECHNIQUE).contains(char::is_alphabetic) {
            return Err(self.unexpected(TECHNIQUE, ""));
        }
        // In a forecast this field numbers the technique.
        let minutes = if self.is_forecast() { None } else { self.number(MINUTES, 0.0..=59.0)? };
        let minutes = 60.0 * hours_after_date + minutes.unwrap_or(0.0);
        let mut fix = Fix {
            line: self.line,
            time: date + TimeDelta::minutes(minutes.round() as i64),
            latitude: self.degrees(LATITUDE, ['N', 'S'], 900)?,
            longitude: self.degrees(LONGITUDE, ['E', 'W'], 3600)?,
            max_wind: self.number(MAX_WIND, 0.0..=250.0)?.map(|knots| knots * KNOT),
            central_pressure: self.number(PRESSURE, 800.0..=1100.0)?.map(|hpa| hpa * 100.0),
            max_wind_radius: self.number(RADIUS, 0.0..=999.0)?.map(|miles| miles * NAUTICAL_MILE),
        };
        if self.is("CALM") {
            (fix.max_wind, fix.central_pressure) = (Some(0.0), Some(BACKGROUND_PRESSURE));
        }
        Ok(fix)
    }

    /// `None` for a blank, a zero or a mark of a missing value.
    fn number(&self, field: Field, range: RangeInclusive<f64>) -> Result<Option<f64>, Fault> {
        match self.field(field).parse() {
            _ if self.field(field).is_empty() => Ok(None),
            Ok(0.0 | -99.0 | -999.0 | -9999.0) => Ok(None),
            Ok(value) if range.contains(&value) => Ok(Some(value)),
            _ => Err(self.unexpected(field, &format!(", {} to {}", range.start(), range.end()))),
        }
    }

    fn degrees(&self, field: Field, [plus, minus]: [char; 2], most: u16) -> Result<f64, Fault> {
        let text = self.field(field).to_ascii_uppercase();
        let towards = |letter: char, sign: f64| {
            let tenths: u16 = text.strip_suffix(letter)?.trim().parse().ok()?;
            (tenths <= most).then(|| sign * f64::from(tenths) / 10.0)
        };
        towards(plus, 1.0).or(towards(minus, -1.0)).ok_or_else(|| self.unexpected(field, ""))
    }

    /// Files of forecasts hold many tracks, and some archives many storms.
    fn check_sequel(&self, fix: &Fix, above: &Self, last: &Fix) -> Result<(), Fault> {
        let differs = |field| !self.field(field).eq_ignore_ascii_case(above.field(field));
        let moved = (fix.longitude, fix.latitude) != (last.longitude, last.latitude);
        let problem = if fix.time < last.time {
            format!("the track goes back from {} to {}", last.time, fix.time)
        } else if fix.time == last.time && moved && !differs(TECHNIQUE) {
            format!("line {} gives another position for {}", last.line, fix.time)
        } else if differs(STORM_NUMBER) && fix.time - last.time > TimeDelta::hours(12) {
            // A disturbance is renumbered when it becomes a storm, but without a pause.
            "a second storm starts here".to_owned()
        } else {
            return Ok(());
        };
        let remedy = "keep the rows of one storm and one forecast, in order of time";
        Err(self.file.fault(self.line, problem, remedy))
    }

    fn unexpected(&self, field: Field, range: &str) -> Fault {
        let found = match self.field(field) {
            "" => "is empty".to_owned(),
            text => format!("holds `{text:.40}`"),
        };
        let problem = format!("field {} should hold {}{range}, but {found}", field.0, field.1);
        self.file.fault(self.line, problem, "correct it, and check that no comma is missing")
    }
}

#[cfg(test)]
mod tests;
