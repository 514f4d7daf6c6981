//! `amphidrome verify`.

use std::process::ExitCode;

use clap::Args;

use super::{note, print_as};
use crate::Result;
use crate::verify::{self, Effort, Report};

/// That of a numerical failure.
const FAILED_BOUND: u8 = 3;

#[derive(Args)]
#[command(after_help = verify::catalogue())]
pub(super) struct Arguments {
    /// A group of studies, or one study [default: all]
    study: Option<String>,
    /// Add finer meshes and longer runs
    #[arg(long)]
    full: bool,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments) -> Result<ExitCode> {
    let effort = if arguments.full { Effort::Full } else { Effort::Quick };
    let mut report = Report::default();
    for study in verify::select(arguments.study.as_deref())? {
        note(format_args!("running {}: {}", study.name, study.about));
        if let Some(failure) = report.add(study, effort)? {
            note(format_args!("error: {failure}"));
        }
    }
    print_as(arguments.json, &report)?;
    Ok(if report.failures() == 0 { ExitCode::SUCCESS } else { ExitCode::from(FAILED_BOUND) })
}
