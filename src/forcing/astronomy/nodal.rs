//! Corrections for the 18.6-year turn of the Moon's orbit. Equation numbers are Schureman's (1958).

/// Waves that share their corrections, named after the largest.
#[derive(Clone, Copy)]
pub(super) enum Family {
    Mm,
    Mf,
    O1,
    J1,
    Oo1,
    M1,
    K1,
    M2,
    L2,
    K2,
    Eta2,
    M3,
    Tau1,
    ThirdDegreeM1,
    ThirdDegreeN2,
    ThirdDegreeL2,
}

pub(super) const FAMILIES: usize = Family::ThirdDegreeL2 as usize + 1;

/// f, and u in radians, for each [`Family`] in order, from the longitudes of the Moon's ascending
/// node and of its perigee in radians.
pub(super) fn corrections(node: f64, perigee: f64) -> [(f64, f64); FAMILIES] {
    // The tilts of the equator and of the Moon's orbit to the ecliptic, on which Schureman's
    // mean values below rest.
    let (sin_equator, cos_equator) = 23.452_f64.to_radians().sin_cos();
    let (sin_orbit, cos_orbit) = 5.145_f64.to_radians().sin_cos();
    let (sin_node, cos_node) = node.sin_cos();

    // The orbit crosses the equator at the angle I, at right ascension ν and orbital longitude ξ.
    let cos_i = cos_equator * cos_orbit - sin_equator * sin_orbit * cos_node;
    let sin_i_squared = 1.0 - cos_i * cos_i;
    let sin_i = sin_i_squared.sqrt();
    let sin_2i = 2.0 * sin_i * cos_i;
    let (cos_half_squared, sin_half_squared) = (0.5 * (1.0 + cos_i), 0.5 * (1.0 - cos_i));
    let nu = (sin_orbit * sin_node / sin_i).asin();
    let (sin_nu, cos_nu) = nu.sin_cos();
    let sin_arc = sin_equator * sin_node / sin_i;
    let cos_arc = cos_node * cos_nu + sin_node * sin_nu * cos_equator;
    let xi = (sin_node * cos_arc - cos_node * sin_arc).asin();
    let (sin_2p, cos_2p) = (2.0 * (perigee - xi)).sin_cos();

    let polar = |x: f64, y: f64| ((x * x + y * y).sqrt(), (y / x).atan());
    let o1 = (sin_i * cos_half_squared / 0.3800, 2.0 * xi - nu); // 75
    let m2 = (cos_half_squared.powi(2) / 0.9154, 2.0 * (xi - nu)); // 78
    // M1 and L2 each stand for two lines, which beat with the perigee: 197, 204, 213, 214.
    let m1 = polar(1.5 * cos_i / cos_half_squared + 0.5 * cos_2p, -0.5 * sin_2p);
    let l2_ratio = 6.0 * sin_half_squared / cos_half_squared;
    let l2 = polar(1.0 - l2_ratio * cos_2p, -l2_ratio * sin_2p);
    // K1 and K2 each add a steady solar part to the lunar one: 224, 227, 232, 235.
    let k1 = polar(sin_2i * cos_nu + 0.3347, -sin_2i * sin_nu);
    let (sin_2nu, cos_2nu) = (2.0 * sin_nu * cos_nu, 1.0 - 2.0 * sin_nu * sin_nu);
    let k2 = polar(sin_i_squared * cos_2nu + 0.0727, -sin_i_squared * sin_2nu);
    // Schureman lacks the third degree, and his corrections for TAU1 run against the potential. These
    // add the sidelines of Cartwright and Edden (1973), whose arguments are greater and less by the
    // node's longitude.
    let sidelines = |greater: f64, less: f64| {
        polar(1.0 + (greater + less) * cos_node, (greater - less) * sin_node)
    };
    [
        ((2.0 / 3.0 - sin_i_squared) / 0.5021, 0.0), // 73
        (sin_i_squared / 0.1578, -2.0 * xi),         // 74
        o1,
        (sin_2i / 0.7214, -nu),                               // 76
        (sin_i * sin_half_squared / 0.01640, -2.0 * xi - nu), // 77
        (o1.0 * m1.0, m1.1 - nu),
        (0.8965_f64.sqrt() * k1.0, k1.1),
        m2,
        (m2.0 * l2.0, m2.1 + l2.1),
        (19.0444_f64.sqrt() * k2.0, k2.1),
        (sin_i_squared / 0.1565, -2.0 * nu), // 79
        (cos_half_squared.powi(3) / 0.8758, 3.0 * (xi - nu)), // 149
        sidelines(0.0, -0.219),
        sidelines(-0.148, -0.130),
        sidelines(0.170, 0.0),
        sidelines(-0.058, 0.189),
    ]
}
