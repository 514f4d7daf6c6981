//! What each command promises: exit statuses, streams, and the safety of the user's files.

use std::fs;

use crate::common::differences;
use crate::support::{Bay, Deck, Sandbox};

#[test]
fn a_run_writes_its_results_and_keeps_standard_error_for_warnings() {
    let sandbox = Sandbox::with_case(&Bay::default());
    let outcome = sandbox.run("run bay.toml");
    assert!(outcome.stdout.contains("720 steps") && outcome.stderr.is_empty(), "{outcome:?}");
    let written = sandbox.contents("runs/bay");
    for name in "fields.nc extremes.nc harmonics.nc stations.nc stations.csv case.toml".split(' ') {
        assert!(written.contains_key(name), "{name} is missing");
    }
    let summary = sandbox.summary("runs/bay");
    assert!(summary["scheme"] == "gwce" && summary["nodes"] == 117 && summary["steps"] == 720);
    for key in "threads wall_seconds volume_error max_speed min_depth max_wave_courant".split(' ') {
        assert!(summary[key].as_f64().is_some_and(|value| value > 0.0), "{key} in {summary}");
    }
    let stations = sandbox.read("runs/bay/stations.csv");
    assert_eq!(stations.lines().count(), 1 + 2 * 25);
    assert!(stations.lines().last().unwrap().starts_with("2024-03-02T00:00:00Z,86400.0,middle,"));

    assert_eq!(sandbox.run("run bay.toml --quiet --out quiet").stdout, "");
}

#[test]
fn an_output_folder_that_cannot_be_made_exits_1() {
    let sandbox = Sandbox::with_case(&Bay::default());
    sandbox.attempt("run bay.toml --out bay.14/out").expect(1, &["cannot create bay.14/out"]);
}

#[test]
fn a_wrong_argument_exits_2_and_writes_nothing() {
    let sandbox = Sandbox::with_case(&Bay::default());
    for (arguments, phrase) in [
        ("run", "<CASE>"),
        ("run bay.toml --threads 0", "--threads"),
        ("run nowhere.toml", "nowhere.toml"),
        ("run .", "fort.14 and fort.15"),
        ("run bay.14", "a mesh"),
        ("import bay.toml --out runs", "not a deck"),
        ("compare nowhere .", "nowhere"),
        ("compare . .", "no results"),
    ] {
        assert_eq!(sandbox.attempt(arguments).expect(2, &[phrase]).stdout, "");
    }
    assert!(!sandbox.path("runs").exists());
}

#[test]
fn a_blow_up_exits_3_and_leaves_the_last_good_state() {
    let sandbox = Sandbox::with_deck(&Deck::new(Bay::default()).with("IM=511112; A00=0 1 0"));
    let phrases = ["the step may be too long", "failed at", "node", "remedy", "last_good_state.nc"];
    let message = sandbox.attempt("run deck --dt 600 --out out").expect(3, &phrases).stderr;
    assert!(!sandbox.path("out/summary.json").exists());

    // The state is that of a run which stops one step sooner.
    let failed_at = message.split("failed at ").nth(1).and_then(|rest| rest.split(' ').next());
    let duration = failed_at.unwrap().parse::<f64>().unwrap() - 600.0;
    sandbox.run(&format!(
        "run deck --dt 600 --set time.duration={duration} --set output= --out short"
    ));
    let [kept, expected] = ["out/last_good_state.nc", "short/fields.nc"];
    assert!(fs::read(sandbox.path(kept)).unwrap() == fs::read(sandbox.path(expected)).unwrap());
}

#[test]
fn earlier_results_are_replaced_only_on_request_and_then_wholly() {
    let sandbox = Sandbox::with_case(&Bay::default());
    sandbox.run("run bay.toml --out out");
    sandbox.write("out/notes.txt", "mine");
    let before = sandbox.contents("out");
    sandbox.attempt("run bay.toml --dt 60 --out out").expect(2, &["earlier run", "--overwrite"]);
    sandbox.attempt("run bay.toml --dt 0 --out out --overwrite").expect(2, &["time.step"]);
    assert!(sandbox.contents("out") == before);

    sandbox.run("run bay.toml --set output= --out out --overwrite");
    assert!(
        !sandbox.path("out/harmonics.nc").exists() && !sandbox.path("out/stations.csv").exists()
    );
    assert_eq!(sandbox.read("out/notes.txt"), "mine");
}

#[test]
fn an_import_replaces_files_only_on_request() {
    let sandbox = Sandbox::with_deck(&Deck::new(Bay::default()));
    sandbox.write("out/fort.14", "mine");
    sandbox.attempt("import deck --out out").expect(2, &["fort.14", "--overwrite"]);
    assert_eq!(sandbox.read("out/fort.14"), "mine");
    sandbox.run("import deck --out out --overwrite");
    assert_eq!(sandbox.read("out/fort.14"), sandbox.read("deck/fort.14"));
}

#[test]
fn a_deck_is_not_modified_even_if_it_is_the_output_folder() {
    let deck = Deck::with_every_file(Bay::in_degrees());
    let sandbox = Sandbox::with_deck(&deck);
    for command in ["check deck", "run deck", "import deck --out copy"] {
        sandbox.run(command);
    }
    assert!(sandbox.contents("deck").keys().eq(deck.files().keys()));
    sandbox.run("run deck --out deck --overwrite");
    sandbox.run("import deck --out deck --overwrite");
    for (name, text) in deck.files() {
        assert_eq!(sandbox.read(&format!("deck/{name}")), text);
    }
}

#[test]
fn an_input_with_the_name_of_an_output_is_never_overwritten() {
    for (old, new) in [("gauges.csv", "stations.csv"), ("bay.toml", "case.toml")] {
        let sandbox = Sandbox::with_case(&Bay::default());
        sandbox.write("bay.toml", &sandbox.read("bay.toml").replace(old, new));
        let text = sandbox.read(old);
        sandbox.write(new, &text);
        let command = "run bay.toml --out . --overwrite".replace(old, new);
        sandbox.attempt(&command).expect(2, &[new, "--out"]);
        assert_eq!(sandbox.read(new), text);
    }
}

#[test]
fn compare_measures_a_known_difference() {
    let sandbox = Sandbox::with_case(&Bay::default());
    for (run, level) in [("low", 0.0), ("high", 0.25)] {
        let still = format!("--set boundary.sea={{level={level}}} --set initial.elevation={level}");
        sandbox.run(&format!("run bay.toml {still} --out {run}"));
    }
    let rows = differences(&sandbox.path("low"), &sandbox.path("high"));
    for (quantity, exact) in [("elevation", 0.25), ("station_elevation", 0.25), ("velocity", 0.0)] {
        let row = rows.iter().find(|row| row.quantity == quantity).unwrap();
        assert!((row.rms.unwrap() - exact).abs() < 1e-9, "{row:?}");
    }
}

#[test]
fn compare_skips_nothing_when_the_other_side_has_only_text() {
    let sandbox = Sandbox::with_deck(&Deck::new(Bay::default()));
    sandbox.run("run deck --out ours");
    for name in sandbox.contents("ours").keys().filter(|name| !name.ends_with(".nc")) {
        sandbox.write(&format!("theirs/{name}"), &sandbox.read(&format!("ours/{name}")));
    }
    for command in ["compare ours theirs --json", "compare theirs ours --json"] {
        let report: serde_json::Value = serde_json::from_str(&sandbox.run(command).stdout).unwrap();
        assert_eq!(report["skipped"], serde_json::json!([]));
    }
}
