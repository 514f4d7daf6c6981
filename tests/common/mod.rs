//! What the tests and the benchmark share: finding ADCIRC and its decks, and comparing with it.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use serde::Deserialize;

pub const AMPHIDROME: &str = env!("CARGO_BIN_EXE_amphidrome");

pub fn adcirc_binary() -> Result<PathBuf, String> {
    path_from("ADCIRC_BIN", "a serial ADCIRC executable", "")
}

/// The folder with a folder for each deck, and in each of those ADCIRC's output in `reference/`.
pub fn decks_folder() -> Result<PathBuf, String> {
    path_from("AMPHIDROME_DATA", "the folder that holds decks/", "decks")
}

fn path_from(variable: &str, meaning: &str, inner: &str) -> Result<PathBuf, String> {
    let value = env::var_os(variable).filter(|value| !value.is_empty());
    let mut path = PathBuf::from(value.ok_or(format!("set {variable} to {meaning}"))?);
    path.extend(Path::new(inner));
    fs::canonicalize(&path)
        .map_err(|error| format!("{variable} must name {meaning}, but {}: {error}", path.display()))
}

/// Copies a folder's own files, without their permissions: decks are often kept read-only.
pub fn copy_files(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    let entries = fs::read_dir(from).unwrap_or_else(|error| panic!("{}: {error}", from.display()));
    for path in entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()) {
        fs::write(to.join(path.file_name().unwrap()), fs::read(&path).unwrap()).unwrap();
    }
}

/// Copies a deck with the control file that its reference output was made with.
pub fn copy_reference_deck(deck: &Path, to: &Path) {
    copy_files(deck, to);
    let control = deck.join("reference/fort.15");
    if control.exists() {
        fs::write(to.join("fort.15"), fs::read(control).unwrap()).unwrap();
    }
}

/// Runs a command to its end, and returns its standard output.
pub fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let [text, complaints] = [&output.stdout, &output.stderr].map(|b| String::from_utf8_lossy(b));
    let ending = &text[text.rmatch_indices('\n').nth(20).map_or(0, |(at, _)| at)..];
    assert!(output.status.success(), "{command:?}: {}\n{ending}\n{complaints}", output.status);
    text.into_owned()
}

/// A row of `amphidrome compare --json`.
#[derive(Debug, Deserialize)]
pub struct Difference {
    pub quantity: String,
    pub constituent: Option<String>,
    /// `None` if there was nothing to count.
    pub rms: Option<f64>,
    #[serde(flatten)]
    pub rest: serde_json::Value,
}

pub fn differences(a: &Path, b: &Path) -> Vec<Difference> {
    let text = output_of(Command::new(AMPHIDROME).args(["compare", "--json"]).args([a, b]));
    let mut report: serde_json::Value = serde_json::from_str(&text).unwrap();
    serde_json::from_value(report["rows"].take()).unwrap()
}

/// Zeroes some stations in a folder's fort.61, 62, 51 and 52. Done on both sides, it takes them
/// out of a comparison.
pub fn blank_stations(folder: &Path, stations: &[usize]) {
    let is_listed = |word: &str| word.parse().is_ok_and(|station| stations.contains(&station));
    for name in ["fort.61", "fort.62", "fort.51", "fort.52"] {
        let Ok(text) = fs::read_to_string(folder.join(name)) else { continue };
        let mut lines: Vec<Vec<&str>> =
            text.lines().map(|line| line.split_whitespace().collect()).collect();
        if name.starts_with("fort.6") {
            for line in lines.iter_mut().skip(2).filter(|line| is_listed(line[0])) {
                line[1..].fill("0.0");
            }
        } else if let Some(waves) = lines.first().map(|line| line[0].parse::<usize>().unwrap()) {
            for block in lines[waves + 2..].chunks_mut(waves + 1).filter(|b| is_listed(b[0][0])) {
                block[1..].iter_mut().for_each(|line| line.fill("0.0"));
            }
        }
        let text: String = lines.iter().map(|line| line.join(" ") + "\n").collect();
        fs::write(folder.join(name), text).unwrap();
    }
}
