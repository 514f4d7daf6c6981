//! The spellings of one date and time.

use chrono::{Month, TimeDelta, Weekday};

/// A date whose meaning may depend on the rest of its column.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Stamp {
    pub date: Date,
    pub clock: Option<Clock>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Date {
    /// Below 100 if written with two digits.
    pub year: u32,
    /// Month and day if `ordered`, and otherwise the two numbers as written.
    pub pair: [u32; 2],
    pub ordered: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Clock {
    pub since_midnight: TimeDelta,
    /// Seconds east of Greenwich.
    pub offset: Option<i32>,
}

impl Stamp {
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim_start_matches('\'').to_ascii_lowercase();
        if let Some(stamp) = Self::compact(&text) {
            return Some(stamp);
        }
        let Some(colon) = text.find(':') else {
            return Some(Self { date: Date::parse(&text)?, clock: None });
        };
        let date = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
        let clock = Clock::parse(&text[date.len()..])?;
        Some(Self { date: Date::parse(date.trim_end_matches('t'))?, clock: Some(clock) })
    }

    /// `20200131`, `2020013123`, `202001312359` or `20200131T235959Z`.
    fn compact(text: &str) -> Option<Self> {
        let part = |from, to| digits(text.get(from..to)?);
        let (year, month, day) = (part(0, 4)?, part(4, 6)?, part(6, 8)?);
        // The limits keep other long numbers, such as Unix times, from passing for dates.
        if !(1800..2200).contains(&year) || month > 12 || day > 31 {
            return None;
        }
        let clock = match text[8..].trim_start_matches(['t', ' ', '_']) {
            "" => None,
            clock => Some(Clock::parse(clock).or_else(|| Clock::compact(clock))?),
        };
        Some(Self { date: Date { year, pair: [month, day], ordered: true }, clock })
    }
}

impl Date {
    fn parse(text: &str) -> Option<Self> {
        let is_filler =
            |field: &&str| ["", "at"].contains(field) || field.parse::<Weekday>().is_ok();
        let fields: Vec<_> =
            text.split(['-', '/', '.', ',', ' ', '_']).filter(|field| !is_filler(field)).collect();
        let [first, second, third] = fields[..] else { return None };
        let named = |field: &str| {
            let field = if field == "sept" { "sep" } else { field };
            Some(field.parse::<Month>().ok()?.number_from_month())
        };
        let day = |field: &str| {
            let bare = ["st", "nd", "rd", "th"].iter().find_map(|end| field.strip_suffix(end));
            digits(bare.unwrap_or(field)).filter(|&day| day < 100)
        };
        let year = |field: &str| {
            digits(field).filter(|&year| field.len() == 2 || field.len() == 4 && year >= 1000)
        };
        let (year, pair, ordered) = match (named(first), named(second)) {
            (Some(month), _) => (year(third)?, [month, day(second)?], true),
            (_, month) if first.len() == 4 && digits(first).is_some() => {
                (year(first)?, [month.or(day(second))?, day(third)?], true)
            }
            (_, Some(month)) => (year(third)?, [month, day(first)?], true),
            (None, None) => (year(third)?, [day(first)?, day(second)?], false),
        };
        Some(Self { year, pair, ordered })
    }
}

impl Clock {
    /// `23:59`, `11:59:30.5 PM` or `23:59+08:00`. The end of a day may be `24:00`.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.to_ascii_lowercase();
        let end = text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c));
        let (numbers, rest) = text.split_at(end.unwrap_or(text.len()));
        let mut numbers = numbers.splitn(3, ':');
        let (hour, minute) = (digits(numbers.next()?)?, digits(numbers.next()?)?);
        let second: f64 = numbers.next().map_or(Some(0.0), |s| s.replace(',', ".").parse().ok())?;

        let rest = rest.trim();
        let half = [("am", 0), ("a.m.", 0), ("pm", 12), ("p.m.", 12)]
            .into_iter()
            .find_map(|(mark, hours)| Some((hours, rest.strip_prefix(mark)?.trim())));
        let (hour, zone) = match half {
            Some((hours, zone)) if (1..=12).contains(&hour) => (hour % 12 + hours, zone),
            Some(_) => return None,
            None => (hour, rest),
        };
        let is_valid = hour < 24 && minute < 60 && second < 60.0;
        if !is_valid && (hour, minute, second) != (24, 0, 0.0) {
            return None;
        }
        let since_midnight = TimeDelta::minutes((60 * hour + minute).into())
            + TimeDelta::microseconds((1e6 * second).round() as i64);
        let offset = if zone.is_empty() { None } else { Some(offset(zone)?) };
        Some(Self { since_midnight, offset })
    }

    fn compact(text: &str) -> Option<Self> {
        let length = text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len());
        let (all, zone) = (format!("{:0<6}", &text[..length]), &text[length..]);
        let spelled = format!("{}:{}:{}{zone}", &all[..2], &all[2..4], &all[4..]);
        Self::parse(&spelled).filter(|_| [2, 4, 6].contains(&length) && !zone.starts_with('.'))
    }
}

/// Seconds east of Greenwich, from `z`, `utc`, `+08:00`, `-0330` or `gmt+8`.
pub(super) fn offset(text: &str) -> Option<i32> {
    let text = ["z", "utc", "gmt"].iter().find_map(|utc| text.strip_prefix(utc)).unwrap_or(text);
    if text.is_empty() {
        return Some(0);
    }
    let sign = if text.trim().starts_with('-') { -1 } else { 1 };
    let size = text.trim().strip_prefix(['+', '-'])?.trim();
    let (hours, minutes) = match size.split_once(':') {
        Some(parts) => parts,
        None if size.len() == 4 => size.split_at_checked(2)?,
        None => (size, "0"),
    };
    let (hours, minutes) = (digits(hours)?, digits(minutes)?);
    (hours <= 14 && minutes < 60).then(|| sign * (3600 * hours + 60 * minutes) as i32)
}

fn digits(text: &str) -> Option<u32> {
    text.parse().ok().filter(|_| !text.starts_with('+'))
}
