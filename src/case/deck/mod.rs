//! Translates an ADCIRC deck into settings, and refuses by name whatever has no translation.

mod attributes;
mod fluxes;
mod hot_start;
mod model;
mod namelists;
mod output;
mod tides;
mod weather;

pub(super) use attributes::ATTRIBUTES;

use std::rc::Rc;

use super::document::Document;
use super::inputs::Inputs;
use super::origins::Origins;
use super::settings::Settings;
use crate::formats::adcirc::fort14::MeshFile;
use crate::formats::adcirc::fort15::{self, Control};
use crate::formats::text::TextFile;
use crate::{Error, Fault, Result};

/// A translation under way.
struct Deck<'a> {
    control: &'a Control,
    file: Rc<TextFile>,
    mesh: &'a MeshFile,
    inputs: &'a mut Inputs,
    settings: Settings,
    origins: Origins,
    faults: Vec<Fault>,
}

pub(super) fn translate(inputs: &mut Inputs) -> Result<Document> {
    for name in ["fort.15", "fort.14"] {
        if !inputs.path(name).exists() {
            let remedy =
                "name a TOML case, or a folder that holds an ADCIRC deck's fort.14 and fort.15";
            return Err(Fault::new("there is no such file", remedy)
                .in_file(&inputs.path(name))
                .into());
        }
    }
    let (mesh_path, mesh) = inputs.take_mesh("fort.14")?;
    let file = inputs.text("fort.15")?;
    let control = fort15::read(&file, &mesh.mesh.boundaries)?;
    let origins = Origins::new(file.path());
    let mut deck = Deck {
        control: &control,
        file,
        mesh: &mesh,
        inputs,
        settings: Settings::default(),
        origins,
        faults: Vec::new(),
    };

    let parts = [
        Deck::coordinates,
        Deck::hot_start,
        Deck::time,
        Deck::physics,
        Deck::scheme,
        Deck::boundaries,
        Deck::fluxes,
        Deck::weirs,
        Deck::weather,
        Deck::potential,
        Deck::attributes,
        Deck::namelists,
        Deck::output,
    ];
    for part in parts {
        match part(&mut deck) {
            Err(Error::Input(faults)) => deck.faults.extend(faults),
            other => other?,
        }
    }
    let Deck { settings, origins, faults, .. } = deck;
    if !faults.is_empty() {
        return Err(Error::Input(faults));
    }
    inputs.mesh = Some((mesh_path, mesh));
    let table = toml::Table::try_from(settings).map_err(|error| {
        Fault::new(format!("the deck cannot be expressed as a case: {error}"), "check its numbers")
            .in_file(&inputs.path("fort.15"))
    })?;
    Ok(Document { table, origins })
}

impl Deck<'_> {
    /// A fault at the line of one of ADCIRC's parameters.
    fn fault(&self, name: &str, problem: impl Into<String>, remedy: impl Into<String>) -> Fault {
        match self.control.line_of(name) {
            Some(line) => self.file.fault(line, problem, remedy),
            None => Fault::new(problem, remedy).in_file(self.file.path()),
        }
    }

    fn refuse(&mut self, name: &str, problem: impl Into<String>, remedy: impl Into<String>) {
        self.faults.push(self.fault(name, problem, remedy));
    }

    fn warn(&mut self, name: &str, problem: impl Into<String>, remedy: impl Into<String>) {
        self.inputs.warnings.push(self.fault(name, problem, remedy));
    }

    /// Notes which of ADCIRC's parameters each key came from.
    fn trace(&mut self, keys_and_names: &[(&str, &str)]) {
        for (key, name) in keys_and_names {
            if let Some(line) = self.control.line_of(name) {
                self.origins.record(key, Some(name), &self.file, line);
            }
        }
    }

    /// A parameter that is 0 or 1.
    fn switch(&mut self, name: &str, value: i64) -> bool {
        if !matches!(value, 0 | 1) {
            self.refuse(
                name,
                format!("{name} = {value} is not an option"),
                format!("set {name} to 0 or 1"),
            );
        }
        value == 1
    }

    /// Makes sure that a file which a parameter calls for is there.
    fn require(&self, file_name: &str, name: &str, reason: &str) -> Result<()> {
        if self.inputs.path(file_name).exists() {
            return Ok(());
        }
        let problem = format!("{reason} calls for {file_name}, but the deck has no such file");
        Err(self.fault(name, problem, format!("put {file_name} beside this file")).into())
    }
}
