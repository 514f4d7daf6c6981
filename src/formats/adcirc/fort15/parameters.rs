//! Reading values by their ADCIRC names, and remembering the line of each.

use std::ops::RangeInclusive;

use crate::Result;
use crate::formats::adcirc::list_directed::Reader;
use crate::formats::text::TextFile;

pub(super) struct Parameters<'a> {
    pub reader: Reader<'a>,
    pub lines: Vec<(&'static str, usize)>,
}

impl<'a> Parameters<'a> {
    pub fn new(file: &'a TextFile) -> Self {
        Self { reader: Reader::new(file), lines: Vec::new() }
    }

    /// Reads a parameter in any of the reader's ways.
    pub fn named<T>(
        &mut self,
        name: &'static str,
        read: impl FnOnce(&mut Reader<'a>, &str) -> Result<T>,
    ) -> Result<T> {
        let value = read(&mut self.reader, name)?;
        if self.lines.iter().rev().all(|entry| entry.0 != name) {
            self.lines.push((name, self.reader.line()));
        }
        Ok(value)
    }

    pub fn start(&mut self) -> &mut Self {
        self.reader.start();
        self
    }

    pub fn integer(&mut self, name: &'static str) -> Result<i64> {
        self.named(name, Reader::integer)
    }

    pub fn real(&mut self, name: &'static str) -> Result<f64> {
        self.named(name, Reader::real)
    }

    pub fn real_line(&mut self, name: &'static str) -> Result<f64> {
        self.named(name, Reader::real_line)
    }

    pub fn text_line(&mut self, name: &'static str) -> Result<&'a str> {
        self.named(name, Reader::text_line)
    }

    /// Starts a read with these integers.
    pub fn integers<const N: usize>(&mut self, names: [&'static str; N]) -> Result<[i64; N]> {
        self.several(names, Self::integer)
    }

    /// Starts a read with these reals.
    pub fn reals<const N: usize>(&mut self, names: [&'static str; N]) -> Result<[f64; N]> {
        self.several(names, Self::real)
    }

    fn several<T: Copy + Default, const N: usize>(
        &mut self,
        names: [&'static str; N],
        read: fn(&mut Self, &'static str) -> Result<T>,
    ) -> Result<[T; N]> {
        self.start();
        let mut values = [T::default(); N];
        for (value, name) in values.iter_mut().zip(names) {
            *value = read(self, name)?;
        }
        Ok(values)
    }

    /// A line with an option that decides the layout further down.
    pub fn option(&mut self, name: &'static str, known: RangeInclusive<i64>) -> Result<i64> {
        let value = self.start().integer(name)?;
        if !known.contains(&value) {
            return Err(self.reader.fault(
                format!("{name} = {value} is not an option"),
                format!("set {name} to a value from {} to {}", known.start(), known.end()),
            ));
        }
        Ok(value)
    }

    /// A line with a count, and then that many items.
    pub fn list<T>(
        &mut self,
        count_name: &'static str,
        mut read_item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let count = self.start().named(count_name, Reader::count)?;
        (0..count).map(|_| read_item(self)).collect()
    }
}
