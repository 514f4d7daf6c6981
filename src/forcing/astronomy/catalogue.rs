//! The table of constituents.
//!
//! Equilibrium amplitudes of the eight main waves have the digits customary in ADCIRC decks. The
//! others are those of Cartwright and Edden (1973), times √(5/4π) for long periods and √(15/32π)
//! for the rest. The diurnal Earth-tide factors feel the resonance of the core (Wahr 1981).

use super::nodal::{FAMILIES, Family};

/// What V, u and f are made of.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    /// V in multiples of τ, s, h, p, p₁ and 90°: mean lunar time, and the mean longitudes of the
    /// Moon, the Sun, the lunar perigee and the solar perigee.
    pub multiples: [i8; 6],
    /// How often each family's angle adds to u.
    pub angles: [i8; FAMILIES],
    /// How often each family's factor multiplies f.
    pub factors: [u8; FAMILIES],
}

pub(super) struct Entry {
    /// The name and then its aliases, in capitals, with blanks between them.
    pub names: &'static str,
    pub terms: Terms,
    pub amplitude: Option<f64>,
    pub earth_tide_factor: f64,
}

/// A wave that the Moon's node does not affect.
const fn solar(multiples: [i8; 6]) -> Terms {
    Terms { multiples, angles: [0; FAMILIES], factors: [0; FAMILIES] }
}

const fn lunar(multiples: [i8; 6], family: Family) -> Terms {
    let mut terms = solar(multiples);
    terms.angles[family as usize] = 1;
    terms.factors[family as usize] = 1;
    terms
}

/// Arguments add with their signs, but factors multiply whatever the sign.
const fn compound(parents: &[(i8, Terms)]) -> Terms {
    let [(count, parent), others @ ..] = parents else { return solar([0; 6]) };
    let mut sum = compound(others);
    let mut index = 0;
    while index < FAMILIES {
        if index < sum.multiples.len() {
            sum.multiples[index] += *count * parent.multiples[index];
        }
        sum.angles[index] += *count * parent.angles[index];
        sum.factors[index] += count.unsigned_abs() * parent.factors[index];
        index += 1;
    }
    sum
}

const fn unforced(names: &'static str, terms: Terms) -> Entry {
    Entry { names, terms, amplitude: None, earth_tide_factor: 0.693 }
}

const fn shallow(names: &'static str, parents: &[(i8, Terms)]) -> Entry {
    unforced(names, compound(parents))
}

const fn forced(names: &'static str, terms: Terms, amplitude: f64) -> Entry {
    Entry { amplitude: Some(amplitude), ..unforced(names, terms) }
}

const fn diurnal(names: &'static str, terms: Terms, amplitude: f64, factor: f64) -> Entry {
    Entry { earth_tide_factor: factor, ..forced(names, terms, amplitude) }
}

const M2: Terms = lunar([2, 0, 0, 0, 0, 0], Family::M2);
const S2: Terms = solar([2, 2, -2, 0, 0, 0]);
const N2: Terms = lunar([2, -1, 0, 1, 0, 0], Family::M2);
const K2: Terms = lunar([2, 2, 0, 0, 0, 0], Family::K2);
const K1: Terms = lunar([1, 1, 0, 0, 0, 1], Family::K1);
const O1: Terms = lunar([1, -1, 0, 0, 0, -1], Family::O1);

