//! A bed finer than the mesh, from a raster or a formula.

use super::Builder;
use crate::Result;
use crate::case::settings::{DepthKind, Settings, SubgridSettings, Value};
use crate::formats::formula::Formula;
use crate::formats::raster::Raster;
use crate::formats::rectilinear::Extent;
use crate::schemes::staggered::Subgrid;

const KEY: &str = "mesh.subgrid";

impl Builder {
    /// Samples the bed, and gives each node the depth of the deepest part of its cell.
    pub(super) fn subgrid(
        &mut self,
        source: &SubgridSettings,
        settings: &Settings,
    ) -> Result<Subgrid> {
        if settings.physics.depth == DepthKind::Still {
            return Err(self.fault(KEY, "needs wetting and drying", "remove physics.depth"));
        }
        self.unused("mesh.least_depth", &settings.mesh.least_depth, "beside mesh.subgrid")?;
        let range = |values: &[f64]| {
            values
                .iter()
                .fold([f64::MAX, f64::MIN], |[low, high], &value| [low.min(value), high.max(value)])
        };
        let extent = Extent { x: range(&self.mesh.x), y: range(&self.mesh.y) };
        let subgrid = match source {
            SubgridSettings { file: Some(file), variable, height: None, spacing: None } => {
                let raster = Raster::read(
                    &self.existing(KEY, file)?,
                    variable.as_deref(),
                    extent,
                    self.coordinates.is_geographic(),
                )?;
                let [width, height] = raster.cell_size();
                let in_mesh_unit = |position| {
                    raster.at(position).map(|metres| metres / settings.mesh.unit.in_metres())
                };
                Subgrid::sample(&self.mesh, &self.coordinates, width.min(height), in_mesh_unit)
            }
            SubgridSettings {
                file: None,
                variable: None,
                height: Some(height),
                spacing: Some(spacing),
            } => {
                let formula = Formula::parse(height, &["x", "y"]).map_err(|why| {
                    self.fault(
                        "mesh.subgrid.height",
                        format!("is not a formula: {why}"),
                        "write it in x and y",
                    )
                })?;
                let height = |position: [f64; 2]| {
                    Some(formula.evaluate(&position)).filter(|height| height.is_finite())
                };
                Subgrid::sample(
                    &self.mesh,
                    &self.coordinates,
                    self.positive("mesh.subgrid.spacing", *spacing)?,
                    height,
                )
            }
            _ => {
                return Err(self.fault(
                    KEY,
                    "is neither a raster nor a formula",
                    "give `file`, or else `height` and `spacing`",
                ));
            }
        };
        let remedy = "use a raster that covers the mesh, in the mesh's coordinates";
        if subgrid.uncovered == 1.0 {
            return Err(self.fault(
                KEY,
                format!("has no heights within the mesh, which spans {extent}"),
                remedy,
            ));
        }
        if subgrid.uncovered > 0.01 {
            let problem = format!(
                "the subgrid has no height for {:.0} % of the mesh, where the mesh's depths are used",
                100.0 * subgrid.uncovered
            );
            self.warn(KEY, problem, remedy);
        }
        let changes_the_file_s =
            matches!(&settings.mesh.depth, Some(Value::Text(formula)) if formula.contains("depth"));
        if changes_the_file_s {
            let problem = "mesh.depth counts only where the subgrid has no height";
            self.warn("mesh.depth", problem, "change the subgrid instead");
        }
        self.mesh.depth = subgrid.depths();
        Ok(subgrid)
    }
}
