//! Flow over weirs and through pipes, as in ADCIRC. Heads are heights above the crest or pipe.

use std::f64::consts::FRAC_PI_4;

/// No water passes under a smaller head, in the mesh's unit of length.
const LEAST_HEAD: f64 = 0.04;
/// Nor over a weir under a smaller difference of heads.
const LEAST_FALL: f64 = 0.01;

/// Discharge per unit width over a broad crest at critical depth, which is ⅔ of the head.
fn free_overflow(gravity: f64, coefficient: f64, head: f64) -> f64 {
    let depth = 2.0 / 3.0 * head;
    coefficient * depth * (gravity * depth).sqrt()
}

/// The same out of the mesh, where the threshold applies to the critical depth.
pub(crate) fn overflow_out(gravity: f64, coefficient: f64, head: f64) -> f64 {
    if 2.0 / 3.0 * head > LEAST_HEAD { free_overflow(gravity, coefficient, head) } else { 0.0 }
}

/// Discharge per unit width from the higher head to the lower, given the coefficients for
/// drowned and for free flow.
pub(crate) fn weir_flow(gravity: f64, [drowned, free]: [f64; 2], [high, low]: [f64; 2]) -> f64 {
    if high <= LEAST_HEAD || high - low < LEAST_FALL {
        0.0
    } else if low > 2.0 / 3.0 * high {
        drowned * low * (2.0 * gravity * (high - low)).sqrt()
    } else {
        free_overflow(gravity, free, high)
    }
}

/// The flow through a pipe, which ADCIRC counts per unit width of the weir.
pub(crate) fn pipe_flow(gravity: f64, friction: f64, diameter: f64, [high, low]: [f64; 2]) -> f64 {
    if diameter == 0.0 || high <= LEAST_HEAD || high - low < LEAST_HEAD {
        return 0.0;
    }
    let loss = if low <= 0.0 { high / (1.0 + friction) } else { (high - low) / friction };
    FRAC_PI_4 * diameter * diameter * (2.0 * gravity * loss).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pipe_follows_torricelli_and_one_of_no_width_passes_nothing() {
        assert!(
            (pipe_flow(9.81, 0.0, 2.0, [2.0, -1.0]) - std::f64::consts::PI * 39.24f64.sqrt()).abs()
                < 1e-12
        );
        assert_eq!(pipe_flow(9.81, 0.0, 0.0, [2.0, 1.0]), 0.0);
    }

    #[test]
    fn drowned_flow_meets_free_flow_at_critical_depth() {
        let flow = |low| weir_flow(9.81, [1.0; 2], [0.9, low]);
        assert!((flow(0.6 + 1e-9) - flow(-3.0)).abs() < 1e-8);
        assert!((flow(0.0) / 0.9f64.powf(1.5) - 1.705).abs() < 1e-3);
        assert_eq!(flow(0.895), 0.0);
    }
}
