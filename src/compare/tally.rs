//! Running statistics of differences.

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tally {
    pub count: u64,
    sum_of_squares: f64,
    pub largest: Option<Largest>,
    pub wet_dry_mismatches: u64,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Largest {
    pub size: f64,
    /// An index into the pairs of points.
    pub pair: usize,
    pub time: Option<f64>,
}

impl Tally {
    /// Counts the difference if both sides are wet, and a mismatch if only one is.
    pub fn add(&mut self, wet: [bool; 2], difference: f64, pair: usize, time: Option<f64>) {
        if wet != [true; 2] {
            self.wet_dry_mismatches += u64::from(wet[0] != wet[1]);
            return;
        }
        // Two infinite values differ by NaN, which must not pass for small.
        let size = if difference.is_nan() { f64::INFINITY } else { difference.abs() };
        self.count += 1;
        self.sum_of_squares += size * size;
        if self.largest.is_none_or(|largest| size > largest.size) {
            self.largest = Some(Largest { size, pair, time });
        }
    }

    pub fn rms(&self) -> Option<f64> {
        (self.count > 0).then(|| (self.sum_of_squares / self.count as f64).sqrt())
    }
}
