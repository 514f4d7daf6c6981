//! Real decks against the output that ADCIRC gave for them. A deck is one line of the table.

use std::process::Command;

use crate::common::{AMPHIDROME, copy_files, copy_reference_deck, decks_folder, output_of};
use crate::support::{Quirks, Sandbox, assert_agreement};

macro_rules! decks {
    ($($name:ident: $quirks:expr;)*) => {$(
        #[test]
        #[ignore = "needs ADCIRC's decks and reference output, found through AMPHIDROME_DATA"]
        fn $name() {
            matches_the_reference(stringify!($name), $quirks);
        }
    )*};
}

decks! {
    quarter_annular: Quirks::NONE;
    shinnecock_inlet: Quirks::NONE;
    internal_overflow: Quirks::NONE;
    global_m2: Quirks { rotated: true, lost_stations: &[4] };
}

/// A hundred times the deck's step, and then two hundred.
#[test]
#[ignore = "needs ADCIRC's decks and reference output, found through AMPHIDROME_DATA"]
fn shinnecock_inlet_with_the_staggered_scheme() {
    let (deck, sandbox) = (decks_folder().unwrap().join("shinnecock_inlet"), Sandbox::new());
    copy_reference_deck(&deck, &sandbox.path("deck"));
    copy_files(&deck.join("reference"), &sandbox.path("theirs"));
    for (step, steps) in [(300, 576), (600, 288)] {
        sandbox.run(&format!("run deck --scheme staggered --dt {step} --out {step}"));
        let summary = sandbox.summary(&step.to_string());
        assert_eq!(summary["steps"], steps);
        assert!(summary["volume_error"].as_f64().unwrap() <= 1e-12, "{summary}");
        assert!(summary["max_speed"].as_f64().unwrap() <= 3.5, "{summary}");
    }
    let comparison: serde_json::Value =
        serde_json::from_str(&sandbox.run("compare 300 theirs --deeper-than 1 --json").stdout)
            .unwrap();
    for (quantity, bound) in [("elevation_amplitude", 0.005), ("elevation_phase", 2.5)] {
        let row = comparison["rows"]
            .as_array()
            .unwrap()
            .iter()
            .find(|row| row["quantity"] == quantity && row["constituent"] == "M2")
            .unwrap();
        assert!(row["rms"].as_f64().unwrap() <= bound, "{row}");
    }
}

fn matches_the_reference(name: &str, quirks: Quirks) {
    let deck = decks_folder().unwrap().join(name);
    output_of(Command::new(AMPHIDROME).arg("check").arg(&deck));

    let sandbox = Sandbox::new();
    let [copy, ours, theirs] = ["deck", "ours", "theirs"].map(|folder| sandbox.path(folder));
    copy_reference_deck(&deck, &copy);
    copy_files(&deck.join("reference"), &theirs);
    // The decks run side by side, which keeps the cores busy enough.
    output_of(
        Command::new(AMPHIDROME).arg("run").arg(copy).args(["--threads=1", "--out"]).arg(&ours),
    );
    assert_agreement(&ours, &theirs, quirks);
}
