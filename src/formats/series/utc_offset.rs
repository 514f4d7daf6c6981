//! The time zone that a user states for a file.

use std::fmt;
use std::str::FromStr;

use chrono::FixedOffset;

use super::stamp;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct UtcOffset(pub FixedOffset);

/// From `+08:00`, `UTC-5` or a number of hours.
impl FromStr for UtcOffset {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim().to_lowercase();
        let hours = text.parse::<f64>().ok().filter(|hours| hours.abs() <= 14.0);
        let seconds = stamp::offset(&text).or(hours.map(|hours| (hours * 3600.0).round() as i32));
        seconds.and_then(FixedOffset::east_opt).map(Self).ok_or_else(|| {
            format!("found `{text:.40}`, expected an offset from UTC such as \"+08:00\" or -5")
        })
    }
}

impl fmt::Display for UtcOffset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
