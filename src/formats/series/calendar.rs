//! From a column of dates as written to times in UTC.

use chrono::{DateTime, NaiveDate, NaiveTime, TimeDelta, Utc};
use serde::{Deserialize, Serialize};

use super::heading::Zone;
use super::stamp::{Date, Stamp};
use super::{SeriesOptions, Sheet};
use crate::Fault;

const ISO_REMEDY: &str = "write the dates as `2020-01-31 23:00`";

/// How to read a date such as `01/02/2020`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum DateOrder {
    DayFirst,
    MonthFirst,
}

/// `stamps` belong to the sheet's rows, and `zone` is what their column's name says.
pub(super) fn in_utc(
    sheet: &Sheet,
    stamps: &[Stamp],
    zone: Zone,
    options: &SeriesOptions,
) -> Result<Vec<DateTime<Utc>>, Fault> {
    let fault = |row: usize, problem: &str, remedy: &str| {
        sheet.file.fault(sheet.lines()[row], problem, remedy)
    };
    let order = date_order(sheet, stamps, options)?;
    let own_offset = |stamp: &Stamp| stamp.clock.and_then(|clock| clock.offset);
    let is_shifted = |stamp: &Stamp| own_offset(stamp).is_some_and(|offset| offset != 0);
    let common_offset = match (zone, options.utc_offset.map(|given| given.local_minus_utc())) {
        (Zone::Offset(offset), _) | (_, Some(offset)) => Some(offset),
        (Zone::Unstated, None) if !stamps.iter().any(is_shifted) => Some(0),
        _ => None,
    };
    let convert = |(row, stamp): (usize, &Stamp)| {
        let Date { year, pair: [first, second], ordered } = stamp.date;
        let year = match year {
            0..40 => year + 2000,
            40..70 => return Err(fault(row, "the century of this date is unclear", ISO_REMEDY)),
            70..100 => year + 1900,
            _ => year,
        };
        let is_swapped = !ordered && order == DateOrder::DayFirst;
        let (month, day) = if is_swapped { (second, first) } else { (first, second) };
        let date = NaiveDate::from_ymd_opt(year as i32, month, day).ok_or_else(|| {
            let problem = format!("there is no day {day} of month {month} in {year}");
            fault(row, &problem, "correct it, and keep day and month in one order throughout")
        })?;
        let offset = own_offset(stamp).or(common_offset).ok_or_else(|| {
            let remedy = &format!(
                "give the offset from UTC with {}, or put it into the column's name, \
                 as in `time (UTC+8)`",
                options.spelling.of("utc_offset")
            );
            fault(row, "the file is in a local time, and this row does not give its offset", remedy)
        })?;
        let clock = stamp.clock.map(|clock| clock.since_midnight).unwrap_or_default();
        Ok(date.and_time(NaiveTime::MIN).and_utc() + clock - TimeDelta::seconds(offset.into()))
    };
    stamps.iter().enumerate().map(convert).collect()
}

/// The order that was stated, or else the one that some date of the column proves.
fn date_order(
    sheet: &Sheet,
    stamps: &[Stamp],
    options: &SeriesOptions,
) -> Result<DateOrder, Fault> {
    let dates = stamps.iter().map(|stamp| stamp.date).zip(sheet.lines());
    let mut open = dates.filter(|(date, _)| !date.ordered);
    if let Some(order) = options.date_order {
        return Ok(order);
    }
    // In 20/01/30, 20/01/31 the supposed year changes faster than the supposed day.
    let changes = |part: fn(Date) -> u32| {
        stamps.windows(2).filter(|pair| part(pair[0].date) != part(pair[1].date)).count()
    };
    if let Some((_, &line)) = open.clone().find(|(date, _)| date.year <= 31)
        && changes(|date| date.year) > changes(|date| date.pair[0])
    {
        return Err(sheet.file.fault(line, "these dates may start with the year", ISO_REMEDY));
    }
    let proven = open.clone().find_map(|(date, _)| match date.pair {
        [first, _] if first > 12 => Some(DateOrder::DayFirst),
        [_, second] if second > 12 => Some(DateOrder::MonthFirst),
        _ => None,
    });
    match (proven, open.find(|(date, _)| date.pair[0] != date.pair[1])) {
        (None, Some((Date { pair: [first, second], .. }, &line))) => Err(sheet.file.fault(
            line,
            format!(
                "this date is ambiguous: it could be day {first} of month {second} or day \
                 {second} of month {first}, and no other row settles it"
            ),
            format!(
                "give the date order as `day-first` or `month-first` with {}, or {ISO_REMEDY}",
                options.spelling.of("date_order")
            ),
        )),
        _ => Ok(proven.unwrap_or(DateOrder::DayFirst)),
    }
}