/// In order of importance: of two waves that a record cannot tell apart, the earlier is fitted.
pub(super) static CATALOGUE: &[Entry] = &[
    forced("M2", M2, 0.242_334),
    diurnal("K1", K1, 0.141_565, 0.736),
    forced("S2", S2, 0.112_841),
    diurnal("O1", O1, 0.100_514, 0.695),
    forced("N2", N2, 0.046_398),
    diurnal("P1", solar([1, 1, -2, 0, 0, -1]), 0.046_843, 0.706),
    forced("K2", K2, 0.030_704),
    diurnal("Q1", lunar([1, -2, 0, 1, 0, -1], Family::O1), 0.019_256, 0.695),
    shallow("M4", &[(2, M2)]),
    shallow("MS4", &[(1, M2), (1, S2)]),
    shallow("MN4", &[(1, M2), (1, N2)]),
    shallow("M6", &[(3, M2)]),
    forced("MF", lunar([0, 2, 0, 0, 0, 0], Family::Mf), 0.042_03),
    forced("MM", lunar([0, 1, 0, -1, 0, 0], Family::Mm), 0.022_19),
    forced("SSA", solar([0, 0, 2, 0, 0, 0]), 0.019_55),
    // The seasons' wave, with V = h as at NOAA. Foreman (1977), UTide and pyTMD take the far
    // smaller gravitational line h − p₁, so that their phase lags are 77° greater.
    unforced("SA", solar([0, 0, 1, 0, 0, 0])),
    forced("NU2", lunar([2, -1, 2, -1, 0, 0], Family::M2), 0.008_877),
    forced("MU2", lunar([2, -2, 2, 0, 0, 0], Family::M2), 0.007_463),
    forced("L2", lunar([2, 1, 0, -1, 0, 2], Family::L2), 0.006_899),
    forced("T2", solar([2, 2, -3, 0, 1, 0]), 0.006_644),
    forced("2N2", lunar([2, -2, 0, 2, 0, 0], Family::M2), 0.006_184),
    diurnal("J1", lunar([1, 2, 0, -1, 0, 1], Family::J1), 0.007_965, 0.693),
    // Schureman's M1, with the perigee in V so that u stays small. His f is 1.424 times too large
    // and is kept, since NOAA's amplitudes allow for it; so does this one. Foreman's NO1 is the
    // same line without that factor, and therefore no alias.
    diurnal("M1", lunar([1, 0, 0, 1, 0, 1], Family::M1), 0.005_594, 0.696),
    diurnal("OO1", lunar([1, 3, 0, 0, 0, 1], Family::Oo1), 0.004_361, 0.693),
    diurnal("RHO1 RHO", lunar([1, -2, 2, -1, 0, -1], Family::O1), 0.003_685, 0.695),
    diurnal("SIGMA1 SIG1 SGM", lunar([1, -3, 2, 0, 0, -1], Family::O1), 0.003_098, 0.695),
    diurnal("2Q1", lunar([1, -3, 0, 2, 0, -1], Family::O1), 0.002_565, 0.695),
    // Corrected as the compound S2 − M2, which on coasts outweighs the gravitational line.
    forced("MSF", compound(&[(1, S2), (-1, M2)]), 0.003_678),
    // Radiational, with V the hour angle of the mean Sun as at NOAA and in FES and GOT. TPXO's V
    // is 90° less, so its phase lags need 90° added. Foreman's V holds p₁ as well.
    unforced("S1", solar([1, 1, -1, 0, 0, 2])),
    forced("LAMBDA2 LAM2 LA2 LDA2", lunar([2, 1, -2, 1, 0, 2], Family::M2), 0.001_800),
    forced("EPS2 EP2 EPSILON2", lunar([2, -3, 2, 1, 0, 0], Family::M2), 0.001_804),
    shallow("MK3", &[(1, M2), (1, K1)]),
    // NOAA's name and corrections for the frequency that Foreman fits as MO3.
    shallow("2MK3", &[(2, M2), (-1, K1)]),
    // Three times the hour angle of the mean Moon, as in Schureman and Foreman. pyTMD's is 180° off.
    unforced("M3", lunar([3, 0, 0, 0, 0, 2], Family::M3)),
    shallow("2MS6", &[(2, M2), (1, S2)]),
    shallow("2MN6", &[(2, M2), (1, N2)]),
    shallow("MK4", &[(1, M2), (1, K2)]),
    shallow("S4", &[(2, S2)]),
    shallow("M8", &[(4, M2)]),
    shallow("2SM2", &[(2, S2), (-1, M2)]),
    shallow("MKS2", &[(1, M2), (1, K2), (-1, S2)]),
    forced("ETA2 KJ2", lunar([2, 3, 0, -1, 0, 0], Family::Eta2), 0.001_727),
    shallow("MSN2", &[(1, M2), (1, S2), (-1, N2)]),
    forced("R2", solar([2, 2, -1, 0, -1, 2]), 0.000_950),
    forced("MTM MT MFM", lunar([0, 3, 0, -1, 0, 0], Family::Mf), 0.008_049),
    forced("MSM", lunar([0, 1, -2, 1, 0, 0], Family::Mm), 0.004_245),
    forced("MSQM MSQ", lunar([0, 4, -2, 0, 0, 0], Family::Mf), 0.001_287),
    diurnal("PI1", solar([1, 1, -3, 0, 1, -1]), 0.002_758, 0.703),
    diurnal("PHI1", solar([1, 1, 2, 0, 0, 1]), 0.002_028, 0.665),
    diurnal("CHI1", lunar([1, 0, 2, -1, 0, 1], Family::J1), 0.001_522, 0.696),
    diurnal("THETA1 THE1", lunar([1, 2, -2, 1, 0, 1], Family::J1), 0.001_526, 0.693),
    diurnal("TAU1", lunar([1, -1, 2, 0, 0, 1], Family::Tau1), 0.001_325, 0.695),
    diurnal("PSI1", solar([1, 1, 1, 0, -1, 1]), 0.001_132, 0.529),
    shallow("SO1", &[(1, S2), (-1, O1)]),
    diurnal("UPS1 KQ1", lunar([1, 4, 0, -1, 0, 1], Family::Oo1), 0.000_834, 0.693),
    // The seasonal change of M2, without the p₁ that Foreman's H1 and H2 hold.
    unforced("MA2", lunar([2, 0, -1, 0, 0, 0], Family::M2)),
    unforced("MB2", lunar([2, 0, 1, 0, 0, 0], Family::M2)),
    shallow("SK3", &[(1, S2), (1, K1)]),
    shallow("SO3", &[(1, S2), (1, O1)]),
    shallow("SN4", &[(1, S2), (1, N2)]),
    shallow("SK4", &[(1, S2), (1, K2)]),
    shallow("N4", &[(2, N2)]),
    shallow("2MK5", &[(2, M2), (1, K1)]),
    shallow("2MO5", &[(2, M2), (1, O1)]),
    shallow("2SK5", &[(2, S2), (1, K1)]),
    shallow("2MK6", &[(2, M2), (1, K2)]),
    shallow("2SM6", &[(2, S2), (1, M2)]),
    shallow("MSN6", &[(1, M2), (1, S2), (1, N2)]),
    shallow("MSK6", &[(1, M2), (1, S2), (1, K2)]),
    shallow("S6", &[(3, S2)]),
    shallow("3MK7", &[(3, M2), (1, K1)]),
    shallow("3MS8", &[(3, M2), (1, S2)]),
    shallow("3MN8", &[(3, M2), (1, N2)]),
    shallow("M10", &[(5, M2)]),
    // The atmosphere's wave of eight hours and its seasonal sidelines, as in TICON. pyTMD's are
    // 180° off.
    unforced("S3", solar([3, 3, -3, 0, 0, 2])),
    unforced("T3", solar([3, 3, -4, 0, 0, 0])),
    unforced("R3", solar([3, 3, -2, 0, 0, 0])),
    // Waves of the third degree, as in GOT5.6. It takes nine years to part them from M1, N2 and L2.
    // The aliases are TICON's; some other lists give the name 3N2 to a wave of the second degree.
    unforced("M1'", lunar([1, 0, 0, 0, 0, 2], Family::ThirdDegreeM1)),
    unforced("N2' 3N2", lunar([2, -1, 0, 0, 0, 1], Family::ThirdDegreeN2)),
    unforced("L2' 3L2", lunar([2, 1, 0, 0, 0, -1], Family::ThirdDegreeL2)),
    // These share their frequencies with 2MK3 and EPS2, and differ in their corrections.
    shallow("MO3", &[(1, M2), (1, O1)]),
    shallow("MNS2", &[(1, M2), (1, N2), (-1, S2)]),
];
