//! Finds the files of an atlas, and keeps out the load tides that look just like them.

use std::fs;
use std::path::{Path, PathBuf};

use super::Atlas;
use super::layouts::{Component, Source};
use crate::formats::netcdf::Reader;
use crate::{Error, Fault, Result};

/// Enough for `fes2022b/ocean_tide/m2_fes2022.nc`, and an end to any loop of links.
const FOLDER_LEVELS: usize = 3;

pub(super) fn survey(path: &Path) -> Result<Atlas> {
    let mut atlas = Atlas { path: path.to_owned(), sources: Vec::new(), grid: None };
    let mut load_tides = false;
    let files = if path.is_dir() { netcdf_files(path, FOLDER_LEVELS)? } else { vec![path.into()] };
    for name in files {
        let file = Reader::open_input(&name)?;
        let sources = Source::all_in(&file)?;
        if is_load_tide(&file, path, &sources) {
            load_tides = true;
            continue;
        }
        if file.has("hz") && file.has("lon_z") {
            if let Some(other) = &atlas.grid {
                return Err(twice("TPXO's grid", other, &file));
            }
            atlas.grid = Some(name);
        }
        for source in sources {
            let (wave, component) = (&source.wave, source.component);
            if let Some(other) = atlas.sources.iter().find(|other| other.holds(wave, component)) {
                return Err(twice(&format!("the {component} of {wave}"), &other.path, &file));
            }
            atlas.sources.push(source);
        }
    }
    if atlas.sources.iter().any(|source| source.component == Component::Elevation) {
        return Ok(atlas);
    }
    let fault = if load_tides {
        Fault::new(
            "by its name, folder or title, this is a load tide: the bending of the sea floor",
            "give the ocean tide, such as the folder `ocean_tide`; if this is it, rename it",
        )
    } else {
        Fault::new(
            "found no tidal elevations in the layout of TPXO, FES, EOT20, GOT or HAMTIDE",
            "give the unpacked `.nc` files of the atlas on its regular grid, or their folder",
        )
    };
    Err(fault.in_file(path).into())
}

fn twice(what: &str, other: &Path, file: &Reader) -> Error {
    let problem = format!("{what} is both in this file and in {}", other.display());
    file.fault(problem, "give a folder that holds one version of one atlas")
}

fn netcdf_files(folder: &Path, levels: usize) -> Result<Vec<PathBuf>> {
    let listing = fs::read_dir(folder).and_then(|all| all.map(|entry| Ok(entry?.path())).collect());
    let mut entries: Vec<PathBuf> = listing.map_err(Error::io("read", folder))?;
    entries.sort();
    let mut files = Vec::new();
    for entry in entries {
        // macOS leaves a `._m2.nc` beside each `m2.nc` in an archive.
        if entry.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")) {
            continue;
        }
        let extension = entry.extension().unwrap_or_default().to_ascii_lowercase();
        if !entry.is_dir() {
            files.extend((extension == "nc" || extension == "nc4").then_some(entry));
        } else if levels > 1 {
            files.extend(netcdf_files(&entry, levels - 1)?);
        }
    }
    Ok(files)
}

/// FES gives both tides the same file names and variables, so the folders count too: those below
/// `root`, and the one that holds the file, however a link or a relative path may hide it. Folders
/// further up may be called anything but a load tide outright.
fn is_load_tide(file: &Reader, root: &Path, sources: &[Source]) -> bool {
    let path = file.path();
    let resolved = fs::canonicalize(path).unwrap_or_default();
    let nearest = [path, &resolved].into_iter().flat_map(|path| path.iter().rev().take(2));
    let names = nearest.chain(path.strip_prefix(root).into_iter().flatten());
    let titles = ["title", "Title"].map(|name| file.text_attribute(None, name));
    let outright = resolved.to_string_lossy().to_lowercase().replace(['_', '-', ' '], "");
    outright.replace("download", "").contains("loadtide")
        || names
            .map(|name| name.to_string_lossy().into_owned())
            .chain(titles.into_iter().flatten())
            .chain(sources.iter().map(|source| file.keyword(source.variables[0], "long_name")))
            .any(|text| speaks_of_load(&text))
}

fn speaks_of_load(text: &str) -> bool {
    let text = text.to_lowercase().replace("download", "").replace("upload", "");
    text.contains("load") || text.contains("radial")
}
