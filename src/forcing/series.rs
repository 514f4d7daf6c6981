//! Values given at a list of times, linear in between.

/// One value for all places, or one for each, at each of some rising times.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Series {
    pub times: Vec<f64>,
    /// A record for each time, end to end.
    pub values: Vec<f64>,
}

impl Series {
    /// The period of a sine with the same range and steepest slope, π × range/slope, within `span`.
    pub fn quickest_period(&self, [begin, end]: [f64; 2]) -> f64 {
        let width = self.values.len() / self.times.len();
        let (first, last) = (bracket(&self.times, begin).0[0], bracket(&self.times, end).0[1]);
        let (mut low, mut high, mut steepest) = (f64::MAX, f64::MIN, 0.0_f64);
        for at in first * width..last * width {
            let (now, next) = (self.values[at], self.values[at + width]);
            (low, high) = (low.min(now).min(next), high.max(now).max(next));
            let interval = self.times[at / width + 1] - self.times[at / width];
            steepest = steepest.max((next - now).abs() / interval);
        }
        if steepest > 0.0 { std::f64::consts::PI * (high - low) / steepest } else { f64::INFINITY }
    }

    /// Adds the values at `time` to `places`. A case is checked to cover its run, so the end
    /// records stand in only for a last step that overshoots.
    pub fn add_to(&self, time: f64, places: &mut [f64]) {
        let width = self.values.len() / self.times.len();
        let (records, weight) = bracket(&self.times, time);
        for (place, value) in places.iter_mut().enumerate() {
            let [before, after] = records.map(|record| self.values[record * width + place % width]);
            *value += before + weight * (after - before);
        }
    }
}

/// The records before and after a time, and the weight of the second.
pub(super) fn bracket(times: &[f64], time: f64) -> ([usize; 2], f64) {
    let next = times.partition_point(|&known| known < time).min(times.len() - 1);
    let previous = next.saturating_sub(1);
    let span = times[next] - times[previous];
    ([previous, next], if span > 0.0 { ((time - times[previous]) / span).min(1.0) } else { 0.0 })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn uneven_records_are_interpolated_place_by_place() {
        let series =
            Series { times: vec![0.0, 10.0, 40.0], values: vec![0.0, 1.0, 1.0, 1.0, 4.0, -2.0] };
        let mut places = [0.0, 100.0];
        series.add_to(20.0, &mut places);
        assert_eq!(places, [2.0, 100.0]);
    }
}
