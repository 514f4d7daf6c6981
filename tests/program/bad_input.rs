//! Mistakes that people make, and what they are told.

use crate::support::{Bay, CASE, Deck, Sandbox};

/// Where a fault in the line of the case that holds some text must point.
fn place_of(text: &str) -> String {
    format!("bay.toml, line {}:", CASE.lines().position(|line| line.contains(text)).unwrap() + 1)
}

/// Makes all the mistakes, and expects one `check` to give each its line and its phrase.
#[track_caller]
fn assert_all_reported(mistakes: &[(&str, &str, &str)]) {
    let sandbox = Sandbox::with_case(&Bay::default());
    mistakes.iter().for_each(|(old, new, _)| sandbox.replace("bay.toml", old, new));
    let message = sandbox.attempt("check bay.toml").expect(2, &[]).stderr;
    let faults: Vec<&str> = message.split("error: ").skip(1).collect();
    assert_eq!(faults.len(), mistakes.len(), "{message}");
    for (old, _, phrase) in mistakes {
        let parts = [&place_of(old), *phrase, "remedy: "];
        let is_it = |fault: &&str| parts.iter().all(|part| fault.contains(part));
        assert!(faults.iter().any(is_it), "no fault with {parts:?} in:\n{message}");
    }
}

#[test]
fn unknown_keys_are_all_reported_with_the_nearest_known_one() {
    assert_all_reported(&[
        ("duration", "duraton", "did you mean `duration`"),
        ("ramp", "Ramp", "did you mean `ramp`"),
        ("\"gwce\"", "\"GWCE\"", "did you mean `gwce`"),
        ("[friction]", "[fricton]", "did you mean `friction`"),
        ("amplitude", "amplitud", "did you mean `amplitude`"),
        ("every = \"6 h\"", "evry = \"6 h\"", "did you mean `every`"),
    ]);
}

#[test]
fn faulty_values_are_all_reported() {
    assert_all_reported(&[
        ("0.025", "-0.025", "zero or more"),
        ("amplitude = 0.5", "amplitude = [0.5, 0.4]", "2 numbers for 9 nodes"),
        ("every = \"6 h\"", "every = 0", "above zero"),
        ("gauges.csv", "gages.csv", "does not exist"),
        ("from = \"6 h\"", "from = \"6 d\"", "begins at 6 d"),
    ]);
}

#[test]
fn a_value_in_the_wrong_form_is_shown_the_right_one() {
    for mistake in [
        ("\"1 d\"", "1 d", "quotes"),
        ("\"1 d\"", "\"1 month\"", "\"30 d\""),
        ("2024-03-01T00:00:00Z", "\"01/03/2024\"", "2024-03-01T00:00:00Z"),
        ("0.025", "0,025", "not TOML"),
        ("0.025", "\"0.02 + dept\"", "dept"),
        ("0.025", "nan", "finite"),
        ("{ every = \"6 h\" }", "\"6 h\"", "every = "),
        ("bay.14", "bay.41", "does not exist"),
    ] {
        assert_all_reported(&[mistake]);
    }
}

#[test]
fn a_station_on_land_is_named_with_its_line_and_distance() {
    let sandbox = Sandbox::with_case(&Bay::default());
    sandbox.write("gauges.csv", "name,x,y\npier,100,9000\nhill,-250,9000\n");
    let phrases = ["gauges.csv, line 3:", "hill", "250.0 m outside"];
    sandbox.attempt("check bay.toml").expect(2, &phrases);
    sandbox.attempt("check bay.toml --set output.extrapolate_stations=true").expect(0, &phrases);
}

#[test]
fn the_faults_of_a_deck_are_reported_together_under_adcirc_names() {
    let deck = Deck::new(Bay::default()).with("CF=-0.0025; A00=0.5 0.5 0.5; NSTAE=1\n-9000 0");
    let [friction, weights, station] =
        ["! CF", "! A00", "-9000"].map(|text| format!("fort.15, line {}: ", deck.line_with(text)));
    let phrases = [&(friction + "CF")[..], &(weights + "A00"), &(station + "station 1")];
    Sandbox::with_deck(&deck).attempt("check deck").expect(2, &phrases);
}

#[test]
fn a_missing_file_is_blamed_on_the_parameter_that_calls_for_it() {
    let deck = Deck::with_every_file(Bay::in_degrees()).with("NBFR=0");
    let sandbox = Sandbox::with_deck(&deck);
    let needs =
        [("fort.13", "NWP"), ("fort.19", "NBFR"), ("fort.24", "NTIP"), ("fort.rotm", "ICS")];
    for (file, _) in needs {
        std::fs::remove_file(sandbox.path("deck").join(file)).unwrap();
    }
    for (file, name) in needs {
        let place = format!("fort.15, line {}:", deck.line_with(&format!("! {name}")));
        sandbox.attempt("check deck").expect(2, &[&place, &format!("calls for {file}")]);
    }
}

#[test]
fn a_case_with_no_wet_triangle_is_refused() {
    let sandbox = Sandbox::with_case(&Bay::default());
    for (key, value) in [("physics.dry_depth", 50), ("initial.dry", 1)] {
        let command = format!("run bay.toml --set {key}={value}");
        sandbox.attempt(&command).expect(2, &[key, "no triangle wet"]);
    }
}

#[test]
fn doubtful_values_draw_a_warning() {
    let sandbox = Sandbox::with_case(&Bay::default());
    for (flags, phrase) in [
        ("--set friction.manning=40", "Strickler"),
        ("--set physics.depth=total --set initial.dry=1", "no node can start dry"),
    ] {
        sandbox.attempt(&format!("check bay.toml {flags}")).expect(0, &["warning", phrase]);
    }
}

#[test]
fn a_station_file_from_a_spreadsheet_reads_like_a_clean_one() {
    let sandbox = Sandbox::with_case(&Bay::default());
    sandbox.write("gauges.csv", "name,x,y\nSète,100.5,9000\n");
    assert_eq!(sandbox.run("run bay.toml --out clean").stderr, "");
    let saved = b"Station;Easting;Northing\r\nS\xe8te;100,5;9000\r\n;;\r\n";
    std::fs::write(sandbox.path("gauges.csv"), saved).unwrap();
    sandbox.attempt("run bay.toml --out saved").expect(0, &["gauges.csv, line 2:", "UTF-8"]);
    sandbox.assert_same_bits("clean", "saved");
}
