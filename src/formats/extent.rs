//! How much of a growing file is kept when a run is taken up again.

use std::fs::File;
use std::io::{self, Seek, SeekFrom};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// The header and some whole records.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Extent {
    pub records: u64,
    pub bytes: u64,
}

impl Extent {
    /// Opens a file, drops what lies beyond, and leaves the position at the end. `recount` mends
    /// the header first, so that it never counts records which are gone.
    pub fn cut(
        self,
        path: &Path,
        recount: impl FnOnce(&mut File) -> io::Result<()>,
    ) -> Result<File> {
        let opened = File::options().write(true).open(path).and_then(|mut file| {
            recount(&mut file)?;
            file.set_len(self.bytes)?;
            file.seek(SeekFrom::End(0))?;
            Ok(file)
        });
        opened.map_err(Error::io("write", path))
    }
}
