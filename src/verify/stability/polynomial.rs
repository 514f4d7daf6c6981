//! The amplification polynomial of the linear scheme in one dimension.

use std::f64::consts::FRAC_PI_2;

use super::Setting;

/// The Routh-Hurwitz criterion, S25 to S34 of Pringle et al. (2021), for every wave that fits
/// between the walls. The longest and the shortest, which move no water, are left out.
///
/// The paper's E/A² is E/A here. One A is the wave equation's mass matrix; a second would be the
/// momentum equation's, which is lumped, as it is in the paper's own S24.
pub(super) fn is_stable(Setting { cells, weights, courant, tau0, friction }: Setting) -> bool {
    let (t0, tb) = (0.5 * tau0, 0.5 * friction);
    (1..cells).all(|wave| {
        let sin_squared = (FRAC_PI_2 * f64::from(wave) / f64::from(cells)).sin().powi(2);
        let mass = 1.0 - 2.0 / 3.0 * sin_squared;
        let f = courant * courant * sin_squared / mass;
        let coupling = 4.0 * f * (1.0 - sin_squared) * (t0 - tb);
        let new = 1.0 + t0 + 4.0 * f * weights[0];
        let present = -2.0 + 4.0 * f * weights[1];
        let old = 1.0 - t0 + 4.0 * f * weights[2];
        let a3 = new * (1.0 + tb);
        let a2 = new * (tb - 1.0) + present * (1.0 + tb) + coupling;
        let a1 = old * (1.0 + tb) + present * (tb - 1.0) + coupling;
        let a0 = old * (tb - 1.0);
        let p = [
            a3 - a2 + a1 - a0,
            3.0 * a3 - a2 - a1 + 3.0 * a0,
            3.0 * a3 + a2 - a1 - 3.0 * a0,
            a3 + a2 + a1 + a0,
        ];
        p.iter().all(|&p| p > 0.0) && p[1] * p[2] > p[0] * p[3]
    })
}

/// The formulas are for infinite τ₀, Courant number or length; the settings must come close.
#[test]
fn each_formula_is_the_polynomial_s_limit_at_the_study_s_settings() {
    for limit in super::sharp_limits() {
        let [stable, unstable] = limit.bracket(20, |setting| Ok(is_stable(setting))).unwrap();
        let shares = [stable, unstable].map(|end| end / limit.theory - 1.0);
        assert!(shares.iter().all(|share| share.abs() < 0.005), "{}: {shares:?}", limit.name);
    }
}
