use std::collections::BTreeSet;
use std::f64::consts::{PI, TAU};

use proptest::prelude::*;

use super::*;
use crate::mesh::{Adjacency, BoundaryKind, Coordinates, EARTH_RADIUS, Quality, Vec3};
use crate::testing::{assert_fault, seeded};

const PLANE: &Coordinates = &Coordinates::PLANE;
const GLOBE: &Coordinates = &Coordinates::GLOBE;

fn areas(mesh: &Mesh, coordinates: &Coordinates) -> impl Iterator<Item = f64> {
    (0..mesh.triangles.len()).map(|at| coordinates.signed_area(mesh.corner_positions(at)))
}

pub(crate) fn area(mesh: &Mesh, coordinates: &Coordinates) -> f64 {
    areas(mesh, coordinates).sum()
}

/// No folds, overlaps or unused nodes, and the strings are the outline with the water on the left.
#[track_caller]
pub(crate) fn assert_sound(mesh: &Mesh, coordinates: &Coordinates) {
    assert!(areas(mesh, coordinates).all(|area| area > 0.0));
    let edges = mesh.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    assert_eq!(edges.collect::<BTreeSet<_>>().len(), 3 * mesh.triangles.len());
    let corners = Adjacency::corners(mesh.node_count(), &mesh.triangles);
    assert!((0..mesh.node_count()).all(|node| !corners.of(node).is_empty()));
    assert_eq!(mesh.labels.iter().collect::<BTreeSet<_>>().len(), mesh.node_count());
    let strings = mesh.boundaries.iter().flat_map(|boundary| boundary.nodes.windows(2));
    let mut named: Vec<_> = strings.map(|ends| [ends[0], ends[1]]).collect();
    let mut outline = corners.outline(&mesh.triangles);
    named.sort_unstable();
    outline.sort_unstable();
    assert_eq!(named, outline);
}

fn names(mesh: &Mesh) -> Vec<&str> {
    mesh.boundaries.iter().map(|boundary| boundary.name.as_str()).collect()
}

fn channel(cells: [u32; 2], open: &[Side]) -> Rectangle {
    Rectangle { origin: [-5.0, 2.0], size: [30.0, 20.0], cells, depth: 4.0, open: open.into() }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn plane_shapes_are_sound_and_fill_their_polygons(
        columns in 1..14_u32, rows in 2..14_u32, strength in 0.0..=1.0, seed: u64, open: bool,
    ) {
        let (jitter, cells) = (Jitter { strength, seed }, [columns, rows]);
        let fan = |sides: u32, angle: f64| 0.5 * f64::from(sides) * (angle / f64::from(sides)).sin();
        let squares = Annulus::OUTER_RADIUS.powi(2) - Annulus::INNER_RADIUS.powi(2);
        let disc = Disc { radius: 3.0, rings: columns, depth: 1.0, open };
        for (mesh, exact) in [
            (channel(cells, &[Side::East, Side::North]).mesh(jitter)?, 600.0),
            (disc.mesh(jitter)?, 9.0 * fan(6 * columns, TAU)),
            (Annulus { cells }.mesh(jitter)?, squares * fan(rows, 0.5 * PI)),
        ] {
            assert_sound(&mesh, PLANE);
            prop_assert!((area(&mesh, PLANE) / exact - 1.0).abs() < 1e-12);
        }
    }

    #[test]
    fn continents_are_round_wherever_they_lie(
        longitude in -180.0..180.0, latitude in -90.0..=90.0, radius in 6.4..140.0_f64,
        strength in 0.0..=1.0, seed: u64,
    ) {
        let centre = [longitude, latitude];
        let sphere = Sphere { divisions: 12, depth: 1.0, continents: vec![Continent { centre, radius }] };
        let mesh = sphere.mesh(Jitter { strength, seed })?;
        assert_sound(&mesh, GLOBE);
        prop_assert_eq!(names(&mesh), ["island"]);
        let cos = radius.to_radians().cos();
        for &node in &mesh.boundaries[0].nodes {
            let from_centre = Vec3::up(mesh.position(node as usize)).dot(Vec3::up(centre));
            prop_assert!((from_centre - cos).abs() < 1e-12);
        }
        let water = TAU * EARTH_RADIUS.powi(2) * (1.0 + cos);
        prop_assert!((area(&mesh, GLOBE) / water - 1.0).abs() < 0.01);
    }
}

