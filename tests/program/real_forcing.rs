//! Real atlases, weather, tracks and gauges, against what was measured or published.

use std::fs;

use serde_json::Value;

use crate::common::{copy_files, decks_folder};
use crate::support::Sandbox;

const GAUGE: &str = "broome-gauge/IDO71013_2020.csv";

fn sandbox_with(folders: &[&str]) -> Sandbox {
    let (sandbox, data) = (Sandbox::new(), decks_folder().unwrap().with_file_name("data"));
    folders.iter().for_each(|folder| copy_files(&data.join(folder), &sandbox.path(folder)));
    sandbox
}

/// A wave's amplitude and phase, from the list under `key` in some JSON.
fn constant(json: &str, key: &str, name: &str) -> [f64; 2] {
    let all: Value = serde_json::from_str(json).unwrap();
    let wave = all[key].as_array().unwrap().iter().find(|wave| wave["name"] == name).unwrap();
    ["amplitude", "phase"].map(|part| wave[part].as_f64().unwrap())
}

fn second_column(csv: &str) -> Vec<f64> {
    csv.lines().skip(1).map(|row| row.split(',').nth(1).unwrap().trim().parse().unwrap()).collect()
}

#[test]
#[ignore = "needs data/, found through AMPHIDROME_DATA"]
fn broome_s_record_gives_the_published_constants() {
    let sandbox = sandbox_with(&["broome-gauge"]);
    let ours = sandbox.run(&format!("tide analyse {GAUGE} --column sea_level --json")).stdout;
    let published = sandbox.read("broome-gauge/broome-62650-aus-bom.json");
    for name in ["M2", "S2", "N2", "K1", "O1"] {
        let [a, g] = constant(&ours, "constituents", name);
        let [b, h] = constant(&published, "harmonic_constituents", name);
        let distance = (a * a + b * b - 2.0 * a * b * (g - h).to_radians().cos()).sqrt();
        assert!(distance < 0.04, "{name}: {distance} m");
    }
}

/// The atlases lack the harbour's overtides and the weather.
#[test]
#[ignore = "needs data/, found through AMPHIDROME_DATA"]
fn atlases_predict_99_per_cent_of_broome_s_variance() {
    let sandbox = sandbox_with(&["broome-gauge", "eot20-broome", "got55-broome"]);
    let measured = second_column(&sandbox.read(GAUGE));
    let unexplained = |predicted: &[f64]| {
        let pairs = measured.iter().zip(predicted).filter(|(level, _)| **level != -9999.0);
        let rest: Vec<f64> = pairs.map(|(level, tide)| level - tide).collect();
        let mean = rest.iter().sum::<f64>() / rest.len() as f64;
        rest.iter().map(|level| (level - mean).powi(2)).sum::<f64>()
    };
    for atlas in ["eot20-broome", "got55-broome"] {
        let options = "--at 122.2186,-18.0008 --start 2020-01-01 --end 2020-12-31T23:00";
        let predicted =
            second_column(&sandbox.run(&format!("tide predict {atlas} {options}")).stdout);
        assert_eq!(predicted.len(), measured.len());
        let share = unexplained(&predicted) / unexplained(&vec![0.0; measured.len()]);
        assert!(share < 0.01, "{atlas}: {share}");
    }
}

