use proptest::prelude::*;
use tempfile::tempdir;

use super::*;
use crate::formats::netcdf::fixture::{Fixture, damage, inflict};
use crate::formats::rectilinear::{Extent, Places};
use crate::formats::spelling::Spelling;
use crate::mesh::EARTH_RADIUS;
use crate::simd::Vec2;
use crate::testing::{assert_fault, seeded};

const LON: [f64; 5] = [-2.0, -1.0, 0.0, 1.0, 2.0];
const LAT: [f64; 3] = [-1.0, 0.0, 1.0];

/// Linear, so that interpolation is exact. Its phase passes through 0 at longitude 0.
fn tide([x, y]: [f64; 2]) -> [f64; 2] {
    [1.0 + 0.1 * y, 0.2 * x]
}

/// The tide at a node. The two eastern columns are land.
fn node(column: usize, row: usize) -> Option<[f64; 2]> {
    (column < 3).then(|| tide([LON[column], LAT[row]]))
}

fn axes(turn: f64) -> Fixture {
    Fixture::default().axis("lon", &LON.map(|x| x + turn)).axis("lat", &LAT)
}

fn polar(axes: Fixture, names: [&str; 2], units: &str, fill: f64) -> Fixture {
    let amplitude = |at: &[usize]| node(at[1], at[0]).map_or(fill, |[c, s]| 100.0 * c.hypot(s));
    let lag = |[c, s]: [f64; 2]| s.atan2(c).to_degrees().rem_euclid(360.0);
    let phase = |at: &[usize]| node(at[1], at[0]).map_or(fill, lag);
    let fixture = axes.variable(names[0], "lat lon", amplitude).with("units", units);
    let fixture = fixture.with("_FillValue", fill).variable(names[1], "lat lon", phase);
    fixture.with("units", "degrees").with("_FillValue", fill)
}

fn fes(axes: Fixture) -> Fixture {
    polar(axes, ["amplitude", "phase"], "cm", 1.844674e19)
}

/// The coordinates of TPXO's C grid: lists with one wave to a file, tables with all in one.
fn c_grid(single: bool) -> Fixture {
    let mut fixture = Fixture::default().dimension("nx", 5).dimension("ny", 3).dimension("nct", 4);
    for (place, [west, south]) in [('z', [0.0, 0.0]), ('u', [0.5, 0.0]), ('v', [0.0, 0.5])] {
        let [across, up] = if single { ["nx", "ny"] } else { ["nx ny"; 2] };
        fixture = fixture
            .variable(&format!("lon_{place}"), across, |at| LON[at[0]] - west + 360.0)
            .variable(&format!("lat_{place}"), up, |at| LAT[at[at.len() - 1]] - south);
    }
    fixture
}

/// M2 times `scale` in each pair of variables. With all waves in one file it follows a flat S2.
fn tpxo(single: bool, prefixes: &[&str], units: &str, scale: f64) -> Fixture {
    let (mut fixture, dimensions) = match single {
        true => (c_grid(true).text("con", "nct", "m2  "), "nx ny"),
        false => (c_grid(false).dimension("nc", 2).text("con", "nc nct", "s2  m2  "), "nc nx ny"),
    };
    for prefix in prefixes {
        for (part, suffix, sign) in [(0, "Re", 1.0), (1, "Im", -1.0)] {
            let value = |at: &[usize]| match at {
                [0, _, _] => 9.0,
                [.., column, row] => node(*column, *row).map_or(0.0, |z| z[part] * sign * scale),
                _ => unreachable!(),
            };
            let name = format!("{prefix}{suffix}");
            fixture = fixture.variable(&name, dimensions, value).with("units", units);
        }
    }
    fixture
}

fn tpxo_grid(single: bool) -> Fixture {
    [("hz", 30.0), ("hu", 20.0), ("hv", 40.0)].iter().fold(c_grid(single), |grid, (name, depth)| {
        grid.variable(name, "nx ny", |at| node(at[0], at[1]).map_or(0.0, |_| *depth))
    })
}

#[track_caller]
fn assert_near(found: Vec2<f64>, [x, y]: [f64; 2]) {
    assert!((found.x - x).hypot(found.y - y) < 1e-12, "{found:?} is not {x}, {y}");
}

fn file_fault<T>(result: Result<T, SampleError>) -> Result<T> {
    result.map_err(|error| match error {
        SampleError::File(error) => error,
        other => panic!("{other:?}"),
    })
}

