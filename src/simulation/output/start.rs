//! The ways into an output folder: a cold start, a hot start, and resuming. Each makes all its
//! checks before it changes a file.

use std::fs;
use std::path::Path;

use super::folder::{is_same_file, prepare_folder, remove_files};
use super::harmonics::HarmonicsWriter;
use super::series::Series;
use super::writers::Writers;
use super::{CASE_FILE, CHECKPOINT_FILE, LAST_GOOD_FILE, SUMMARY_FILE, write_text};
use crate::simulation::Simulation;
use crate::simulation::checkpoint::{Checkpoint, Fingerprint};
use crate::{Fault, Result};

impl Simulation {
    pub(super) fn begin(
        &mut self,
        folder: &Path,
        overwrite: bool,
        case: Fingerprint,
    ) -> Result<Writers> {
        let mut harmonics = HarmonicsWriter::new(folder, &self.case);
        let Some(start) = self.start_hot(Some(folder))? else {
            prepare_folder(folder, &self.case, overwrite, None)?;
            self.record_case(folder)?;
            return Writers::open(folder, self, case, harmonics, None);
        };
        if is_same_file(&start.path, &folder.join(CHECKPOINT_FILE)) {
            let remedy = "choose another folder with --out, or carry on with --resume";
            return Err(
                start.fault("the run would replace the checkpoint that it starts from", remedy)
            );
        }
        if let Some(harmonics) = &mut harmonics {
            harmonics.take_up(&start, &self.case.timeline)?;
        }
        let continues = self.continues_results(folder, &start, harmonics.as_ref(), overwrite);
        if continues {
            start.read_into(self.extremes.arrays())?;
        } else {
            prepare_folder(folder, &self.case, overwrite, Some(&start.path))?;
        }
        self.record_case(folder)?;
        let mut writers =
            Writers::open(folder, self, case, harmonics, continues.then_some(&start))?;
        let name = start.path.file_name().unwrap_or_default().to_string_lossy();
        writers.hot_start_turn = usize::from(name.starts_with("fort.67"));
        // From here on, resuming needs neither the hot-start file nor the earlier run's checkpoint.
        writers.checkpoint(self, false)?;
        Ok(writers)
    }

    /// Whether a hot start appends to the results in the folder, as ADCIRC's does. They must be
    /// the same outputs, and have ended at the hot start unless what follows may be replaced.
    fn continues_results(
        &self,
        folder: &Path,
        start: &Checkpoint,
        harmonics: Option<&HarmonicsWriter>,
        overwrite: bool,
    ) -> bool {
        let (all, manifest) = (Series::all(&self.case), &start.manifest);
        let ended_there = || {
            Checkpoint::open(&folder.join(CHECKPOINT_FILE))
                .is_ok_and(|last| last.manifest.tally.elapsed == manifest.tally.elapsed)
        };
        let analysis = harmonics.map(|harmonics| harmonics.mark().identity);
        start.path.parent().is_some_and(|home| is_same_file(home, folder))
            && all.len() == manifest.series.len()
            && manifest.analysis.is_none_or(|mark| Some(mark.identity) == analysis)
            && all.iter().all(|series| series.check(folder, start).is_ok())
            && (overwrite || ended_there())
    }

    pub(super) fn resume(&mut self, folder: &Path, case: Fingerprint) -> Result<Writers> {
        let path = folder.join(CHECKPOINT_FILE);
        if !path.exists() {
            // Results are replaced only if they are this case's own first attempt.
            let recorded = fs::read_to_string(folder.join(CASE_FILE)).ok();
            let changes = recorded.map(|settings| case.changes_since(&settings));
            if let Some(changes) = changes.as_ref().filter(|changes| !changes.is_empty()) {
                let problem =
                    format!("the case has changed since this run: {}", changes.join("; "));
                let fault = Fault::new(problem, "undo the change, or start again with --overwrite");
                return Err(fault.in_file(&folder.join(CASE_FILE)).into());
            }
            return self.begin(folder, changes.is_some(), case);
        }
        let checkpoint = Checkpoint::open(&path)?;
        self.resume_from(&checkpoint, &case)?;
        Series::all(&self.case).iter().try_for_each(|series| series.check(folder, &checkpoint))?;
        let mut harmonics = HarmonicsWriter::new(folder, &self.case);
        if let Some(harmonics) = &mut harmonics {
            harmonics.take_up(&checkpoint, &self.case.timeline)?;
        }
        self.record_case(folder)?;
        Writers::open(folder, self, case, harmonics, Some(&checkpoint))
    }

    /// Marks the folder as that of an unfinished run of this case.
    fn record_case(&self, folder: &Path) -> Result<()> {
        remove_files(folder, &[SUMMARY_FILE, LAST_GOOD_FILE])?;
        let path = folder.join(CASE_FILE);
        if self.case.input_files.iter().any(|input| is_same_file(input, &path)) {
            return Ok(());
        }
        write_text(&path, &self.case.settings.to_toml()?)
    }
}
