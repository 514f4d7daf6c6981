//! Storms, grids and series of wind.

use super::{assert_same_motion, sandbox_with};
use crate::support::{Bay, Sandbox};

const SEA: &str = "[boundary.sea]\ninverse_barometer = true";
/// It passes through the bay.
pub const TRACK: &str = "AL, 01, 2024030100, , BEST, 0, 397N, 702W, 80, 965, HU, 0, , 0, 0, 0, 0, 0, 0, 20\n\
                         AL, 01, 2024030106, , BEST, 0, 406N, 693W, 70, 975, HU, 0, , 0, 0, 0, 0, 0, 0, 25\n";

/// The mesh reflected in the equator, with the water still on the left of each string.
fn mirrored(bay: &Bay) -> String {
    let mut lines: Vec<String> = bay.fort14().lines().map(str::to_owned).collect();
    let count = |line: &str| line.split(' ').next().unwrap().parse::<usize>().unwrap();
    for line in &mut lines[2..2 + bay.node_count()] {
        let words: Vec<&str> = line.split(' ').collect();
        *line = format!("{} {} -{} {}", words[0], words[1], words[2], words[3]);
    }
    let mut next = 2 + bay.node_count() + count(&lines[1]);
    for _ in ["open", "land"] {
        let (first, length) = (next + 3, count(&lines[next + 2]));
        next = first + length;
        lines[first..next].reverse();
    }
    lines.join("\n")
}

#[test]
fn a_mirrored_storm_gives_the_mirrored_surge() {
    let bay = Bay { head_depth: 9.0, ..Bay::in_degrees() };
    let (north, south) = (sandbox_with(&bay), Sandbox::new());
    south.write("bay.14", &mirrored(&bay));
    for (sandbox, hemisphere) in [(&north, "N,"), (&south, "S,")] {
        sandbox.write("storm.dat", &TRACK.replace("N,", hemisphere));
        sandbox.write_case(&format!("{SEA}\n[weather]\ntrack = 'storm.dat'"));
    }
    for scheme in ["staggered", "gwce"] {
        for track in
            ["storm.dat", "{ file = 'storm.dat', inflow = true, background = 'lin-chavas' }"]
        {
            let options = [("scheme.name", scheme), ("weather.track", track), ("time.ramp", "1 h")];
            assert_same_motion(&north.history(&options), &south.history(&options), 1e-9);
        }
    }
}

/// A west wind that grows eastwards, under a pressure that falls northwards.
pub fn write_grid(sandbox: &Sandbox, name: &str, west: f64, hours: &[f64]) {
    sandbox.write_grid(
        name,
        &[
            ("time", "hours since 2024-03-01", hours),
            ("latitude", "degrees_north", &[41.0, 39.0]),
            ("longitude", "degrees_east", &[west, west + 2.0]),
        ],
        &[
            ("u10", "m s**-1", &|at| 10.0 + 5.0 * (at[2] - west)),
            ("v10", "m s**-1", &|_| -4.0),
            ("msl", "Pa", &|at| 100_500.0 - 800.0 * (at[1] - 40.0)),
        ],
    );
}

#[test]
fn gridded_weather_acts_as_its_formula_on_any_turn_of_the_globe() {
    let sandbox = sandbox_with(&Bay::in_degrees());
    let formulas =
        "wind_x = '10 + 5 * (x + 71)'\nwind_y = -4\npressure = '100500 - 800 * (y - 40)'";
    sandbox.write_case(&format!("{SEA}\n[weather]\n{formulas}"));
    let exact = sandbox.history(&[]);
    for (bay, west) in
        [(Bay::in_degrees(), -71.0), (Bay::in_degrees(), 289.0), (turned_bay(), -71.0)]
    {
        let sandbox = sandbox_with(&bay);
        write_grid(&sandbox, "early.nc", west, &[0.0, 2.0]);
        write_grid(&sandbox, "late.nc", west, &[4.0, 6.0]);
        sandbox.write_case(&format!("{SEA}\n[weather]\nfile = ['late.nc', 'early.nc']"));
        assert_same_motion(&exact, &sandbox.history(&[]), 1e-9);
    }
}

fn turned_bay() -> Bay {
    Bay { longitude: |degrees| degrees + 360.0, ..Bay::in_degrees() }
}

#[test]
fn a_turn_of_the_globe_in_mesh_or_track_changes_no_surge() {
    let run = |bay: Bay, track: &str| {
        let sandbox = sandbox_with(&bay);
        sandbox.write("storm.dat", track);
        sandbox.write_case(&format!("{SEA}\n[weather]\ntrack = 'storm.dat'\nramp = '1 h'"));
        sandbox.history(&[])
    };
    let plain = run(Bay::in_degrees(), TRACK);
    assert_same_motion(&plain, &run(turned_bay(), TRACK), 1e-9);
    let eastwards = TRACK.replace("702W", "2898E").replace("693W", "2907E");
    assert_same_motion(&plain, &run(Bay::in_degrees(), &eastwards), 1e-9);
}

/// 36 km/h from a bearing of 323.13° is 6 m/s east and 8 m/s south.
#[test]
fn a_uniform_wind_is_the_same_however_it_is_written() {
    let sandbox = sandbox_with(&Bay::in_degrees());
    let run = |weather: &str| {
        sandbox.write_case(&format!("{SEA}\n[weather]\n{weather}"));
        sandbox.history(&[])
    };
    sandbox.write(
        "bearing.csv",
        "hours,WDIR,Wind speed (km/h),pressure\n0,323.130102,36,1010\n6,323.130102,36,1010\n",
    );
    sandbox.write(
        "components.csv",
        "time,north,east,msl\n2024-03-01,-8,6,101000\n2024-03-02,-8,6,101000\n",
    );
    let exact = run("wind_x = 6\nwind_y = -8\npressure = 101000");
    for weather in [
        "wind_speed = 10\nwind_direction = 323.130102\npressure = 101000",
        "series = 'bearing.csv'",
        "series = { file = 'components.csv', eastward_wind = 'east', northward_wind = 'north' }",
    ] {
        assert_same_motion(&exact, &run(weather), 1e-8);
    }
}
