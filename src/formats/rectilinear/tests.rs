use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

fn degrees(range: impl Iterator<Item = i32>) -> Vec<f64> {
    range.map(f64::from).collect()
}

/// Interpolates (sin x + y) at each x of `points` and y = 1, and counts the values that were read.
fn sample(x: &[f64], points: &[f64]) -> Option<(Vec<f64>, usize)> {
    let y = [9.0, 4.0, 0.0, -1.0];
    let axes = Axes::new(x, &y, true).unwrap();
    let points: Vec<_> = points.iter().map(|&x| [x, 1.0]).collect();
    let (cells, window) = axes.locate_all(&points).ok()?;
    let read = |columns: Range<usize>, rows: Range<usize>| {
        let row = |y| x[columns.clone()].iter().map(move |x| x.to_radians().sin() + y);
        Ok(y[rows].iter().flat_map(row).collect())
    };
    let values = axes.assemble(window, false, read).unwrap();
    let term = |(node, weight): (Node, f64)| weight * values[window.index_of(node).unwrap()];
    Some((cells.iter().map(|cell| cell.corners().map(term).sum()).collect(), values.len()))
}

#[test]
fn every_way_of_storing_longitude_gives_one_small_window_across_the_seam() {
    for (seam, x) in [
        (0.0, degrees(0..360)),
        (0.0, degrees(0..=360)),
        (0.0, degrees((0..360).rev())),
        (0.0, degrees((350..360).chain(0..10))),
        (0.0, degrees((0..10).chain(350..360))),
        (180.0, degrees(-180..180)),
        (180.0, degrees(-180..=180)),
        (180.0, degrees((170..180).chain(-180..-170))),
    ] {
        for turn in [-360.0, 0.0, 360.0] {
            let points = [-1.5, -0.25, 0.0, 0.5].map(|offset| seam + offset + turn);
            let (values, count) = sample(&x, &points).unwrap();
            assert_eq!(count, 4 * 2);
            for (value, point) in values.iter().zip(points) {
                assert!((value - f64::to_radians(point).sin() - 1.0).abs() < 2e-6, "{x:?}");
            }
        }
    }
}

#[test]
fn nothing_is_interpolated_across_the_part_that_a_cut_out_lacks() {
    assert_eq!(sample(&degrees((0..10).chain(350..360)), &[100.0]), None);
    assert_eq!(sample(&degrees(0..359), &[359.0]), None);
    assert_eq!(sample(&degrees(10..20), &[9.9]), None);
    assert_eq!(sample(&degrees(0..360), &[f64::NAN]), None);
}

#[test]
fn an_edge_in_single_precision_still_holds_its_round_value() {
    assert!(sample(&[280.1_f32, 280.2, 280.3].map(f64::from), &[-79.9, -79.7]).is_some());
}

#[test]
fn coordinates_that_make_no_grid_are_refused() {
    for (x, words) in [
        (&[1.0][..], "fewer"),
        (&[1.0, 3.0, 2.0], "neither"),
        (&[1.0, 1.0], "neither"),
        (&[1.0, f64::NAN], "gaps"),
        (&[5e5, 6e5], "degrees"),
    ] {
        assert!(Axes::new(x, &[0.0, 1.0], true).unwrap_err().problem.contains(words), "{words}");
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_window_serves_every_point_in_its_box(
        first in -360..360,
        columns in prop_oneof![2..36, Just(36), Just(37)],
        west in -720.0..720.0,
        width in 0.0..400.0,
        part in 0.0..=1.0,
    ) {
        let x = degrees((0..columns).map(|column| first + 10 * column));
        let axes = Axes::new(&x, &[0.0, 1.0], true).unwrap();
        let window = axes.window(&[Extent { x: [west, west + width], y: [0.5; 2] }]);
        let point: f64 = west + part * width;
        let cell = axes.locate([point, 0.5]);
        let inside = (point - x[0]).rem_euclid(360.0) <= f64::from(10 * (columns - 1));
        prop_assert!(cell.is_some() || !(inside || columns >= 36));
        for (node, _) in cell.iter().flat_map(Cell::corners) {
            prop_assert!(window.index_of(node).is_some());
        }
    }
}
