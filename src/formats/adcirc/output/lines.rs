//! A result file line by line, plain or gzipped, with faults that show the line.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use flate2::bufread::MultiGzDecoder;

use super::nan_if_dry;
use super::numbers::parse_real;
use crate::{Error, Fault, Result};

/// Keeps a binary file from being read into memory as one line.
const LONGEST_LINE: u64 = 1 << 16;
/// Far beyond any mesh. Keeps a damaged header from claiming all the memory.
const MOST_POINTS: usize = 200_000_000;
const DAMAGE_REMEDY: &str =
    "check that this is ADCIRC's ASCII output and that it was copied whole, or make it again";

pub(super) struct Lines {
    path: PathBuf,
    source: Box<dyn BufRead>,
    text: String,
    number: usize,
    /// The length of the last line of values, by which to know one that is cut short.
    values_width: usize,
}

impl Lines {
    pub fn open(path: &Path) -> Result<Self> {
        let mut file = BufReader::new(File::open(path).map_err(Error::io("read", path))?);
        let gzipped = file.fill_buf().map_err(Error::io("read", path))?.starts_with(&[0x1f, 0x8b]);
        let source: Box<dyn BufRead> = if gzipped {
            Box::new(BufReader::new(MultiGzDecoder::new(file)))
        } else {
            Box::new(file)
        };
        Ok(Self { path: path.to_owned(), source, text: String::new(), number: 0, values_width: 0 })
    }

    /// Moves to the next line, blank or not. False at the end of the file.
    pub fn advance(&mut self) -> Result<bool> {
        let mut bytes = std::mem::take(&mut self.text).into_bytes();
        bytes.clear();
        self.number += 1;
        let read = self.source.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut bytes);
        let length = read.map_err(|cause| self.read_error(cause))?;
        self.text = String::from_utf8(bytes)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned());
        if self.number == 1 && self.text.starts_with('\u{feff}') {
            self.text.remove(0);
        }
        if length as u64 == LONGEST_LINE {
            return Err(self.fault("the line is too long for a result file"));
        }
        Ok(length > 0)
    }

    /// Moves to the next line that is not blank. False at the end of the file.
    pub fn advance_to_data(&mut self) -> Result<bool> {
        while self.advance()? {
            if !self.text.trim_ascii_end().is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Moves to the next line that is not blank, which must exist.
    pub fn expect(&mut self, what: &str) -> Result<()> {
        if self.advance_to_data()? {
            return Ok(());
        }
        Err(self.fault(format!("the file ends where {what} should follow")))
    }

    /// Whether the file ends within the current line or before it.
    pub fn ran_out(&self) -> bool {
        !self.text.ends_with('\n') && (self.text.len() as u64) < LONGEST_LINE
    }

    pub fn text(&self) -> &str {
        self.text.trim_end_matches(['\r', '\n'])
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.text.split_ascii_whitespace().flat_map(|w| w.split(',')).filter(|w| !w.is_empty())
    }

    pub fn integer<T: FromStr>(&self, word: Option<&str>, what: &str) -> Result<T> {
        word.and_then(|word| word.parse().ok()).ok_or_else(|| self.unexpected(word, what))
    }

    pub fn point_count(&self, word: Option<&str>) -> Result<usize> {
        match self.integer(word, "the number of points")? {
            count @ ..=MOST_POINTS => Ok(count),
            count => Err(self.fault(format!("{count} points are more than any mesh has"))),
        }
    }

    pub fn real(&self, word: Option<&str>, what: &str) -> Result<f64> {
        word.and_then(parse_real).ok_or_else(|| self.unexpected(word, what))
    }

    /// Reads a line that holds `skipped` words and then exactly these values, with NaN for dry.
    pub fn values(&mut self, skipped: usize, values: &mut [f64]) -> Result<()> {
        // A number that has lost its exponent still reads as one. Only its columns give it away.
        let width = self.text.trim_ascii_end().len();
        if self.ran_out() && self.text.starts_with(' ') && width < self.values_width {
            return Err(self.fault("the file ends in the middle of a line"));
        }
        self.values_width = width;
        let mut words = self.words().skip(skipped);
        for value in values.iter_mut() {
            *value = nan_if_dry(self.real(words.next(), "a finite value")?);
        }
        words.next().map_or(Ok(()), |word| Err(self.unexpected(Some(word), "the end of the line")))
    }

    pub fn fault(&self, problem: impl Into<String>) -> Error {
        self.fault_with_remedy(problem, DAMAGE_REMEDY)
    }

    pub fn fault_with_remedy(&self, problem: impl Into<String>, remedy: &str) -> Error {
        let fault = Fault::new(problem, remedy).in_file(&self.path);
        fault.at_line(self.number).showing(&self.text).into()
    }

    fn unexpected(&self, word: Option<&str>, what: &str) -> Error {
        let Some(word) = word else {
            return self.fault(format!("expected {what}, but the line ends"));
        };
        let shown: String = word.chars().filter(|c| !c.is_control()).take(30).collect();
        let problem = format!("expected {what}, found `{shown}`");
        if word.starts_with('*') || word.parse().is_ok_and(|value: f64| !value.is_finite()) {
            let remedy = "the run that wrote this probably became unstable; repeat it";
            return self.fault_with_remedy(problem, remedy);
        }
        self.fault(problem)
    }

    /// Errors that the system did not raise come from the decompressor.
    fn read_error(&self, cause: io::Error) -> Error {
        match cause.raw_os_error() {
            Some(_) => Error::io("read", &self.path)(cause),
            None => self.fault(format!("the compressed data are damaged: {cause}")),
        }
    }
}
