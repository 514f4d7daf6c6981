//! Ways of running one model that must give the very same numbers.

use amphidrome::{Case, Error, Simulation};

use crate::support::{Bay, Deck, Sandbox};

#[test]
fn a_deck_and_its_import() {
    let sandbox = Sandbox::with_deck(&Deck::with_every_file(Bay::in_degrees()));
    sandbox.run("run deck --out direct");
    sandbox.run("import deck --out imported");
    std::fs::remove_dir_all(sandbox.path("deck")).unwrap();
    sandbox.run("run imported/case.toml --out again");
    sandbox.assert_same_bits("direct", "again");

    // Each file had a part in that answer.
    for key in
        ["friction.internal_tide", "boundary.open.elevation", "potential.loading", "mesh.rotation"]
    {
        sandbox.run(&format!("run imported --set {key}= --out without --overwrite"));
        assert!(sandbox.unequal_results("direct", "without").contains(&"fort.63".into()), "{key}");
    }
}

#[test]
fn a_run_and_the_case_that_it_records() {
    let sandbox = Sandbox::with_case(&Bay::with_flats());
    sandbox.write_deck("deck", &Deck::with_every_file(Bay::in_degrees()).with("DT=107.3"));
    for case in ["bay.toml --dt auto --set friction.manning=0.03", "deck"] {
        sandbox.run(&format!("run {case} --out first --overwrite"));
        sandbox.run("run first/case.toml --out second/deeper --overwrite");
        sandbox.assert_same_bits("first", "second/deeper");
    }
}

#[test]
fn any_number_of_threads_on_a_large_mesh_that_wets_and_dries() {
    let bay = Bay { columns: 101, rows: 83, spacing: 40.0, ..Bay::with_flats() };
    assert!(bay.node_count() > 8200);
    let brief = "DT=1.5; RNDAY=0.01; DRAMP=0.01; ESLM=20; NOUTGE=1 0 9 48; THAS=0 1 5 0";
    for (form, flags) in [
        ("IM=0", ""),
        ("IM=513113; A00=0.5 0.5 0; ESLM=-0.2", ""),
        ("IM=0", " --scheme staggered --dt 36"),
    ] {
        let sandbox = Sandbox::with_deck(&Deck::new(bay.clone()).with(brief).with(form));
        for threads in [1, 2, 5] {
            sandbox.run(&format!("run deck --threads {threads} --out {threads}{flags}"));
            assert_eq!(sandbox.summary(&threads.to_string())["threads"], threads);
        }
        sandbox.assert_same_bits("1", "2");
        sandbox.assert_same_bits("1", "5");

        let text = sandbox.read("1/fort.63");
        let lines: Vec<&str> = text.lines().skip(2).collect();
        let dry = |record: &[&str]| record.iter().filter(|line| line.contains("-9.9999")).count();
        let counts: Vec<usize> = lines.chunks(bay.node_count() + 1).map(dry).collect();
        assert!(counts.last() < counts.first(), "no node was wetted: {counts:?}");
    }
}

/// Steps to the end, and returns the bits of the state and of the run's figures.
fn finish(simulation: &mut Simulation) -> Vec<u64> {
    let summary = simulation.run(&mut []).unwrap();
    let snapshot = simulation.snapshot();
    let [east, north] = snapshot.velocity();
    let figures = vec![
        summary.max_speed,
        summary.min_depth,
        summary.net_inflow,
        summary.volume_error,
        summary.solver_iterations,
    ];
    [snapshot.elevation(), east, north, figures].concat().into_iter().map(f64::to_bits).collect()
}

#[test]
fn a_restored_run_and_a_straight_one() {
    for (form, scheme) in [
        ("IM=0", "gwce"),
        ("IM=511112; A00=0 1 0", "gwce"),
        ("IM=513113; A00=0.5 0.5 0; ESLM=-0.2", "gwce"),
        ("IM=0", "staggered"),
    ] {
        let sandbox = Sandbox::with_deck(&Deck::new(Bay::with_flats()).with("RNDAY=1").with(form));
        let start = || {
            Simulation::new(
                Case::load_with(sandbox.path("deck"), &[("scheme.name", scheme)]).unwrap(),
            )
        };
        let straight = finish(&mut start());
        for steps in [0, 1, 777] {
            let mut first = start();
            (0..steps).for_each(|_| first.step().unwrap());
            let saved = first.save();
            assert!(finish(&mut first) == straight, "saving at step {steps} changed {form}");
            for mut simulation in [start(), first] {
                simulation.restore(&saved).unwrap();
                assert_eq!(simulation.snapshot().steps(), steps);
                assert!(finish(&mut simulation) == straight, "{form} from step {steps}");
            }
        }
    }
}

#[test]
fn a_state_is_not_restored_onto_another_mesh() {
    let [mut small, mut large] = [5, 9].map(|rows| {
        let sandbox = Sandbox::with_case(&Bay { rows, ..Bay::default() });
        Simulation::new(Case::load(sandbox.path("bay.toml")).unwrap())
    });
    assert!(matches!(large.restore(&small.save()), Err(Error::Input(_))));
}