#[test]
fn a_whole_sphere_has_no_boundary() {
    let sphere = Sphere { divisions: 7, depth: 1.0, continents: Vec::new() };
    let mesh = sphere.mesh(Jitter { strength: 1.0, seed: 1 }).unwrap();
    assert_sound(&mesh, GLOBE);
    assert_eq!((mesh.node_count(), mesh.triangles.len(), mesh.boundaries.len()), (492, 980, 0));
}

#[test]
fn open_sides_are_named_and_walls_run_round_corners_unbroken() {
    let both_ends = channel([3, 1], &[Side::West, Side::East]).mesh(Jitter::default()).unwrap();
    assert_eq!(names(&both_ends), ["east", "west", "coast", "coast2"]);
    let one_end = channel([3, 1], &[Side::West]).mesh(Jitter::default()).unwrap();
    assert_eq!(one_end.boundaries[0].nodes, [4, 0]);
    assert_eq!(one_end.boundaries[1].nodes, [0, 1, 2, 3, 7, 6, 5, 4]);
}

#[test]
fn full_jitter_makes_many_obtuse_triangles_at_every_resolution() {
    for scale in [4, 16, 64] {
        let mesh = |seed| channel([3 * scale, 2 * scale], &[]).mesh(Jitter { strength: 1.0, seed });
        let first = mesh(1).unwrap();
        let is_over_100_degrees = |&triangle: &usize| {
            let corners = first.corner_positions(triangle).map(|corner| PLANE.in_space(corner));
            (0..3).any(|k| {
                let [a, b] = [1, 2].map(|other| corners[(k + other) % 3] - corners[k]);
                a.dot(b) < 100_f64.to_radians().cos() * a.length() * b.length()
            })
        };
        let obtuse = (0..first.triangles.len()).filter(is_over_100_degrees).count();
        assert!(4 * obtuse > first.triangles.len(), "{obtuse} of {}", first.triangles.len());
        assert_eq!(first, mesh(1).unwrap());
        assert_ne!(first.triangles, mesh(2).unwrap().triangles);
    }
}

#[test]
fn the_estuary_is_graded_and_well_shaped_and_has_flats() {
    let mesh = estuary();
    assert_sound(&mesh, PLANE);
    assert!((1500..=2500).contains(&mesh.node_count()));
    assert_eq!(names(&mesh), ["sea", "coast", "river", "coast2", "island"]);
    assert_eq!(mesh.boundaries[0].kind, BoundaryKind::Open);
    let quality = Quality::of(&mesh, PLANE);
    assert!(quality.smallest_angle > 25.0 && quality.longest_edge > 10.0 * quality.shortest_edge);
    assert!(mesh.depth.iter().filter(|depth| depth.abs() < 0.5).count() > 200);
}

#[test]
fn impossible_shapes_are_refused() {
    let none = Jitter::default();
    assert_fault(channel([0, 3], &[]).mesh(none), &["number of cells is 0"]);
    assert_fault(channel([u32::MAX; 2], &[]).mesh(none), &["triangles"]);
    assert_fault(channel([2, 2], &[]).mesh(Jitter { strength: 1.5, seed: 0 }), &["from 0 to 1"]);
    assert_fault(Disc { radius: f64::NAN, rings: 2, depth: 1.0, open: false }.mesh(none), &["NaN"]);
    let sphere = |continents: &[([f64; 2], f64)]| {
        let continents = continents.iter().map(|&(centre, radius)| Continent { centre, radius });
        Sphere { divisions: 8, depth: 1.0, continents: continents.collect() }.mesh(none)
    };
    assert_fault(sphere(&[([0.0, 100.0], 20.0)]), &["longitude first"]);
    assert_fault(sphere(&[([0.0, 0.0], 2.0)]), &["radius of 2°"]);
    assert_fault(sphere(&[([0.0, 0.0], 20.0), ([45.0, 0.0], 20.0)]), &["too close"]);
}
