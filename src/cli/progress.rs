//! Shows how far a run has got: a bar on a terminal, and a line now and then in a log.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use crate::{Due, Observer, Result, Snapshot};

const TICKS: u64 = 100_000;

pub(super) struct Progress {
    bar: ProgressBar,
    duration: f64,
    quiet: bool,
    is_log: bool,
    last_shown: Instant,
}

impl Progress {
    pub fn new(duration: f64, quiet: bool) -> Self {
        let is_log = !std::io::stderr().is_terminal();
        let bar = if quiet || is_log { ProgressBar::hidden() } else { ProgressBar::no_length() };
        bar.set_length(TICKS);
        if let Ok(style) = ProgressStyle::with_template("{wide_bar} {msg}") {
            bar.set_style(style);
        }
        Self { bar, duration, quiet, is_log, last_shown: Instant::now() }
    }

    pub fn clear(&self) {
        self.bar.finish_and_clear();
    }
}

impl Observer for Progress {
    fn due(&self) -> Due {
        if self.quiet { Due::Never } else { Due::EveryStep }
    }

    fn observe(&mut self, snapshot: &Snapshot) -> Result<()> {
        let pause = if self.is_log { Duration::from_secs(10) } else { Duration::from_millis(100) };
        if snapshot.steps() == 0 {
            self.bar.reset();
        } else if self.last_shown.elapsed() >= pause {
            self.last_shown = Instant::now();
            let share = (snapshot.elapsed() / self.duration).min(1.0);
            self.bar.set_position((share * TICKS as f64) as u64);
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
