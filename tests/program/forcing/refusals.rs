//! Forcing that is wrong, or does not cover the run, is refused before the first step.

use super::sandbox_with;
use super::weather::{TRACK, write_grid};
use crate::support::{Bay, Sandbox};

const RUN: &str = "from 2024-03-01T00:00:00Z to 2024-03-01T06:00:00Z";

#[track_caller]
fn assert_refused(sandbox: &Sandbox, tables: &str, phrases: &[&str]) {
    sandbox.write_case(&format!("[boundary.sea]\n{tables}"));
    sandbox.attempt("run bay.toml --out out").expect(2, phrases);
    assert!(!sandbox.path("out").exists());
}

#[test]
fn both_periods_are_shown() {
    let sandbox = sandbox_with(&Bay::in_degrees());
    sandbox.write("short.csv", "hours,u,v\n0,1,1\n5,1,1\n6,,\n");
    sandbox.write("storm.dat", &TRACK.replace("030106", "030105"));
    write_grid(&sandbox, "short.nc", -71.0, &[0.0, 5.0]);
    for tables in [
        "elevation = { file = 'short.csv', column = 'u' }",
        "discharge = { file = 'short.csv', column = 'u' }",
        "[weather]\nseries = 'short.csv'",
        "[weather]\nfile = 'short.nc'",
        "[weather]\ntrack = 'storm.dat'",
    ] {
        assert_refused(
            &sandbox,
            tables,
            &["cover 2024-03-01T00:00:00Z to 2024-03-01T05:00:00Z", RUN],
        );
    }
    sandbox.attempt("check bay.toml --set time.start=").expect(2, &["no time.start"]);
}

#[test]
fn both_areas_are_shown() {
    let sandbox = sandbox_with(&Bay::in_degrees());
    write_grid(&sandbox, "west.nc", -71.5, &[0.0, 6.0]);
    sandbox.write_atlas("m2.nc", 10.0, 90.0);
    assert_refused(
        &sandbox,
        "[weather]\nfile = 'west.nc'",
        &["-71.5 to -69.5 east", "needed is -70 to"],
    );
    assert_refused(&sandbox, "tide.atlas = 'm2.nc'", &["-61 to -59 east", "needed is -70 to -70"]);
    sandbox.attempt("check bay.toml --set mesh.coordinates=cartesian").expect(2, &["mesh.crs"]);
}

#[test]
fn doubtful_series_get_a_line_and_the_key_that_settles_them() {
    let sandbox = sandbox_with(&Bay::in_degrees());
    for (text, phrases) in [
        ("time,level\n01/03/2024,0\n02/03/2024,0", ["line 2", "`date_order`"]),
        ("time (local),level\n2024-03-01,0\n2024-03-02,0", ["line 2", "`utc_offset`"]),
        ("hours,a,b\n0,0,0\n6,0,0", ["line 1", "`column`"]),
        ("hours,level (fathoms)\n0,0\n6,0", ["line 1", "`unit`"]),
        ("hours,level\n0,0\n3,9999\n6,0", ["line 3", "`unit`"]),
        ("hours,level\n0,0\n1,0\n3,-9999\n6,0", ["line 3", "max_gap = \"5 h\""]),
        ("hours,level\n-3,0\n-2,0\n-1,0\n0,0\n1,0\n2,0\n6,0", ["line 7", "max_gap = \"4 h\""]),
    ] {
        sandbox.write("sea.csv", text);
        assert_refused(&sandbox, "elevation = 'sea.csv'", &phrases);
    }
    sandbox
        .attempt("check bay.toml --set boundary.sea.elevation={file='sea.csv',max_gap='4h'}")
        .expect(0, &["bridge 1 gap"]);
    sandbox.write("sea.csv", "time,level\n01/03/2024,0\n02/03/2024,0");
    sandbox.attempt("tide analyse sea.csv").expect(2, &["line 2", "--date-order"]);
}

#[test]
fn keys_that_contradict_each_other_or_the_world_are_refused() {
    let sandbox = sandbox_with(&Bay::in_degrees());
    sandbox.write_atlas("m2.nc", 0.0, 90.0);
    sandbox.write("storm.dat", TRACK);
    for (tables, phrase) in [
        ("harmonics = [{ name = '01', amplitude = 1 }]", "the nearest is `O1`"),
        ("harmonics = [{ name = 'M2', amplitude = 1, nodal_factor = 1 }]", "only one of"),
        ("tide = { atlas = 'm2.nc', constituents = ['K1'] }", "no elevation of K1"),
        ("tide = { atlas = 'm2.nc', constituents = ['M2', 'm2'] }", "twice"),
        ("tide = 'm2.nc'", "atlas ="),
        ("discharge = 5\nlevel = 1", "beside a discharge"),
        ("sponge = { width = 20, time = '1 h' }", "reaches no node"),
        ("[boundary.land1]\nlevel = 1", "give a `discharge`"),
        ("[boundary.lnd1]\ndischarge = 1", "did you mean `land1`"),
        ("[potential]\nconstituents = ['M4']", "no equilibrium amplitude"),
        ("[weather]", "no wind and no pressure"),
        ("[weather]\npressure = 1013", "in Pa"),
        ("[weather]\nwind_x = 5\ntrack = 'storm.dat'", "keep one source"),
        ("[weather]\ntrack = { file = 'storm.dat', boundary_layer_factor = 0 }", "above zero"),
    ] {
        assert_refused(&sandbox, tables, &[phrase]);
    }
}

#[test]
fn a_projection_must_suit_the_mesh() {
    let sandbox = Sandbox::with_case(&Bay::default());
    for (crs, status, phrase) in [
        ("EPSG:99999", 2, "unknown code"),
        ("4326", 2, "in degrees"),
        ("EPSG:2263", 2, "mesh.unit"),
        ("UTM30", 2, "PROJ string"),
        ("EPSG:3413", 0, "distorts lengths by up to 3 %"),
    ] {
        sandbox.attempt(&format!("check bay.toml --set mesh.crs={crs}")).expect(status, &[phrase]);
    }
}

#[test]
fn a_weather_file_is_never_overwritten() {
    let sandbox = sandbox_with(&Bay::in_degrees());
    write_grid(&sandbox, "out/fields.nc", -71.0, &[0.0, 6.0]);
    sandbox.write_case("[boundary.sea]\n[weather]\nfile = 'out/fields.nc'");
    sandbox.attempt("run bay.toml --out out --overwrite").expect(2, &["this input has the name"]);
}
