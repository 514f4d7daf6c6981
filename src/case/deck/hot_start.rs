//! IHOT and NHSTAR, which checkpoints serve.

use super::Deck;
use crate::Result;
use crate::case::settings::{HotStartNames, ScheduleSettings, Seconds};

impl Deck<'_> {
    pub(super) fn hot_start(&mut self) -> Result<()> {
        let ihot = self.control.ihot;
        let names = match ihot {
            0 => return Ok(()),
            67 | 68 => HotStartNames::Plain,
            367 | 368 | 567 | 568 => HotStartNames::Netcdf,
            _ => {
                let remedy = "use 0 for a cold start, or 67, 68, 367, 368, 567 or 568";
                return Err(self
                    .fault("IHOT", format!("IHOT = {ihot} is not supported"), remedy)
                    .into());
            }
        };
        let name = names.files()[usize::from(ihot % 100 == 68)];
        self.trace(&[("initial.checkpoint", "IHOT")]);
        self.settings.initial.checkpoint = Some(name.into());
        // If it is not here it may be in the output folder, which only the run knows.
        let path = self.inputs.path(name);
        if path.exists() {
            self.inputs.remember(&path);
        }
        Ok(())
    }

    /// Schedules the checkpoints, and returns the names that ADCIRC would give them.
    pub(super) fn hot_start_output(&mut self) -> Option<HotStartNames> {
        let (nhstar, nhsinc) = (self.control.output.nhstar, self.control.output.nhsinc);
        let names = match nhstar {
            0 => return None,
            1 | 67 | 68 => Some(HotStartNames::Plain),
            3 | 5 | 367 | 368 | 567 | 568 => Some(HotStartNames::Netcdf),
            _ => {
                let problem =
                    format!("the files of NHSTAR = {nhstar} are not written, only checkpoint.nc");
                self.warn("NHSTAR", problem, "use 1 for fort.67 and fort.68, or 3 or 5 to add .nc");
                None
            }
        };
        let every = nhsinc as f64 * self.control.timing.dt;
        if nhsinc <= 0 || !every.is_finite() {
            let problem = format!("NHSINC = {nhsinc} gives no time for a hot-start file");
            self.warn("NHSINC", problem, "give a number of steps, or set NHSTAR to 0");
            return None;
        }
        self.trace(&[("output.checkpoints", "NHSINC")]);
        self.settings.output.checkpoints =
            Some(ScheduleSettings { every: Some(Seconds(every)), ..ScheduleSettings::default() });
        names
    }
}
