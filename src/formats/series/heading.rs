//! What the name of a column says: its unit, and for times their kind and zone.

use super::stamp::{self, Stamp};

/// A column's name, followed in brackets by its cell in a row of units.
pub(super) struct Heading {
    name: String,
    text: String,
    /// In lower case.
    words: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Zone {
    Unstated,
    /// Seconds east of Greenwich.
    Offset(i32),
    /// Local time, or an abbreviation, of which most have several meanings.
    Local,
}

/// Whether a row holds only words, as the row of units in an ERDDAP or data-logger file does.
pub(super) fn are_units<S: AsRef<str>>(cells: &[S]) -> bool {
    let is_datum = |cell: &str| {
        cell.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit())
            || Stamp::parse(cell).is_some()
    };
    let is_sentence = |cell: &str| cell.split(' ').count() > 4;
    !cells.iter().any(|cell| is_datum(cell.as_ref()) || is_sentence(cell.as_ref()))
}

impl Heading {
    pub fn new(name: &str, unit: &str) -> Self {
        let name = &name.replace('（', "(").replace('）', ")");
        let unit = unit.trim_matches(['(', ')', '[', ']']);
        let is_complete = unit.is_empty() || name.ends_with([')', ']']);
        let text = if is_complete { name.to_owned() } else { format!("{name} ({unit})") };
        let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        Self { name: name.to_owned(), words: words.map(str::to_lowercase).collect(), text }
    }

    fn has(&self, words: &[&str]) -> bool {
        self.words.iter().any(|word| words.contains(&word.as_str()))
    }

    pub fn unit(&self) -> Option<&str> {
        let (_, bracketed) = self.text.rsplit_once(['(', '['])?;
        Some(bracketed.split([')', ']']).next()?.trim())
    }

    /// Whether `name` is this column's, with or without the unit.
    pub fn answers_to(&self, name: &str) -> bool {
        let bare = self.name.split(['(', '[']).next().unwrap_or_default();
        let folded = crate::formats::table::folded;
        [&self.name, &self.text, bare].into_iter().any(|own| folded(own) == folded(name))
    }

    pub fn names_time(&self) -> bool {
        const WORDS: [&str; 7] = ["time", "date", "datetime", "timestamp", "elapsed", "utc", "gmt"];
        self.has(&WORDS) || self.seconds_per_unit().is_some() || self.text.eq_ignore_ascii_case("t")
    }

    /// Whether this is a part of a date spread over several columns.
    pub fn names_part_of_date(&self) -> bool {
        self.words.len() == 1 && self.has(&["year", "yyyy", "yy", "yr", "month"])
    }

    /// For `time (s)`, `t_min` or `hours`, but not for `period (s)`, `speed (m/s)` or a lone `h`.
    pub fn seconds_per_unit(&self) -> Option<f64> {
        const UNITS: [(&[&str], f64); 4] = [
            (&["s", "sec", "secs", "second", "seconds"], 1.0),
            (&["min", "mins", "minute", "minutes"], 60.0),
            (&["h", "hr", "hrs", "hour", "hours"], 3600.0),
            (&["d", "day", "days"], 86_400.0),
        ];
        const LEADS: [&str; 7] = ["time", "t", "elapsed", "model", "simulation", "run", "in"];
        let words = self.words.split(|word| word == "since").next()?;
        let (unit, leads) = words.split_last()?;
        let (_, seconds) = UNITS.iter().find(|(names, _)| names.contains(&unit.as_str()))?;
        let is_lead = |word: &String| LEADS.contains(&word.as_str());
        let is_clear = !leads.is_empty() || !["s", "h", "d", "min"].contains(&unit.as_str());
        (is_clear && leads.iter().all(is_lead)).then_some(*seconds)
    }

    /// The date in `hours since 2020-01-01`.
    pub fn origin(&self) -> Option<Stamp> {
        let start = self.text.to_ascii_lowercase().find("since")? + "since".len();
        Stamp::parse(self.text[start..].trim_matches([' ', '_', ')', ']']))
    }

    pub fn zone(&self) -> Zone {
        let text = self.text.to_ascii_lowercase();
        if let Some(start) = text.find("utc").or(text.find("gmt")) {
            let rest = text[start + 3..].split([')', ']']).next().unwrap_or_default().trim();
            let is_shifted = rest.starts_with(['+', '-']) && rest.contains(char::is_numeric);
            let offset = if is_shifted { stamp::offset(rest) } else { Some(0) };
            return offset.map_or(Zone::Local, Zone::Offset);
        }
        let is_abbreviation = |word: &String| {
            (3..=4).contains(&word.len()) && (word.ends_with("st") || word.ends_with("dt"))
        };
        let is_local =
            self.has(&["local", "localtime", "lt", "cet", "eet", "mez", "mesz", "hkt", "sgt"])
                || self.words.iter().any(is_abbreviation);
        if is_local { Zone::Local } else { Zone::Unstated }
    }
}
