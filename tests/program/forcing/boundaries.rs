//! Series, discharges and currents on boundaries.

use super::{assert_same_motion, sandbox_with};
use crate::support::{Bay, Sandbox};

#[test]
fn a_level_a_tide_and_a_series_add_up_in_any_format() {
    let sandbox = sandbox_with(&Bay::in_degrees());
    sandbox.write_case("[boundary.sea]\nlevel = 0.1\nharmonics = [{ name = 'a', period = '12 h', amplitude = 0.2 }]");
    // Each rises by 0.3 m in six hours.
    sandbox.write("plain.csv", "time,level\n2024-03-01 00:00,0\n2024-03-01 06:00,0.3\n");
    sandbox.write("elapsed.csv", "hours,level_cm\n0,0\n1,\n2,10\n6,30\n");
    sandbox
        .write("local.csv", "Zeit;a;Pegel\n01.03.2024 01:00;7;500,0\n01.03.2024 07:00;7;530,0\n");
    sandbox.write("fort.19", &format!("21600\n{}{}", "0\n".repeat(9), "0.3\n".repeat(9)));
    let time = ("time", "hours since 2024-02-29 23:00", &[1.0, 7.0][..]);
    sandbox.write_grid("gauge.nc", &[time], &[("zeta", "mm", &|at| 50.0 * (at[0] - 1.0))]);
    let local = "{ file = 'local.csv', column = 'Pegel', unit = 'cm', shift = -5, \
                 date_order = 'day-first', utc_offset = '+01:00' }";
    for source in
        ["plain.csv", "elapsed.csv", local, "fort.19", "{ file = 'gauge.nc', column = 'zeta' }"]
    {
        let history = sandbox.history(&[("boundary.sea.elevation", source)]);
        // After two hours: 0.1 + 0.2 cos 60° + 0.1.
        assert!((history[60][0] - 0.3).abs() < 1e-12, "{source}: {}", history[60][0]);
    }
}

#[test]
fn a_discharge_in_cubic_feet_delivers_its_volume() {
    let sandbox = sandbox_with(&Bay::in_degrees());
    sandbox.write("river.csv", "hours,flow (cfs)\n0,0\n3,20000\n6,0\n");
    sandbox.write_case("[boundary.mouth]\ndischarge = 'river.csv'");
    sandbox.run("run bay.toml --out out");
    let summary = sandbox.summary("out");
    let gain =
        summary["final_volume"].as_f64().unwrap() - summary["initial_volume"].as_f64().unwrap();
    let exact = 20_000.0 * 0.3048_f64.powi(3) * 3.0 * 3600.0;
    assert!((gain / exact - 1.0).abs() < 1e-3, "{gain} for {exact}");
}

/// A wave that runs up a flat channel, and leaves at its far end, has u = ζ√(g/h). The atlas
/// gives that current, and a cross current that must not count.
#[test]
fn flather_s_condition_takes_an_atlas_s_currents_along_the_inward_normal() {
    for (size, open, along) in [
        ("--length 0.2 --width 0.05 --cells 16,4", ["west", "east"], [1.0, 0.3]),
        ("--length 0.05 --width 0.2 --cells 4,16", ["north", "south"], [0.3, -1.0]),
    ] {
        let sandbox = Sandbox::new();
        let [near, far] = open;
        sandbox.run(&format!(
            "mesh generate rectangle {size} --origin 10,50 --open {near},{far} --out bay.14"
        ));
        let speed = 0.1 * (9.81_f64 / 10.0).sqrt();
        let axes =
            [("lat", "degrees_north", &[49.0, 51.0][..]), ("lon", "degrees_east", &[9.0, 11.0])];
        sandbox.write_grid(
            "atlas/m2.nc",
            &axes,
            &[("amplitude", "m", &|_| 0.1), ("phase", "degrees", &|_| 90.0)],
        );
        sandbox.write_case(&format!(
            "[physics]\ndepth = 'still'\ncoriolis = 0\nadvection = false\n[friction]\nlinear = 0\n\
             [boundary.{near}]\ncondition = 'flather'\ntide.atlas = 'atlas'\n\
             [boundary.{far}]\ncondition = 'flather'"
        ));
        let crest = |history: &[Vec<f64>]| history.concat().into_iter().fold(0.0, f64::max);
        let undated = ("time.start", "");
        sandbox.attempt("check bay.toml").expect(0, &["no currents for M2", "wrong amplitude"]);
        assert!((crest(&sandbox.history(&[undated])) - 0.05).abs() < 1e-3);

        for ([amplitude, phase], share) in
            [["Ua", "Ug"], ["Va", "Vg"]].into_iter().zip::<[f64; 2]>(along)
        {
            let (size, lag) = (100.0 * speed * share.abs(), 90.0 * share.signum());
            let name = format!("atlas/{amplitude}/m2.nc");
            sandbox.write_grid(
                &name,
                &axes,
                &[(amplitude, "cm/s", &|_| size), (phase, "degrees", &|_| lag)],
            );
        }
        assert_eq!(sandbox.run("check bay.toml").stderr, "");
        let history = sandbox.history(&[undated]);
        assert!((crest(&history) - 0.1).abs() < 1e-3, "{near}: {}", crest(&history));

        sandbox.run(&format!("tide extract atlas bay.14 --boundary {near} --out sea.nc"));
        let from_file = sandbox.history(&[undated, (&format!("boundary.{near}.tide"), "sea.nc")]);
        assert_same_motion(&history, &from_file, 1e-9);
    }
}

#[test]
fn a_series_at_two_points_is_interpolated_along_the_boundary() {
    let sandbox = Sandbox::new();
    sandbox.run("mesh generate rectangle --cells 5,4 --open west --out bay.14");
    let axes = [("time", "hours since 2024-03-01", &[0.0, 6.0][..]), ("y", "m", &[0.0, 2000.0])];
    sandbox.write_grid_with(
        "sea.nc",
        &axes,
        &[("x", "m", &[0.0, 0.0])],
        &[("elevation", "m", &|at| at[0] * (0.05 + at[1] * 1e-6))],
    );
    sandbox.write_case("[boundary.west]\nelevation = 'sea.nc'");
    sandbox.replace("bay.toml", "geographic", "cartesian");
    let nodes = amphidrome::Case::load(sandbox.path("bay.toml")).unwrap();
    let node = nodes.nodes().position(|at| at == [0.0, 500.0]).unwrap();
    assert!((sandbox.history(&[])[90][node] - 3.0 * 0.0505).abs() < 1e-12);
}
