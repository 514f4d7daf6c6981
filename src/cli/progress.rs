//! Shows how far a run has got: a bar on a terminal, and a line now and then in a log.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use crate::{Observer, Result, Snapshot};

const TICKS: u64 = 100_000;

pub(super) struct Progress {
    bar: ProgressBar,
    duration: f64,
    quiet: bool,
    is_log: bool,
    last_shown: Instant,
    /// How far the run had got when it was first seen.
    began_at: Option<f64>,
    /// The number of retries that earns the next warning.
    retries_to_report: u64,
}

impl Progress {
    pub fn new(duration: f64, quiet: bool) -> Self {
        let is_log = !std::io::stderr().is_terminal();
        let bar = if quiet || is_log { ProgressBar::hidden() } else { ProgressBar::no_length() };
        bar.set_length(TICKS);
        if let Ok(style) = ProgressStyle::with_template("{wide_bar} {msg}") {
            bar.set_style(style);
        }
        Self {
            bar,
            duration,
            quiet,
            is_log,
            last_shown: Instant::now(),
            began_at: None,
            retries_to_report: 1,
        }
    }

    fn begin(&mut self, snapshot: &Snapshot) {
        self.began_at = Some(snapshot.elapsed());
        self.retries_to_report = snapshot.retries() + 1;
        self.bar.reset();
        if snapshot.steps() > 0 && !self.quiet {
            let line = format!("carrying on from day {:.4}", snapshot.elapsed() / 86_400.0);
            self.bar.suspend(|| super::note(line));
        }
    }

    /// At the first retry, and then whenever their number has grown tenfold.
    fn report_retries(&mut self, snapshot: &Snapshot) {
        let retries = snapshot.retries();
        if retries >= self.retries_to_report {
            self.retries_to_report = retries.saturating_mul(10);
            let line = format!(
                "warning: by day {:.3}, {retries} step(s) had failed and been taken again at half the length\n  \
                 remedy: if this goes on, a shorter time.step will be quicker",
                snapshot.elapsed() / 86_400.0
            );
            self.bar.suspend(|| super::note(line));
        }
    }

    pub fn clear(&self) {
        self.bar.finish_and_clear();
    }
}

impl Observer for Progress {
    fn observe(&mut self, snapshot: &Snapshot) -> Result<()> {
        let pause = if self.is_log { Duration::from_secs(10) } else { Duration::from_millis(100) };
        let Some(began_at) = self.began_at else {
            self.begin(snapshot);
            return Ok(());
        };
        self.report_retries(snapshot);
        if !self.quiet && self.last_shown.elapsed() >= pause {
            self.last_shown = Instant::now();
            let share = (snapshot.elapsed() / self.duration).min(1.0);
            // The bar estimates the time left from its own progress, so it spans this sitting alone.
            let own_share = (snapshot.elapsed() - began_at) / (self.duration - began_at);
            self.bar.set_position((own_share.min(1.0) * TICKS as f64) as u64);
            let (day, days) = (snapshot.elapsed() / 86_400.0, self.duration / 86_400.0);
            let message = format!(
                "{:3.0} %, day {day:.2} of {days:.2}, {} remaining",
                100.0 * share,
                HumanDuration(self.bar.eta())
            );
            if self.is_log { super::note(message) } else { self.bar.set_message(message) }
        }
        Ok(())
    }
}