/// The case is the one that the manual prints, cut down to M2 and five tides, which moves its
/// figures by less than a millimetre and a tenth of a degree.
fn m2_errors_at_shinnecock_inlet() -> [f64; 2] {
    let sandbox = sandbox_with(&["fes-one-degree", "shinnecock-gauges"]);
    copy_files(&decks_folder().unwrap().join("shinnecock_inlet"), &sandbox.path(""));
    let manual = fs::read_to_string("docs/forcing.md").unwrap();
    let (_, section) = manual.split_once("## Shinnecock").unwrap();
    sandbox.write("inlet.toml", section.split("```").nth(1).unwrap().trim_start_matches("toml"));
    sandbox.write("gauges.csv", "name,lon,lat\nInlet,-72.4800,40.8367\n");
    sandbox.run(
        "run inlet.toml --out out --set time.duration=61h --set time.ramp=12h \
         --set boundary.sea.tide.constituents=['M2'] \
         --set output.harmonics={constituents=['M2','M4','M6'],from='36h'}",
    );
    let table = sandbox.read("out/station_harmonics.csv");
    let row = table.lines().find_map(|row| row.strip_prefix("Inlet,M2,")).unwrap();
    let ours: Vec<f64> = row.split(',').take(2).map(|cell| cell.parse().unwrap()).collect();
    let noaa = sandbox.read("shinnecock-gauges/noaa-8512354.json");
    let [amplitude, phase] = constant(&noaa, "harmonic_constituents", "M2");
    [(ours[0] - amplitude).abs(), (ours[1] - phase).abs()]
}

/// A known miss, by 8 mm: the one-degree atlas is itself more than 7 cm above the gauge there.
/// `docs/forcing.md` has the figures.
#[test]
#[ignore = "needs data/ and decks/, found through AMPHIDROME_DATA"]
#[should_panic(expected = "misses 5 cm")]
fn known_miss_shinnecock_s_amplitude_is_within_5_cm_of_the_inlet_gauge() {
    let [metres, _] = m2_errors_at_shinnecock_inlet();
    assert!(metres < 0.05, "an error of {metres} m misses 5 cm");
}

/// The 6 cm is no aim: it only keeps the known miss from growing unseen.
#[test]
#[ignore = "needs data/ and decks/, found through AMPHIDROME_DATA"]
fn shinnecock_s_phase_is_within_8_degrees_and_its_known_miss_does_not_grow() {
    let [metres, degrees] = m2_errors_at_shinnecock_inlet();
    assert!(metres < 0.06 && degrees < 8.0, "{metres} m, {degrees}°");
}

/// Each moves the water of a closed basin a degree wide that it passes over.
#[test]
#[ignore = "needs data/, found through AMPHIDROME_DATA"]
fn every_weather_file_and_track_drives_a_basin() {
    let runs = [
        ("era5/new-layout-bay-of-bengal.nc", "88,19", "2025-05-28T00:00", "23 h", "no pressure"),
        ("era5/old-layout-north-atlantic.nc", "-20,50", "2020-02-01T00:00", "1 h", ""),
        ("atcf/ian2022.dat", "-83,26", "2022-09-28T12:00", "6 h", ""),
        ("atcf/ike2008.dat", "-95,28", "2008-09-13T00:00", "6 h", ""),
        ("atcf/isaac2012.dat", "-90,28", "2012-08-28T18:00", "6 h", ""),
        ("atcf/niran2021.dat", "147,-16", "2021-03-02T12:00", "6 h", ""),
        ("atcf/sandy2012.dat", "-74,39", "2012-10-29T18:00", "6 h", "is missing on line"),
    ];
    let sandbox = sandbox_with(&["era5", "atcf"]);
    assert_eq!(sandbox.contents("era5").len() + sandbox.contents("atcf").len(), runs.len());
    for (file, corner, start, duration, warning) in runs {
        let size = "--length 1 --width 1 --cells 10,10 --depth 20";
        sandbox.run(&format!(
            "mesh generate rectangle {size} --origin={corner} --out sea.14 --overwrite"
        ));
        let key = if file.starts_with("era5") { "file" } else { "track" };
        let case = format!(
            "mesh = {{ file = 'sea.14', coordinates = 'geographic' }}\n\
             time = {{ start = '{start}', duration = '{duration}' }}\nweather.{key} = '{file}'"
        );
        sandbox.write("sea.toml", &case);
        sandbox.attempt("run sea.toml --out out --overwrite").expect(0, &[warning]);
        let surge = sandbox.summary("out")["max_elevation"].as_f64().unwrap();
        println!("{file}: {surge:.3} m");
        let plausible = if key == "file" { 0.005..0.5 } else { 0.1..3.0 };
        assert!(plausible.contains(&surge), "{file}: {surge} m");
    }
}
