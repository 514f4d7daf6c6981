//! Constituents by name, atlases and boundary files.

use std::f64::consts::TAU;
use std::fs;
use std::path::Path;

use amphidrome::Case;

use super::{START, assert_same_motion, atlas_tide, sandbox_with};
use crate::support::{Bay, Sandbox};

const FROM_ATLAS: &str = "[boundary.sea]\ntide = { atlas = 'atlas' }";
/// 28.9841042° an hour, in rad/s.
const M2: f64 = 28.984_104_2 / 360.0 * TAU / 3600.0;

#[test]
fn a_phase_that_passes_through_zero_has_no_jump() {
    let bay = Bay::in_degrees();
    let sandbox = sandbox_with(&bay);
    sandbox.write_atlas("atlas/m2.nc", 0.0, 90.0);
    sandbox.write_case(FROM_ATLAS);
    let nodes: Vec<_> = Case::load(sandbox.path("bay.toml")).unwrap().nodes().collect();
    // Without a date the argument starts at 0, and f is 1.
    let history = sandbox.history(&[("time.start", "")]);
    let open: Vec<usize> = (0..bay.rows).map(|row| row * bay.columns).collect();
    assert!(atlas_tide(nodes[open[0]][1])[1] > 350.0 && atlas_tide(nodes[open[8]][1])[1] < 10.0);
    for (step, elevation) in history.iter().enumerate().skip(1) {
        for &node in &open {
            let [amplitude, phase] = atlas_tide(nodes[node][1]);
            let exact = amplitude * (M2 * 120.0 * step as f64 - phase.to_radians()).cos();
            assert!((elevation[node] - exact).abs() < 1e-7, "step {step}, node {node}");
        }
    }
}

#[test]
fn a_turn_of_the_globe_in_mesh_or_atlas_changes_no_tide() {
    let run = |longitude, turn| {
        let sandbox = sandbox_with(&Bay { longitude, ..Bay::in_degrees() });
        sandbox.write_atlas("atlas/m2.nc", turn, 90.0);
        sandbox.write_case(&format!("{FROM_ATLAS}\n[potential]\nconstituents = ['M2', 'K1']"));
        sandbox.history(&[])
    };
    let plain = run(|degrees| degrees, 0.0);
    assert_same_motion(&plain, &run(|degrees| degrees + 360.0, 0.0), 1e-9);
    assert_same_motion(&plain, &run(|degrees| degrees, 360.0), 1e-9);
}

#[test]
fn an_extracted_file_forces_as_its_atlas_does_and_both_report_extrapolation() {
    let sandbox = sandbox_with(&Bay::in_degrees());
    sandbox.write_atlas("atlas/m2.nc", 0.0, 40.25);
    let extract = "tide extract atlas bay.14 --out sea.nc";
    sandbox.attempt(extract).expect(2, &["on land", "--extrapolate"]);
    let report = ["extrapolated to 2 of 9 points", "node 105", "17.851 km"];
    sandbox.attempt(&format!("{extract} --extrapolate 20km")).expect(0, &report);
    sandbox.write_case("[boundary.sea]\ntide = { atlas = 'atlas', extrapolate = '20 km' }");
    sandbox.attempt("check bay.toml").expect(0, &report);
    let from_file = sandbox.history(&[("boundary.sea.tide", "sea.nc")]);
    assert_same_motion(&sandbox.history(&[]), &from_file, 1e-9);
    sandbox
        .attempt("tide extract atlas bay.14 --out atlas/m2.nc --overwrite")
        .expect(2, &["the input"]);
}

/// f and V + u of K1 from pyTMD 3.1.0, an hour after the start and half a nodal cycle later.
#[test]
fn named_waves_follow_the_sky_through_a_run() {
    let sandbox = sandbox_with(&Bay::in_degrees());
    sandbox
        .write_case("[boundary.sea]\nharmonics = [{ name = 'K1', amplitude = 0.5, phase = 40 }]");
    for (offset, factor, argument) in [("0 d", 1.1088, 81.990), ("3400 d", 0.8890, 198.687)] {
        let history = sandbox.history(&[("time.offset", offset), ("time.duration", "1 h")]);
        let exact = factor * 0.5 * (argument - 40.0_f64).to_radians().cos();
        assert!((history[30][0] - exact).abs() < 2e-4, "{} for {exact}", history[30][0]);
    }
}

