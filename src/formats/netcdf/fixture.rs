//! Small NetCDF files for tests, described in a few lines.

use std::fs;
use std::path::{Path, PathBuf};

use proptest::prelude::*;
use proptest::sample::Index;

use super::layout::Attribute;
use super::{Data, Layout, Writer};

#[derive(Clone, Default)]
pub struct Fixture {
    dimensions: Vec<(String, usize)>,
    attributes: Vec<(&'static str, Attribute)>,
    variables: Vec<Entry>,
}

#[derive(Clone)]
struct Entry {
    name: String,
    dimensions: Vec<usize>,
    attributes: Vec<(&'static str, Attribute)>,
    numbers: Vec<f64>,
    text: Option<Vec<u8>>,
}

impl Fixture {
    pub fn dimension(mut self, name: &str, length: usize) -> Self {
        self.dimensions.push((name.to_owned(), length));
        self
    }

    /// A dimension and its coordinate variable.
    pub fn axis(self, name: &str, values: &[f64]) -> Self {
        self.dimension(name, values.len()).variable(name, name, |at| values[at[0]])
    }

    /// A variable on the blank-separated `dimensions`, whose `value` depends on its indices.
    pub fn variable(
        mut self,
        name: &str,
        dimensions: &str,
        value: impl Fn(&[usize]) -> f64,
    ) -> Self {
        let find = |name| self.dimensions.iter().position(|(known, _)| known == name).unwrap();
        let dimensions: Vec<usize> = dimensions.split_whitespace().map(find).collect();
        let mut places = vec![Vec::new()];
        for &dimension in &dimensions {
            let length = self.dimensions[dimension].1;
            let extend =
                |at: Vec<usize>| (0..length).map(move |index| [&at[..], &[index]].concat());
            places = places.into_iter().flat_map(extend).collect();
        }
        let numbers = places.iter().map(|at| value(at)).collect();
        let name = name.to_owned();
        self.variables.push(Entry {
            name,
            dimensions,
            attributes: Vec::new(),
            numbers,
            text: None,
        });
        self
    }

    /// A character array, with its rows end to end.
    pub fn text(self, name: &str, dimensions: &str, text: &str) -> Self {
        let mut fixture = self.variable(name, dimensions, |_| 0.0);
        fixture.variables.last_mut().unwrap().text = Some(text.into());
        fixture
    }

    /// An attribute of the latest variable, or before the first of the file.
    pub fn with(mut self, name: &'static str, value: impl Into<Attribute>) -> Self {
        let list = self.variables.last_mut().map_or(&mut self.attributes, |v| &mut v.attributes);
        list.push((name, value.into()));
        self
    }

    /// Writes the file at a path below `folder`.
    pub fn write(&self, folder: impl AsRef<Path>, name: &str) -> PathBuf {
        let path = folder.as_ref().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        let mut layout = Layout::default();
        let known: Vec<_> = self.dimensions.iter().map(|d| layout.dimension(&d.0, d.1)).collect();
        self.attributes.iter().for_each(|(name, value)| layout.attribute(name, value.clone()));
        for entry in &self.variables {
            let dimensions: Vec<_> = entry.dimensions.iter().map(|&index| known[index]).collect();
            let data =
                entry.text.clone().map_or_else(|| Data::doubles(&entry.numbers), Data::Chars);
            let variable = layout.variable(&entry.name, &dimensions, data);
            for (name, value) in &entry.attributes {
                variable.with(name, value.clone());
            }
        }
        Writer::create(&path, layout).unwrap();
        path
    }
}

/// A few bytes to overwrite.
pub fn damage() -> impl Strategy<Value = Vec<(Index, u8)>> {
    prop::collection::vec(any::<(Index, u8)>(), 1..4)
}

pub fn inflict(damage: &[(Index, u8)], path: &Path) {
    let mut bytes = fs::read(path).unwrap();
    damage.iter().for_each(|(place, byte)| *place.get_mut(&mut bytes) = *byte);
    fs::write(path, bytes).unwrap();
}
