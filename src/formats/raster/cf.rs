//! A raster in a NetCDF file.

use super::{Raster, window_over};
use crate::Result;
use crate::formats::netcdf::{Gridded, Measure, Reader};
use crate::formats::rectilinear::Extent;

/// What GEBCO, ETOPO, GMT and GDAL call a height.
const HEIGHTS: [&str; 8] =
    ["elevation", "elev", "z", "band1", "topo", "topography", "altitude", "height"];
/// Parts of names under which files hold heights as well as depths.
const EITHER_SIGN: [&str; 2] = ["depth", "bathy"];

pub(super) fn read(
    file: &Reader,
    variable: Option<&str>,
    bounds: Extent,
    geographic: bool,
) -> Result<Raster> {
    let name = variable.map_or_else(|| find(file), Ok)?;
    if name.eq_ignore_ascii_case("tid") {
        let problem = "`tid` holds GEBCO's codes for the source of each cell, not elevations";
        return Err(
            file.fault(problem, "use the file of the same download without `tid` in its name")
        );
    }
    let grid = Gridded::new(file, name, [None; 2], geographic, &[])?;
    let scale = file.unit(name, Measure::Length, Some(1.0))? * upward_sign(file, name)?;
    let window = window_over(&grid.axes, bounds).map_err(|fault| fault.in_file(file.path()))?;
    let mut elevations = grid.read(file, window, &[])?;
    elevations.iter_mut().for_each(|value| *value *= scale);
    Ok(Raster { axes: grid.axes, window, elevations })
}

/// The only grid that is called like an elevation, or else the only grid.
fn find(file: &Reader) -> Result<&str> {
    let is_grid = |name: &&str| {
        file.dimensions(name).is_ok_and(|dimensions| dimensions.len() >= 2)
            && !file.keyword(name, "units").starts_with("degree")
            && !file.variables().any(|axis| file.keyword(axis, "bounds") == name.to_lowercase())
    };
    let grids: Vec<&str> = file.variables().filter(is_grid).collect();
    let is_likely = |name: &&str| {
        is_height(name) || mentions_depth(name) || sign_of_standard_name(file, name).is_some()
    };
    let likely: Vec<&str> = grids.iter().copied().filter(is_likely).collect();
    match (&likely[..], &grids[..]) {
        ([only], _) | (_, [only]) => Ok(only),
        _ => {
            let problem =
                format!("cannot tell which variable is the elevation: {}", file.contents());
            Err(file.fault(problem, "name the variable"))
        }
    }
}

fn is_height(name: &str) -> bool {
    HEIGHTS.contains(&name.to_lowercase().as_str())
}

fn mentions_depth(text: &str) -> bool {
    EITHER_SIGN.iter().any(|word| text.to_lowercase().contains(word))
}

fn sign_of_standard_name(file: &Reader, name: &str) -> Option<f64> {
    match file.keyword(name, "standard_name") {
        word if word.contains("depth") => Some(-1.0),
        word if word.starts_with("height") || word.ends_with("altitude") => Some(1.0),
        _ => None,
    }
}

fn upward_sign(file: &Reader, name: &str) -> Result<f64> {
    let doubtful = mentions_depth(name)
        || !is_height(name) && mentions_depth(&file.keyword(name, "long_name"));
    let sign = match file.keyword(name, "positive").as_str() {
        "up" => Some(1.0),
        "down" => Some(-1.0),
        "" => sign_of_standard_name(file, name).or((!doubtful).then_some(1.0)),
        _ => None,
    };
    sign.ok_or_else(|| {
        let remedy = format!(
            "set its attribute `positive` to `up` or `down`: `ncatted -a positive,{name},o,c,down`"
        );
        file.fault(format!("`{name}` does not say whether it counts up or down"), &remedy)
    })
}
