//! Lengths of time and dates, as people write them.

use std::fmt;

use chrono::{DateTime, NaiveDate, NaiveDateTime};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::formats::series::UtcOffset;

/// A length of time: a number of seconds, or text such as `"1 h 30 min"`.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
pub(crate) struct Seconds(pub f64);

/// Spellings, the one that is written first, and their length.
const UNITS: [(&[&str], f64); 4] = [
    (&["d", "day", "days"], 86_400.0),
    (&["h", "hr", "hrs", "hour", "hours"], 3600.0),
    (&["min", "mins", "minute", "minutes"], 60.0),
    (&["s", "sec", "secs", "second", "seconds"], 1.0),
];

impl Seconds {
    pub fn from_days(days: f64) -> Self {
        Self(days * 86_400.0)
    }

    pub fn parse(text: &str) -> Result<Self, String> {
        let seconds = text.trim().parse().ok().or_else(|| Self::sum_of_parts(text.trim()));
        seconds.filter(|seconds: &f64| seconds.is_finite()).map(Self).ok_or_else(|| {
            format!("found `{text:.40}`, expected a length of time such as 30, \"5 min\", \"1.5 h\" or \"30 d\"")
        })
    }

    fn sum_of_parts(text: &str) -> Option<f64> {
        let (sign, mut rest) = text.strip_prefix('-').map_or((1.0, text), |rest| (-1.0, rest));
        let mut sum = None;
        while !rest.is_empty() {
            let (number, after) =
                rest.split_at(rest.find(|c: char| !c.is_ascii_digit() && c != '.')?);
            let after = after.trim_start();
            let (unit, after) =
                after.split_at(after.find(|c: char| !c.is_alphabetic()).unwrap_or(after.len()));
            let (_, length) =
                UNITS.iter().find(|(names, _)| names.contains(&unit.to_lowercase().as_str()))?;
            *sum.get_or_insert(0.0) += sign * number.parse::<f64>().ok()? * length;
            rest = after.trim_start();
        }
        sum
    }
}

/// In the largest unit of which it is a whole number, so that it reads back exactly.
impl fmt::Display for Seconds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let whole = UNITS.iter().find(|(_, length)| self.0 != 0.0 && self.0 % length == 0.0);
        let (names, length) = whole.unwrap_or(&UNITS[3]);
        write!(f, "{} {}", self.0 / length, names[0])
    }
}

impl Serialize for Seconds {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Any single TOML value as the text that a person would type for it.
pub(super) fn spelling<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    Ok(match toml::Value::deserialize(deserializer)? {
        toml::Value::String(text) => text,
        other => other.to_string(),
    })
}

pub(super) fn optional_spelling<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Option<String>, D::Error> {
    spelling(deserializer).map(Some)
}

impl<'de> Deserialize<'de> for Seconds {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::parse(&spelling(deserializer)?).map_err(D::Error::custom)
    }
}

/// A time step, or `None` for `"auto"`.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Step(pub Option<Seconds>);

impl Serialize for Step {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Some(step) => step.serialize(serializer),
            None => serializer.serialize_str("auto"),
        }
    }
}

impl<'de> Deserialize<'de> for Step {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match spelling(deserializer)?.as_str() {
            "auto" => Ok(Self(None)),
            text => Ok(Self(Some(
                Seconds::parse(text).map_err(|why| D::Error::custom(why + ", or \"auto\""))?,
            ))),
        }
    }
}

/// A time in UTC. One written without a zone is taken to be in UTC.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Date(pub NaiveDateTime);

impl Date {
    pub fn parse(text: &str) -> Result<Self, String> {
        let tidy = text.trim().trim_end_matches("UTC").trim_end().replacen(' ', "T", 1);
        let bare = tidy.trim_end_matches('Z');
        let zoned = ["%Y-%m-%dT%H:%M:%S%.f%:z", "%Y-%m-%dT%H:%M%:z"].iter().find_map(|format| {
            DateTime::parse_from_str(&tidy, format).ok().map(|date| date.naive_utc())
        });
        let plain = || {
            let formats = ["%Y-%m-%dT%H:%M:%S%.f", "%Y-%m-%dT%H:%M"];
            formats.iter().find_map(|format| NaiveDateTime::parse_from_str(bare, format).ok())
        };
        let day = || NaiveDate::parse_from_str(bare, "%Y-%m-%d").ok().map(NaiveDateTime::from);
        // A two-digit year would be read as one of the first century.
        let date = zoned.or_else(plain).or_else(day).filter(|_| tidy.find('-') == Some(4));
        date.map(Self).ok_or_else(|| {
            format!("found `{text:.40}`, expected a date such as 2024-03-01T00:00:00Z")
        })
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0.format("%Y-%m-%dT%H:%M:%S%.fZ"))
    }
}

impl Serialize for Date {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Date {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::parse(&spelling(deserializer)?).map_err(D::Error::custom)
    }
}

impl Serialize for UtcOffset {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for UtcOffset {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        spelling(deserializer)?.parse().map_err(D::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn lengths_of_time_are_read_in_any_unit_but_never_guessed() {
        for (text, seconds) in
            [("90", 90.0), ("1h30min", 5400.0), (" 1.5 Days ", 129_600.0), ("-2 d", -172_800.0)]
        {
            assert_eq!(Seconds::parse(text), Ok(Seconds(seconds)));
        }
        for text in ["", "5 m", "1 h 30", "nan", "1,5 h", "h"] {
            assert!(Seconds::parse(text).is_err(), "{text}");
        }
    }

    #[test]
    fn dates_are_turned_into_utc() {
        for text in [
            "2024-03-01T00:00:00Z",
            "2024-03-01",
            "2024-03-01 00:00 UTC",
            "2024-02-29T19:00:00-05:00",
        ] {
            assert_eq!(Date::parse(text).unwrap().to_string(), "2024-03-01T00:00:00Z");
        }
        assert!(Date::parse("01-03-24").is_err());
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(500))]
        #[test]
        fn a_written_length_reads_back_exactly(seconds in prop_oneof![-1e9..1e9, (0..10_000u32).prop_map(|n| f64::from(n * 60))]) {
            prop_assert_eq!(Seconds::parse(&Seconds(seconds).to_string()), Ok(Seconds(seconds)));
        }
    }
}
