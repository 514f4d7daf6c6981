//! One quantity through a sequence of files.

use chrono::{NaiveDateTime, TimeDelta};

use super::variables::{Quantity, Variable};
use crate::Fault;

/// Weather comes at least this often, so a step up to this long never points to a missing file.
const USUAL_STEP: TimeDelta = TimeDelta::hours(6);

#[derive(Debug, Clone)]
pub(super) struct Field {
    /// One for each file.
    pub variables: Vec<Variable>,
    pub times: Vec<NaiveDateTime>,
    /// For each time, which of the variables has it, and as which record.
    pub records: Vec<(usize, usize)>,
}

impl Field {
    /// Joins variables that are sorted by their first times. Where one ends at the time at which
    /// the next begins, the later record is taken, since a forecast is best at its start.
    pub fn join(variables: &[Variable]) -> Result<Self, Fault> {
        check_joints(variables)?;
        let (mut times, mut records) = (Vec::new(), Vec::new());
        for (index, variable) in variables.iter().enumerate() {
            if times.last() == variable.times.first() {
                times.pop();
                records.pop();
            }
            times.extend(&variable.times);
            records.extend((0..variable.times.len()).map(|record| (index, record)));
        }
        Ok(Self { variables: variables.to_vec(), times, records })
    }

    pub fn quantity(&self) -> Quantity {
        self.variables[0].quantity
    }

    /// Refuses a time that `other` lacks.
    pub fn check_times_against(&self, other: &Self) -> Result<(), Fault> {
        let lacking = self.times.iter().position(|time| other.times.binary_search(time).is_err());
        lacking.map_or(Ok(()), |record| {
            let (quantity, time) = (self.quantity(), self.times[record]);
            let problem =
                format!("the {quantity} is given for {time}, but the {} is not", other.quantity());
            let fault = Fault::new(problem, "give wind and pressure at the same times");
            Err(fault.in_file(&self.variables[self.records[record].0].path))
        })
    }
}

/// Refuses files that overlap, and a gap between two that is longer than their steps explain.
fn check_joints(variables: &[Variable]) -> Result<(), Fault> {
    let end = |variable: &Variable| variable.times[variable.times.len() - 1];
    let gap = |pair: &[Variable]| pair[1].times[0] - end(&pair[0]);
    let steps = variables.iter().flat_map(|v| v.times.windows(2).map(|pair| pair[1] - pair[0]));
    // Files of one record each have no steps but their gaps.
    let step = steps.max().or(variables.windows(2).map(gap).min());
    let allowed = step.unwrap_or_default().max(USUAL_STEP);
    for pair in variables.windows(2) {
        let remedy = if gap(pair) < TimeDelta::zero() || pair[0].times[0] == pair[1].times[0] {
            "leave one of them out, or cut them so that they do not overlap"
        } else if gap(pair) > allowed {
            "add the file for the time in between"
        } else {
            continue;
        };
        let problem = format!(
            "the {} starts here at {}, but ends in {} at {}",
            pair[1].quantity,
            pair[1].times[0],
            pair[0].path.display(),
            end(&pair[0])
        );
        return Err(Fault::new(problem, remedy).in_file(&pair[1].path));
    }
    Ok(())
}
