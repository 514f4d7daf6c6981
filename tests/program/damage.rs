//! Whatever is done to an input, the program ends in order: no panic, no hang, no nonsense.

use std::ops::Range;

use crate::support::{Bay, Deck, Outcome, Sandbox};

const NUMBERS: [&str; 5] = ["0", "-1", "1e300", "1e-300", "9000000000000000000"];

/// Every key that takes a number, beyond those of the usual case.
const MORE_KEYS: &str = r#"
[physics]
gravity = 9.81
dry_depth = 0.05
coriolis = 1e-4
smagorinsky = 0.2
smagorinsky_limits = [0.1, 100]
elevation_limit = 100

[initial]
elevation = 0.1
velocity_x = 0.01
dry = 0

[scheme.gwce]
weights = [0.35, 0.3, 0.35]
tau0 = 0.005
corner_angle = 110
wetting_speed = 0.01
tolerance = 1e-10

[friction.hybrid]
break_depth = 1
theta = 10
gamma = 0.33
"#;

fn tiny(bay: Bay) -> Bay {
    Bay { columns: 3, rows: 3, ..bay }
}

/// Where each number stands in a text. The 2 of `M2` is none.
fn numeric_places(text: &str) -> Vec<Range<usize>> {
    let words = text.split(|c: char| c.is_whitespace() || ",=[]{}\"".contains(c));
    let place = |word: &str| {
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        start..start + word.len()
    };
    words.filter(|word| word.parse::<f64>().is_ok()).map(place).collect()
}

/// Each damaged form of a text, with what was done to it.
fn damaged(text: &str) -> Vec<(String, String)> {
    let mut forms = Vec::new();
    for place in numeric_places(text) {
        let (before, after) = (&text[..place.start], &text[place.end..]);
        let line = before.matches('\n').count() + 1;
        for number in NUMBERS {
            let what = format!("{number} for {} in line {line}", &text[place.clone()]);
            forms.push((what, format!("{before}{number}{after}")));
        }
    }
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    // The minimal standard generator of Park and Miller, from a fixed seed.
    let mut random: u64 = 2024;
    for at in 0..lines.len() {
        random = random * 48_271 % 2_147_483_647;
        let (mut swapped, other) = (lines.clone(), random as usize % lines.len());
        swapped.swap(at, other);
        let (line, before) = (at + 1, lines[..at].concat());
        forms.push((format!("lines {line} and {} swapped", other + 1), swapped.concat()));
        forms.push((format!("line {line} deleted"), before.clone() + &lines[at + 1..].concat()));
        forms.push((format!("cut before line {line}"), before));
    }
    forms
}

fn is_orderly(sandbox: &Sandbox, outcome: &Outcome) -> bool {
    let is_legible = outcome.stderr.lines().all(|line| line.len() < 500);
    is_legible
        && match outcome.status {
            // JSON has `null` for a number that is not finite.
            Some(0) => {
                let summary = sandbox.summary("out");
                summary["steps"] != 0 && !summary.as_object().unwrap().values().any(|v| v.is_null())
            }
            Some(2 | 3) => {
                outcome.stderr.contains("error: ") && outcome.stderr.contains("remedy: ")
            }
            _ => false,
        }
}

fn assert_survives(sandbox: &Sandbox, case: &str, file: &str) {
    let command = format!("run {case} --threads 1 --out out --overwrite");
    sandbox.run(&command);
    let (intact, mut faults) = (sandbox.read(file), Vec::new());
    for (what, text) in damaged(&intact) {
        sandbox.write(file, &text);
        let outcome = sandbox.attempt(&command);
        if !is_orderly(sandbox, &outcome) {
            let Outcome { status, stdout, stderr } = outcome;
            faults
                .push(format!("{file} with {what}: status {status:?}\n{stdout:.600}{stderr:.600}"));
        }
    }
    sandbox.write(file, &intact);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn full_deck() -> Sandbox {
    let brief = "RNDAY=0.03; NOUTGE=1 0 9 10; NOUTGV=1 0 9 10; THAS=0 1 2 0";
    let deck = Deck::with_every_file(tiny(Bay::in_degrees()))
        .with("NOLIFA=2; H0=0.05 0 0 0.02")
        .with(brief)
        .namelist("&WarnElevControl ErrorElev = 50 /");
    Sandbox::with_deck(&deck)
}

#[test]
fn to_the_control_file() {
    assert_survives(&full_deck(), "deck", "deck/fort.15");
}

#[test]
fn to_the_other_files_of_a_deck() {
    let sandbox = full_deck();
    for file in ["fort.13", "fort.19", "fort.24", "fort.rotm"] {
        assert_survives(&sandbox, "deck", &format!("deck/{file}"));
    }
}

fn full_case() -> Sandbox {
    let sandbox = Sandbox::with_case(&tiny(Bay::default()));
    sandbox.write("bay.toml", &(sandbox.read("bay.toml") + MORE_KEYS));
    sandbox.replace(
        "bay.toml",
        "duration = \"1 d\"",
        "duration = 3600\noffset = 60\nramp_delay = 60",
    );
    sandbox.replace("bay.toml", "from = \"6 h\"", "from = 120, until = 3000, every = 240");
    sandbox
}

#[test]
fn to_the_case_file() {
    assert_survives(&full_case(), "bay.toml", "bay.toml");
}

#[test]
fn to_the_mesh_and_the_stations() {
    let sandbox = full_case();
    for file in ["bay.14", "gauges.csv"] {
        assert_survives(&sandbox, "bay.toml", file);
    }
}
