//! Tidal constituents, and where each stands at a given time.
//!
//! A constituent of amplitude A and Greenwich phase lag G raises the sea by f·A·cos(V + u − G).
//! The argument V and the nodal corrections f and u follow Schureman (1958), as those of NOAA's
//! published constants and of the FES atlases do.

mod catalogue;
mod constants;
mod nodal;
mod sky;
#[cfg(test)]
mod tests;

use std::fmt;

use serde::{Serialize, Serializer};

use self::catalogue::{CATALOGUE, Entry};
pub(crate) use self::constants::{Constant, Constants, predict};
pub(crate) use self::sky::Sky;
use crate::Fault;

/// One wave of the catalogue. The more important of two compares as the lesser.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Constituent(u8);

impl Constituent {
    /// Every constituent, in order of importance.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..=u8::MAX).take(CATALOGUE.len()).map(Self)
    }

    /// Finds a constituent by its name or an alias, in upper or lower case.
    pub fn named(name: &str) -> Result<Self, Fault> {
        let name = name.trim();
        let wanted = name.to_uppercase();
        Self::all().find(|wave| wave.spellings().any(|known| known == wanted)).ok_or_else(|| {
            // A zero is easily typed for the letter O, and no name starts with one.
            let wanted = wanted.replace('0', "O");
            let distance = |wave: &Self| {
                wave.spellings().map(|known| strsim::damerau_levenshtein(known, &wanted)).min()
            };
            let nearest = Self::all().min_by_key(distance).map_or("", Self::name);
            Fault::new(
                format!(
                    "`{name:.40}` is not a known tidal constituent; the nearest is `{nearest}`"
                ),
                "correct the name, or leave this constituent out",
            )
        })
    }

    /// At least one, and each only once.
    pub fn list(names: &[impl AsRef<str>]) -> Result<Vec<Self>, Fault> {
        let mut list: Vec<Self> = Vec::new();
        for name in names {
            let wave = Self::named(name.as_ref())?;
            if list.contains(&wave) {
                return Err(Fault::new(format!("{} is listed twice", wave.name()), "keep one"));
            }
            list.push(wave);
        }
        if list.is_empty() {
            return Err(Fault::new("no constituent is listed", "list some, such as M2 and K1"));
        }
        Ok(list)
    }

    pub fn name(self) -> &'static str {
        self.spellings().next().unwrap_or_default()
    }

    /// The rate of V in rad/s.
    pub fn frequency(self) -> f64 {
        sky::frequency(&self.entry().terms)
    }

    /// Cycles in a lunar day, roughly: 0 for long-period waves, 1 for diurnal ones, and so on.
    pub fn species(self) -> usize {
        usize::from(self.entry().terms.multiples[0].unsigned_abs())
    }

    /// C in the equilibrium tide f·C·L(φ)·cos(V + u + mλ) of species m, in metres, where L is
    /// 1.5 cos²φ − 1, sin 2φ or cos²φ. It is always positive: signs are part of V.
    ///
    /// Compound, radiational and third-degree waves have no such term.
    pub fn equilibrium_amplitude(self) -> Option<f64> {
        self.entry().amplitude
    }

    /// 1 + k − h, the share of the equilibrium tide that the yielding of the solid Earth leaves.
    pub fn earth_tide_factor(self) -> f64 {
        self.entry().earth_tide_factor
    }

    fn spellings(self) -> impl Iterator<Item = &'static str> {
        self.entry().names.split(' ')
    }

    fn entry(self) -> &'static Entry {
        &CATALOGUE[usize::from(self.0)]
    }
}

impl fmt::Debug for Constituent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl Serialize for Constituent {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}
