//! One component of one wave, read by windows as complex amplitudes in SI units.

use std::path::Path;

use super::layouts::{Component, Form, Source};
use crate::Result;
use crate::formats::netcdf::{Gridded, Measure, Reader};
use crate::formats::rectilinear::{Axes, Window};
use crate::simd::Vec2;

pub(super) struct Field<'a> {
    source: &'a Source,
    file: Reader,
    /// Each of the source's two variables, with the size of its unit.
    parts: [(Gridded, f64); 2],
    depths: Option<Depths>,
}

/// The depths at a TPXO field's nodes.
struct Depths {
    file: Reader,
    depth: Gridded,
    unit: f64,
    /// Zero on land, in the layout that has it.
    mask: Option<Gridded>,
}

impl<'a> Field<'a> {
    pub fn open(source: &'a Source, grid: Option<&Path>) -> Result<Self> {
        let file = Reader::open_input(&source.path)?;
        // TPXO's names end in the letter of their place on the C grid.
        let place = match source.component {
            Component::Elevation => 'z',
            Component::East => 'u',
            Component::North => 'v',
        };
        let staggered = [format!("lon_{place}"), format!("lat_{place}")];
        let is_tpxo = source.form == Form::Tpxo;
        let coordinates = staggered.each_ref().map(|name| is_tpxo.then_some(name.as_str()));
        let measures = match (source.form, source.component) {
            (Form::Polar, Component::Elevation) => [Measure::Length, Measure::Angle],
            (Form::Polar, _) => [Measure::Speed, Measure::Angle],
            (Form::Tpxo, Component::Elevation) => [Measure::Length; 2],
            (Form::Tpxo, _) => [Measure::Transport; 2],
        };
        let layers = Vec::from_iter(source.layer.as_ref().map(|layer| layer.0.as_str()));
        let part = |index: usize| -> Result<_> {
            let name = source.variables[index];
            let variable = Gridded::new(&file, name, coordinates, true, &layers)?;
            Ok((variable, file.unit(name, measures[index], None)?))
        };
        let parts = [part(0)?, part(1)?];
        let axes = &parts[0].0.axes;
        same_grid(&file, &parts[1].0, axes, source)?;

        let depths = grid.filter(|_| is_tpxo).map(|path| -> Result<_> {
            let file = Reader::open_input(path)?;
            let variable = |name: &str| -> Result<_> {
                let variable = Gridded::new(&file, name, coordinates, true, &[])?;
                same_grid(&file, &variable, axes, source).map(|()| variable)
            };
            let depth = variable(&format!("h{place}"))?;
            let mask = Some(format!("m{place}")).filter(|name| file.has(name));
            let mask = mask.map(|name| variable(&name)).transpose()?;
            let unit = file.unit(&depth.name, Measure::Length, Some(1.0))?;
            Ok(Depths { file, depth, unit, mask })
        });
        let depths = depths.transpose()?;
        Ok(Self { source, file, parts, depths })
    }

    pub fn axes(&self) -> &Axes {
        &self.parts[0].0.axes
    }

    /// A·(cos G, sin G) at each node of the window. `None` on land.
    pub fn read(&self, window: Window) -> Result<Vec<Option<Vec2<f64>>>> {
        let layer = Vec::from_iter(self.source.layer.iter().map(|(name, at)| (name.as_str(), *at)));
        let [(first, first_unit), (second, second_unit)] = &self.parts;
        let firsts = first.read(&self.file, window, &layer)?;
        let seconds = second.read(&self.file, window, &layer)?;
        let depths = self.depths.as_ref().map(|depths| depths.read(window)).transpose()?;
        // EOT20 fills with zero, which hides a true phase of zero. Its amplitude marks the land.
        let zero_is_fill =
            self.file.number_attribute(Some(&second.name), "_FillValue") == Some(0.0);

        let value = |node: usize| {
            let (a, b) = (firsts[node] * first_unit, seconds[node] * second_unit);
            match (self.source.form, depths.as_ref().map(|depths| depths[node])) {
                (Form::Polar, _) => {
                    let phase = if b.is_nan() && zero_is_fill { 0.0 } else { b };
                    let (sin, cos) = phase.to_radians().sin_cos();
                    Some(Vec2::new(a * cos, a * sin))
                }
                // A small wave rounds to zero millimetres at sea too, so depths say more.
                (Form::Tpxo, None) => (a != 0.0 || b != 0.0).then(|| Vec2::new(a, -b)),
                (Form::Tpxo, Some(depth)) => {
                    let divisor = if self.source.is_transport() { depth } else { 1.0 };
                    (depth > 0.0).then(|| Vec2::new(a / divisor, -b / divisor))
                }
            }
        };
        let known = |value: &Vec2<f64>| value.x.is_finite() && value.y.is_finite();
        Ok((0..firsts.len()).map(|node| value(node).filter(known)).collect())
    }
}

impl Depths {
    /// In metres, and zero on land.
    fn read(&self, window: Window) -> Result<Vec<f64>> {
        let mut depths = self.depth.read(&self.file, window, &[])?;
        let mask = self.mask.as_ref().map(|mask| mask.read(&self.file, window, &[])).transpose()?;
        for (node, depth) in depths.iter_mut().enumerate() {
            let wet = mask.as_ref().is_none_or(|mask| mask[node] > 0.0);
            *depth = if wet { *depth * self.unit } else { 0.0 };
        }
        Ok(depths)
    }
}

fn same_grid(file: &Reader, variable: &Gridded, axes: &Axes, source: &Source) -> Result<()> {
    if variable.axes.coincide_with(axes) {
        return Ok(());
    }
    let (name, other, path) = (&variable.name, source.variables[0], source.path.display());
    let problem = format!("`{name}` is not on the same grid as `{other}` in {path}");
    Err(file.fault(problem, "use the files of one atlas, all cut to the same region"))
}
