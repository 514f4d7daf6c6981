//! The one file that a command writes.

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;

use crate::{Error, Fault, Result};

#[derive(Args)]
pub(super) struct Destination {
    /// The file to write
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    /// Replace the file if it is there already
    #[arg(long)]
    overwrite: bool,
}

impl Destination {
    pub fn refuse_input(&self, input: &Path) -> Result<()> {
        if fs::canonicalize(&self.out).ok() == fs::canonicalize(input).ok() {
            return Err(self.fault("this is the input", "name another file with --out"));
        }
        Ok(())
    }

    /// Checks that the file may be written, and makes its folder.
    pub fn prepare(&self) -> Result<&Path> {
        if self.out.exists() && !self.out.is_file() {
            return Err(self.fault("this is not an ordinary file", "name a file with --out"));
        }
        if self.out.exists() && !self.overwrite {
            return Err(self.fault("this file already exists", "name another, or add --overwrite"));
        }
        if let Some(folder) = self.out.parent() {
            fs::create_dir_all(folder).map_err(Error::io("create", folder))?;
        }
        Ok(&self.out)
    }

    fn fault(&self, problem: &str, remedy: &str) -> Error {
        Fault::new(problem, remedy).in_file(&self.out).into()
    }
}