#[test]
fn a_named_potential_is_the_one_that_decks_spell_out() {
    let sandbox = sandbox_with(&Bay { spacing: 100_000.0, ..Bay::in_degrees() });
    sandbox.write_case("[boundary.sea]\n[potential]\nconstituents = ['M2', 'K1']");
    let spelt = "[{ name = 'a', frequency = 1.40518902509e-4, amplitude = 0.242334, earth_tide_factor = 0.693 }, \
                 { name = 'b', frequency = 7.2921158358e-5, amplitude = 0.141565, earth_tide_factor = 0.736 }]";
    let (undated, deep) = (("time.start", ""), ("mesh.depth", "1000"));
    let stated = sandbox.history(&[undated, deep, ("potential.constituents", spelt)]);
    assert_same_motion(&sandbox.history(&[undated, deep]), &stated, 1e-8);
}

#[test]
fn the_analysis_gives_back_greenwich_lags_and_says_so() {
    let bay = Bay::in_degrees();
    let (sandbox, [[x, y], _]) = (sandbox_with(&bay), bay.stations());
    sandbox.write_case(&format!(
        "[boundary.sea]\nharmonics = [{{ name = 'M2', amplitude = 0.5, phase = 40 }}]\n[output]\n\
         stations.points = [{{ x = {x}, y = {y} }}]\n\
         harmonics = {{ constituents = ['M2', {{ name = 'own', period = '3 h' }}], from = '1 h' }}"
    ));
    sandbox.run("run bay.toml --out out --set time.duration=14h");
    let table = sandbox.read("out/station_harmonics.csv");
    let rows: Vec<Vec<&str>> = table.lines().map(|row| row.split(',').collect()).collect();
    assert_eq!([rows[2][1], rows[2][8], rows[3][8]], ["M2", "greenwich", "clock"]);
    for (cell, exact) in [(rows[2][2], 0.5), (rows[2][3], 40.0)] {
        assert!((cell.parse::<f64>().unwrap() - exact).abs() < 1e-6, "{cell}");
    }
}

#[test]
fn a_prediction_is_analysed_into_its_constants() {
    let sandbox = Sandbox::new();
    sandbox.write("constants.csv", "name,amplitude,phase\nM2,1.2,359.5\nO1,0.3,120\n");
    let levels =
        sandbox.run(&format!("tide predict constants.csv --start {START} --duration 30d")).stdout;
    // The same clock readings eight hours east of Greenwich are earlier, by 231.873° of M2.
    sandbox.write("local.csv", &levels.replace('Z', "").replace(" (m)", ""));
    let options = "--json --utc-offset +08:00 --unit ft --constituents M2,O1";
    let report = sandbox.run(&format!("tide analyse local.csv {options}")).stdout;
    let m2 = &serde_json::from_str::<serde_json::Value>(&report).unwrap()["constituents"][0];
    assert_eq!(m2["name"], "M2");
    assert!((m2["amplitude"].as_f64().unwrap() - 1.2 * 0.3048).abs() < 1e-4, "{m2}");
    assert!((m2["phase"].as_f64().unwrap() - (359.5 - 231.873)).abs() < 0.01, "{m2}");
}

#[test]
fn the_samples_force_the_estuary_and_its_recorded_case_gives_the_same_bits() {
    let (root, sandbox) = (Path::new(env!("CARGO_MANIFEST_DIR")), Sandbox::new());
    for folder in ["examples", "grids", "forcing", "forcing/tides"] {
        crate::common::copy_files(&root.join(folder), &sandbox.path(folder));
    }
    sandbox.run("tide extract forcing/tides grids/estuary.14 --out sea.nc");
    let size = |name| fs::metadata(sandbox.path(name)).unwrap().len();
    assert_eq!(size("sea.nc"), size("forcing/estuary-sea.nc"));
    let case = "[mesh]\nfile = '../grids/estuary.14'\n\
        [time]\nstart = 2024-03-01T00:00:00Z\nduration = '1 h'\nstep = '5 min'\nramp = '1 h'\n\
        [boundary.sea]\ntide = { atlas = '../forcing/tides' }\ninverse_barometer = true\n\
        sponge = { width = '3 km', time = '1 h' }\n\
        [boundary.river]\ndischarge = '../forcing/river.csv'\n\
        [weather]\nseries = '../forcing/wind.csv'\n[potential]\nconstituents = ['M2']\n\
        [output]\nstations = 'gauges.csv'\n";
    sandbox.write("examples/all.toml", case);
    assert_eq!(sandbox.run("run examples/all.toml --out a --quiet").stderr, "");
    sandbox.run("run a/case.toml --out b");
    sandbox.assert_same_bits("a", "b");
    sandbox.run("run examples/all.toml --out c --set boundary.sea.tide=../forcing/estuary-sea.nc");
    let [atlas, file] = ["a", "c"].map(|run| sandbox.summary(run)["net_inflow"].as_f64().unwrap());
    assert!((file / atlas - 1.0).abs() < 1e-6, "{file} for {atlas}");
}
