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
    global_m2: Quirks { rotated: true, lost_stations: &[4] };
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
