use chrono::{DateTime, TimeDelta, Utc};

use super::*;
use crate::simd::Vec2;

fn wave(name: &str) -> Constituent {
    Constituent::named(name).unwrap()
}

fn time(text: &str) -> DateTime<Utc> {
    text.parse().unwrap()
}

#[test]
fn every_spelling_finds_its_own_wave_in_either_case() {
    assert_eq!(Constituent::all().count(), CATALOGUE.len());
    for constituent in Constituent::all() {
        for spelling in constituent.spellings() {
            assert_eq!(wave(&spelling.to_lowercase()), constituent);
        }
    }
}

#[test]
fn an_unknown_name_gets_the_nearest() {
    for (typed, meant) in [("01", "`O1`"), ("lamda2", "`LAMBDA2`"), ("2M", "`M2`")] {
        assert!(Constituent::named(typed).unwrap_err().problem.ends_with(meant), "{typed}");
    }
}

#[test]
fn speeds_are_those_that_noaa_publishes() {
    let degrees_per_hour = "M2 28.9841042 S2 30 N2 28.4397295 K1 15.0410686 M4 57.9682084 \
        O1 13.9430356 M6 86.9523127 MK3 44.0251729 S4 60 MN4 57.4238337 NU2 28.5125831 S6 90 \
        MU2 27.9682084 2N2 27.8953548 OO1 16.1391017 LAM2 29.4556253 S1 15 M1 14.4966939 \
        J1 15.5854433 MM 0.5443747 SSA 0.0821373 SA 0.0410686 MSF 1.0158958 MF 1.0980331 \
        RHO 13.4715145 Q1 13.3986609 T2 29.9589333 R2 30.0410667 2Q1 12.8542862 P1 14.9589314 \
        2SM2 31.0158958 M3 43.4761563 L2 29.5284789 2MK3 42.9271398 K2 30.0821373 \
        M8 115.9364166 MS4 58.9841042";
    let words: Vec<_> = degrees_per_hour.split(' ').collect();
    for [name, speed] in words.as_chunks::<2>().0 {
        let speed: f64 = speed.parse().unwrap();
        assert!((wave(name).frequency().to_degrees() * 3600.0 - speed).abs() < 1e-6, "{name}");
        assert_eq!(wave(name).species(), (speed / 14.5).round() as usize, "{name}");
    }
}

/// The series in the node's longitude N of Doodson (1928): f in cos kN, and u in sin kN.
#[test]
fn corrections_follow_doodsons_series() {
    use nodal::Family;
    for (family, f, u) in [
        (Family::Mm, [1.0, -0.1300, 0.0013, 0.0], [0.0; 4]),
        (Family::Mf, [1.0429, 0.4135, -0.004, 0.0], [0.0, -23.74, 2.68, -0.38]),
        (Family::O1, [1.0089, 0.1871, -0.0147, 0.0014], [0.0, 10.80, -1.34, 0.19]),
        (Family::K1, [1.0060, 0.1150, -0.0088, 0.0006], [0.0, -8.86, 0.68, -0.07]),
        (Family::J1, [1.0129, 0.1676, -0.0170, 0.0016], [0.0, -12.94, 1.34, -0.19]),
        (Family::Oo1, [1.1027, 0.6504, 0.0317, -0.0014], [0.0, -36.68, 4.02, -0.57]),
        (Family::M2, [1.0004, -0.0373, 0.0002, 0.0], [0.0, -2.14, 0.0, 0.0]),
        (Family::K2, [1.0241, 0.2863, 0.0083, -0.0015], [0.0, -17.74, 0.68, -0.04]),
    ] {
        for node in (0..36).map(|step| f64::from(10 * step).to_radians()) {
            let sum = |series: [f64; 4], basis: fn(f64) -> f64| -> f64 {
                (0..4).map(|k| series[k] * basis(k as f64 * node)).sum()
            };
            let (factor, angle) = nodal::corrections(node, 0.0)[family as usize];
            assert!((factor / sum(f, f64::cos) - 1.0).abs() < 0.005, "{f:?} {factor}");
            assert!((angle.to_degrees() - sum(u, f64::sin)).abs() < 0.15, "{u:?} {angle}");
        }
    }
}

/// Settles the sign and the phase of each species. The Moon's place is that of example 47.a of
/// Meeus (1998); the Sun's place and the sidereal time follow from his chapters 25 and 12.
#[test]
fn the_waves_add_up_to_the_pull_of_the_moon_and_the_sun() {
    let sidereal_time = 200.444_f64;
    // Right ascension, declination, and mass over the Earth's times a⁴/d³ in metres.
    let bodies = [
        (134.688, 13.768_f64, 0.012_300 * 6_378_137_f64.powi(4) / 368_409_700_f64.powi(3)),
        (20.658, 8.697, 332_946.0 * 6_378_137_f64.powi(4) / 1.499_72e11_f64.powi(3)),
    ];
    let mut exact = [Vec2::default(); 3];
    for (ascension, declination, height) in bodies {
        let (sin, cos) = declination.to_radians().sin_cos();
        let shapes = [0.5 - 1.5 * sin * sin, 1.5 * sin * cos, 0.75 * cos * cos];
        for (species, shape) in shapes.into_iter().enumerate() {
            let angle = species as f64 * (sidereal_time - ascension).to_radians();
            exact[species] += Vec2::new(angle.cos(), angle.sin()) * (height * shape);
        }
    }
    // The permanent tide and the node's own wave are no constituents.
    exact[0].x -= 0.1984 - 0.0176 * 274.4_f64.to_radians().cos();

    let sky = Sky::at(time("1992-04-12T00:00:00Z"));
    let mut sums = [Vec2::default(); 3];
    for constituent in Constituent::all() {
        if let Some(amplitude) = constituent.equilibrium_amplitude() {
            sums[constituent.species()] += sky.phasor(constituent) * amplitude;
        }
    }
    sums[0].y = 0.0;
    for (sum, exact) in sums.into_iter().zip(exact) {
        assert!((sum - exact).length() < 0.004, "{sum:?} is not {exact:?}");
    }
}

#[test]
fn every_wave_turns_smoothly_at_its_frequency_through_a_nodal_cycle() {
    let start = time("1990-01-01T00:00:00Z");
    let step = TimeDelta::hours(49);
    for now in (0..3500).map(|count| start + step * count) {
        let (before, after) = (Sky::at(now), Sky::at(now + step));
        for constituent in Constituent::all() {
            let (sin, cos) = (constituent.frequency() * step.as_seconds_f64()).sin_cos();
            let expected = before.phasor(constituent).turned(Vec2::new(cos, sin));
            assert!((after.phasor(constituent) - expected).length() < 0.01, "{constituent:?}");
        }
    }
}

#[test]
fn s2_is_high_two_hours_after_noon_for_a_lag_of_sixty_degrees() {
    let s2 = Constant { constituent: wave("S2"), amplitude: 0.5, phase: 60.0 };
    let constants = Constants { mean: 2.0, constituents: vec![s2] };
    assert!((predict(&constants, time("1955-06-07T14:00:00Z")) - 2.5).abs() < 1e-9);
    assert!((predict(&constants, time("2031-01-02T17:00:00Z")) - 2.0).abs() < 1e-9);
}
