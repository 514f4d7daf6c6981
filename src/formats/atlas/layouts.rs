//! Tells from a file's variables which layout it has, and which waves it holds.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::Result;
use crate::formats::netcdf::Reader;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Component {
    Elevation,
    East,
    North,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// Amplitude A and phase lag G.
    Polar,
    /// A cos G and −A sin G, on a C grid, with transports in place of velocities.
    Tpxo,
}

const LAYOUTS: [([&str; 2], Form, Component); 10] = [
    (["hRe", "hIm"], Form::Tpxo, Component::Elevation),
    // TPXO with all waves in one file.
    (["URe", "UIm"], Form::Tpxo, Component::East),
    (["VRe", "VIm"], Form::Tpxo, Component::North),
    // TPXO with a file for each wave.
    (["uRe", "uIm"], Form::Tpxo, Component::East),
    (["vRe", "vIm"], Form::Tpxo, Component::North),
    // FES2014, FES2022, EOT20 and GOT.
    (["amplitude", "phase"], Form::Polar, Component::Elevation),
    (["Ua", "Ug"], Form::Polar, Component::East),
    (["Va", "Vg"], Form::Polar, Component::North),
    // FES2012.
    (["Ha", "Hg"], Form::Polar, Component::Elevation),
    // HAMTIDE.
    (["AMPL", "PHAS"], Form::Polar, Component::Elevation),
];

/// Words in a file's name that come with the wave's name, but are not it.
const MODEL_WORDS: [&str; 6] = ["fes", "eot", "got", "hamtide", "ocean", "tide"];

/// Where one component of one wave is stored.
#[derive(Debug, Clone)]
pub(super) struct Source {
    pub wave: String,
    pub component: Component,
    pub path: PathBuf,
    pub variables: [&'static str; 2],
    pub form: Form,
    /// The dimension along which a file holds several waves, and this one's index.
    pub layer: Option<(String, usize)>,
}

impl Source {
    /// All that a file holds. Nothing, if its layout is not that of an atlas.
    pub fn all_in(file: &Reader) -> Result<Vec<Self>> {
        let mut sources = Vec::new();
        for (variables, form, component) in LAYOUTS {
            if !variables.iter().all(|name| file.has(name)) {
                continue;
            }
            let waves = wave_names(file, form)?;
            let dimension = match file.dimensions(variables[0])?[..] {
                [(name, length), _, _] if length == waves.len() => Some(name),
                _ if waves.len() == 1 => None,
                _ => {
                    let problem = format!("`con` does not name the waves of `{}`", variables[0]);
                    return Err(file.fault(problem, "use the file as it was published"));
                }
            };
            sources.extend(waves.into_iter().enumerate().map(|(index, wave)| {
                let layer = dimension.map(|name| (name.to_owned(), index));
                Self { wave, component, path: file.path().to_owned(), variables, form, layer }
            }));
        }
        Ok(sources)
    }

    pub fn holds(&self, wave: &str, component: Component) -> bool {
        self.component == component && self.wave.eq_ignore_ascii_case(wave)
    }

    pub fn is_transport(&self) -> bool {
        self.form == Form::Tpxo && self.component != Component::Elevation
    }
}

fn wave_names(file: &Reader, form: Form) -> Result<Vec<String>> {
    let names = match (form, file.text_attribute(None, "Constituent")) {
        (Form::Tpxo, _) => file.read_strings("con")?,
        (Form::Polar, Some(name)) => vec![name],
        (Form::Polar, None) => Vec::from_iter(wave_in_name(file.path())),
    };
    let names: Vec<_> =
        names.iter().map(|name| name.trim_matches([' ', '\0']).to_owned()).collect();
    if names.is_empty() || names.iter().any(String::is_empty) {
        let remedy = "give the file the name under which it was published, such as `m2.nc`";
        return Err(file.fault("cannot tell which wave this file holds", remedy));
    }
    Ok(names)
}

fn wave_in_name(path: &Path) -> Option<String> {
    let stem = path.file_stem()?.to_string_lossy();
    let is_wave = |word: &&str| {
        word.contains(char::is_alphabetic)
            && !MODEL_WORDS.iter().any(|model| word.to_lowercase().starts_with(model))
    };
    stem.split(|c: char| !c.is_alphanumeric()).find(is_wave).map(str::to_owned)
}

impl fmt::Display for Component {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Elevation => "elevation",
            Self::East => "eastward current",
            Self::North => "northward current",
        })
    }
}