#[test]
fn every_layout_gives_the_same_tide_on_any_turn_of_the_globe() {
    let got = Fixture::default().with("Constituent", "M2").dimension("lon", 5).dimension("lat", 3);
    let got = got.variable("longitude", "lon", |at| LON[at[0]]);
    for (name, fixture) in [
        ("ocean_tide/m2.nc", fes(axes(0.0))),
        ("m2_fes2022.nc", fes(axes(360.0))),
        ("FES2014_M2.nc", fes(axes(-360.0))),
        ("M2_ocean_eot20.nc", polar(axes(0.0), ["amplitude", "phase"], "cm", 0.0)),
        ("m2.hamtide11a.nc", polar(axes(0.0), ["AMPL", "PHAS"], "cm", -999.0)),
        ("renamed.nc", fes(got.variable("latitude", "lat", |at| LAT[at[0]]))),
        ("h_m2_tpxo9_atlas_30_v5.nc", tpxo(true, &["h"], "millimeter", 1000.0)),
        ("h_tpxo9.v5a.nc", tpxo(false, &["h"], "meter", 1.0)),
    ] {
        let folder = tempdir().unwrap();
        let file = fixture.write(&folder, name);
        for (path, turn) in [(folder.path(), 0.0), (&file, 360.0), (&file, -360.0)] {
            let atlas = Atlas::open(path).unwrap();
            assert_eq!(atlas.waves().last().unwrap().to_lowercase(), "m2", "{name}");
            // At sea, next to a phase of 0, with two corners on land, and with four.
            let points = [[-1.3, 0.4], [-0.01, -0.7], [0.6, 0.5], [1.5, 0.0]];
            let found = atlas.elevation("M2", &points.map(|[x, y]| [x + turn, y]), 2e5).unwrap();
            let expected = [points[0], points[1], [0.0, 0.5], [0.0, 0.0]].map(tide);
            (0..4).for_each(|point| assert_near(found.field.0[point], expected[point]));
            assert_eq!(found.extrapolated[..3], [0.0; 3]);
            assert!((found.extrapolated[3] - 1.5_f64.to_radians() * EARTH_RADIUS).abs() < 1e-6);
        }
    }
}

#[test]
fn the_nearest_water_may_lie_across_the_seam() {
    let lon: Vec<f64> = (0..360).map(f64::from).collect();
    let amplitude = |at: &[usize]| if [9, 355].contains(&at[1]) { at[1] as f64 } else { f64::NAN };
    let globe = Fixture::default().axis("lon", &lon).axis("lat", &LAT);
    let globe = globe.variable("amplitude", "lat lon", amplitude).with("units", "m");
    let globe = globe.variable("phase", "lat lon", |_| 0.0).with("units", "degree");
    let folder = tempdir().unwrap();
    let atlas = Atlas::open(&globe.write(&folder, "k1.nc")).unwrap();
    // The last three lie midway between the two.
    let points = [1.5, 2.5, 2.0, 362.0, -358.0].map(|x| [x, 0.0]);
    let found = atlas.elevation("k1", &points, f64::INFINITY).unwrap();
    assert_eq!(
        Vec::from_iter(found.field.0.iter().map(|z| z.x)),
        [355.0, 9.0, 355.0, 355.0, 355.0]
    );
}

#[test]
fn a_point_without_a_value_is_reported_by_its_index() {
    let folder = tempdir().unwrap();
    let atlas = Atlas::open(&fes(axes(0.0)).write(&folder, "m2.nc")).unwrap();
    let whole = Extent { x: [-2.0, 2.0], y: [-1.0, 1.0] };
    let error = |point| atlas.elevation("m2", &[[-1.0, 0.0], point], 1.6e5).unwrap_err();
    assert!(
        matches!(error([1.5, 0.0]), SampleError::Inland { index: 1, extent } if extent == whole)
    );
    assert!(
        matches!(error([-2.1, 0.0]), SampleError::Outside { index: 1, extent } if extent == whole)
    );
    assert_fault(file_fault(atlas.elevation("K1", &[], 0.0)), &["no elevation of K1", "of m2"]);
}

#[test]
fn tpxo_transports_are_divided_by_the_depths_at_their_own_nodes() {
    for (single, prefixes, units, scale) in
        [(true, ["u", "v"], "centimeter^2/sec", 1e4), (false, ["U", "V"], "meter^2/s", 1.0)]
    {
        let folder = tempdir().unwrap();
        tpxo(single, &["h"], "m", 0.0).write(&folder, "h.nc");
        tpxo(single, &prefixes, units, scale).write(&folder, "u.nc");
        let points = [[-1.2, 0.3]];
        let atlas = Atlas::open(folder.path()).unwrap();
        assert!(!atlas.has_currents("M2"));
        assert_fault(file_fault(atlas.currents("M2", &points, 0.0)), &["grid_"]);

        tpxo_grid(single).write(&folder, "grid.nc");
        let atlas = Atlas::open(folder.path()).unwrap();
        let [east, north] = atlas.currents("M2", &points, 0.0).unwrap();
        assert_near(east.field.0[0], tide([-0.7, 0.3]).map(|part| part / 20.0));
        assert_near(north.field.0[0], tide([-1.2, 0.8]).map(|part| part / 40.0));
        // With depths at hand, a wave of zero height is no longer taken for land.
        assert_near(atlas.elevation("M2", &points, 0.0).unwrap().field.0[0], [0.0; 2]);
    }
}

