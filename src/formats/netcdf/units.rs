//! The `units` attribute, in the spellings that data centres use.

use super::Reader;
use crate::Result;

/// What a variable measures. Values are converted to SI units, and angles to degrees.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Measure {
    Length,
    Speed,
    /// Speed times depth.
    Transport,
    /// Volume per second.
    Discharge,
    Pressure,
    Angle,
}

impl Measure {
    /// The size of a unit, or `None` if it is not a known unit of this measure.
    pub fn size_of(self, units: &str) -> Option<f64> {
        // Without blanks and signs, `m s**-1`, `m.s^-1` and `m s-1` are all `ms-1`.
        let kept = |c: &char| c.is_alphanumeric() || matches!(c, '/' | '-' | '°');
        let word: String = units.to_lowercase().chars().filter(kept).collect();
        match (self, word.as_str()) {
            (Self::Length, _) => length(&word),
            (Self::Speed, "knot" | "knots" | "kn" | "kt" | "kts") => Some(1852.0 / 3600.0),
            (Self::Speed, "km/h" | "kmh" | "kph" | "kmh-1") => Some(1.0 / 3.6),
            (Self::Speed, "mph") => Some(0.447_04),
            (Self::Speed, _) => length(per_second(&word)?),
            (Self::Transport, _) => {
                Some(length(per_second(&word)?.strip_suffix(['2', '²'])?)?.powi(2))
            }
            (Self::Discharge, "cumec" | "cumecs" | "cms" | "m3s") => Some(1.0),
            (Self::Discharge, "cfs" | "cusec" | "cusecs") => Some(0.3048_f64.powi(3)),
            (Self::Discharge, "l/s" | "ls-1") => Some(0.001),
            (Self::Discharge, _) => {
                Some(length(per_second(&word)?.strip_suffix(['3', '³'])?)?.powi(3))
            }
            (Self::Pressure, "pa" | "pascal" | "pascals" | "n/m2" | "nm-2") => Some(1.0),
            (Self::Pressure, "hpa" | "hectopascal" | "hectopascals") => Some(100.0),
            (Self::Pressure, "mb" | "mbar" | "millibar" | "millibars") => Some(100.0),
            (Self::Pressure, "kpa") => Some(1000.0),
            (Self::Angle, "rad" | "radian" | "radians") => Some(1_f64.to_degrees()),
            (Self::Angle, _) => (word.starts_with("deg") || word == "°").then_some(1.0),
            (Self::Pressure, _) => None,
        }
    }

    pub fn examples(self) -> &'static str {
        match self {
            Self::Length => "`m`, `cm`, `mm` or `ft`",
            Self::Speed => "`m s-1`, `cm s-1` or `knots`",
            Self::Transport => "`m2 s-1` or `cm2 s-1`",
            Self::Discharge => "`m3/s`, `l/s` or `cfs`",
            Self::Pressure => "`Pa`, `hPa` or `mbar`",
            Self::Angle => "`degrees` or `radians`",
        }
    }
}

fn length(word: &str) -> Option<f64> {
    match word.trim_end_matches('s').replace("metre", "meter").as_str() {
        "m" | "meter" => Some(1.0),
        "cm" | "centimeter" => Some(0.01),
        "mm" | "millimeter" => Some(0.001),
        "km" | "kilometer" => Some(1000.0),
        "ft" | "foot" | "feet" => Some(0.3048),
        _ => None,
    }
}

fn per_second(word: &str) -> Option<&str> {
    let endings = ["/s", "/sec", "/second", "persecond", "second-1", "sec-1", "s-1"];
    endings.iter().find_map(|ending| word.strip_suffix(ending))
}

impl Reader {
    /// A variable's text attribute, trimmed and in lower case. Empty if there is none.
    pub fn keyword(&self, variable: &str, attribute: &str) -> String {
        let text = self.text_attribute(Some(variable), attribute).unwrap_or_default();
        text.trim_matches([' ', '\0']).to_lowercase()
    }

    /// The size of a variable's unit. `unstated` stands in where the file gives none.
    pub fn unit(&self, variable: &str, measure: Measure, unstated: Option<f64>) -> Result<f64> {
        let units = self.keyword(variable, "units");
        let (size, problem) = match units.as_str() {
            "" => (unstated, format!("`{variable}` does not state its unit")),
            _ => (measure.size_of(&units), format!("`{variable}` has the unknown unit `{units}`")),
        };
        size.ok_or_else(|| {
            let remedy = format!("give it a `units` attribute such as {}", measure.examples());
            self.fault(problem, &remedy)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Measure::*;

    #[test]
    fn spellings_are_known_only_for_their_own_measure() {
        for (measure, units, size) in [
            (Length, "Metres", 1.0),
            (Length, "millimeter", 0.001),
            (Speed, "m s**-1", 1.0),
            (Speed, "meter second-1", 1.0),
            (Speed, "cm/s", 0.01),
            (Transport, "centimeter^2/sec", 1e-4),
            (Transport, "m2 s-1", 1.0),
            (Discharge, "m³/s", 1.0),
            (Pressure, "hPa", 100.0),
            (Angle, "degree GMT", 1.0),
        ] {
            for other in [Length, Speed, Transport, Discharge, Pressure, Angle] {
                assert_eq!(other.size_of(units), (other == measure).then_some(size), "{units}");
            }
        }
    }
}
