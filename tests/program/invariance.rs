//! Ways of writing one mesh that must not change the answer.

use crate::support::{Bay, Deck, Quirks, Sandbox, assert_agreement};

/// Returns the folder that holds both runs, `a` and `b`.
#[track_caller]
fn assert_same_answer(a: &Deck, b: &Deck) -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, deck) in [("a", a), ("b", b)] {
        sandbox.write_deck(&format!("deck_{name}"), deck);
        sandbox.run(&format!("run deck_{name} --out {name}"));
    }
    assert_agreement(&sandbox.path("a"), &sandbox.path("b"), Quirks::NONE);
    sandbox
}

#[test]
fn longitudes_may_jump_at_the_date_line_or_at_greenwich() {
    let date_line: fn(f64) -> f64 = |degrees| (degrees + 180.0).rem_euclid(360.0) - 180.0;
    for (west, longitude) in [(179.7, date_line), (-0.3, |degrees| degrees.rem_euclid(360.0))] {
        let smooth = Bay { corner: Some([west, 40.0]), ..Bay::default() };
        let jumping = Bay { longitude, ..smooth.clone() };
        for changes in ["ICS=2", "ICS=22; SLAM0=180 40"] {
            let [a, b] = [&smooth, &jumping].map(|bay| Deck::new(bay.clone()).with(changes));
            assert_same_answer(&a, &b);
        }
    }
}

#[test]
fn longitudes_may_be_shifted_by_a_whole_turn() {
    let shifted = Bay { longitude: |degrees| degrees + 360.0, ..Bay::in_degrees() };
    for deck in [Deck::new, Deck::with_every_file] {
        assert_same_answer(&deck(Bay::in_degrees()), &deck(shifted.clone()));
    }
}

#[test]
fn node_labels_are_arbitrary_and_are_echoed() {
    let label = |node| 1000 + 7 * (node * 53 % 117);
    let [plain, scrambled] =
        [Bay::in_degrees(), Bay { label, ..Bay::in_degrees() }].map(Deck::with_every_file);
    let sandbox = assert_same_answer(&plain, &scrambled);

    let text = sandbox.read("b/maxele.63");
    let written = text.lines().skip(3).take(117).map(|line| line.split_whitespace().next());
    assert!(written.map(|word| word.unwrap().parse::<usize>().unwrap()).eq((0..117).map(label)));
    let [plain, scrambled] = ["a", "b"].map(|run| sandbox.summary(run)["max_speed_node"].clone());
    assert_eq!(scrambled, label(plain.as_u64().unwrap() as usize - 1));
}

#[test]
fn triangles_may_run_clockwise() {
    let some: fn(usize) -> bool = |triangle| triangle % 3 == 0;
    for (is_clockwise, is_mixed) in [(some, true), (|_| true, false)] {
        let [a, b] = [Bay::with_flats(), Bay { is_clockwise, ..Bay::with_flats() }].map(Deck::new);
        let warnings = assert_same_answer(&a, &b).summary("b")["warnings"].to_string();
        assert_eq!(warnings.contains("64 of the triangles"), is_mixed, "{warnings}");
    }
}