#[test]
fn fes_velocities_come_from_their_own_folders() {
    let folder = tempdir().unwrap();
    fes(axes(0.0)).write(&folder, "ocean_tide/m2.nc");
    polar(axes(0.0), ["Ua", "Ug"], "cm/s", -1.0).write(&folder, "eastward_velocity/m2.nc");
    assert!(!Atlas::open(folder.path()).unwrap().has_currents("m2"));
    polar(axes(0.0), ["Va", "Vg"], "mm/s", -1.0).write(&folder, "northward_velocity/m2.nc");
    let atlas = Atlas::open(folder.path()).unwrap();
    assert!(atlas.has_currents("m2") && atlas.waves() == ["m2"]);
    let [east, north] = atlas.currents("m2", &[[-0.5, 0.5]], 0.0).unwrap();
    assert_near(east.field.0[0], tide([-0.5, 0.5]));
    assert_near(north.field.0[0], tide([-0.5, 0.5]).map(|part| part / 10.0));
}

#[test]
fn a_load_tide_is_never_taken_for_the_ocean_tide() {
    let titled = Fixture::default().with("Title", "Load tide").axis("lon", &LON).axis("lat", &LAT);
    for (name, fixture) in [
        ("M2_radial.nc", fes(axes(0.0))),
        ("M2_load_eot20.nc", fes(axes(0.0))),
        ("load_tide/m2.nc", fes(axes(0.0))),
        ("grids_loadtide/cut/m2.nc", fes(axes(0.0))),
        ("m2.nc", fes(titled)),
    ] {
        let folder = tempdir().unwrap();
        let file = fixture.write(&folder, name);
        assert_fault(Atlas::open(folder.path()), &["load tide"]);
        assert_fault(Atlas::open(&file), &["load tide"]);
        assert_fault(Atlas::open(file.parent().unwrap()), &["load tide"]);
        fes(axes(0.0)).write(&folder, "Downloads/k1.nc");
        assert_eq!(Atlas::open(folder.path()).unwrap().waves(), ["k1"]);
    }
}

#[test]
fn doubtful_folders_and_units_are_refused() {
    let folder = tempdir().unwrap();
    axes(0.0).write(&folder, "mask.nc");
    assert_fault(Atlas::open(folder.path()), &["no tidal elevations"]);
    for (units, words) in [("furlong", "`furlong`"), ("cm/s", "`cm/s`"), ("", "does not state")] {
        let path = polar(axes(0.0), ["amplitude", "phase"], units, 0.0).write(&folder, "m2.nc");
        let result = Atlas::open(&path).unwrap().elevation("m2", &[[0.0; 2]], 0.0);
        assert_fault(file_fault(result), &[words, "m2.nc"]);
    }
    fes(axes(0.0)).write(&folder, "M2_fes2022.nc");
    assert_fault(Atlas::open(folder.path()), &["m2.nc", "M2_fes2022.nc"]);
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_damaged_atlas_gives_finite_values_or_is_refused(damage in damage(), victim in 0..3_usize) {
        let folder = tempdir().unwrap();
        let files = [
            fes(axes(0.0)).write(&folder, "k1.nc"),
            tpxo(false, &["h"], "m", 1.0).write(&folder, "h.nc"),
            tpxo_grid(false).write(&folder, "grid.nc"),
        ];
        inflict(&damage, &files[victim]);
        let wave = if victim == 0 { "k1" } else { "m2" };
        let atlas = Atlas::open(folder.path()).map_err(SampleError::File);
        match atlas.and_then(|atlas| atlas.elevation(wave, &[[-0.5, 0.5], [1.5, 0.0]], 1e6)) {
            Ok(found) => prop_assert!(found.field.0.iter().all(|z| (z.x + z.y).is_finite())),
            Err(SampleError::File(error)) => prop_assert_eq!(error.exit_status(), 2),
            Err(SampleError::Outside { index, .. } | SampleError::Inland { index, .. }) => {
                prop_assert!(index < 2);
            }
        }
    }
}

#[test]
fn only_tpxo_s_phases_of_s1_are_turned_to_our_argument() {
    let tpxo = c_grid(true).text("con", "nct", "s1  ");
    let tpxo = tpxo.variable("hRe", "nx ny", |_| 1.0).with("units", "meter");
    let tpxo = tpxo.variable("hIm", "nx ny", |_| 0.0).with("units", "meter");
    for (fixture, expected) in [(tpxo, [0.0, 1.0]), (fes(axes(0.0)), [1.0, 0.0])] {
        let folder = tempdir().unwrap();
        let atlas = Atlas::open(&fixture.write(&folder, "s1.nc")).unwrap();
        let request = Request {
            places: Places { points: &[[0.0, 0.0]], name: &|_| String::new() },
            constituents: &atlas.constituents(&mut Vec::new()).unwrap(),
            extrapolate: 0.0,
            currents: false,
            spelling: Spelling::Key,
        };
        assert_near(atlas.extract(&request, &mut Vec::new()).unwrap()[0].elevation.0[0], expected);
    }
}
