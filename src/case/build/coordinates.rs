//! Decides what the mesh's coordinates mean.

use std::sync::Arc;

use crate::case::origins::Origins;
use crate::case::settings::{CoordinateKind, MeshSettings, RotationSettings, Unit};
use crate::mesh::{Coordinates, Crs, Mesh, Projection, Rotation, Vec3};
use crate::{Fault, Result};

pub(super) fn resolve(
    settings: &mut MeshSettings,
    mesh: &Mesh,
    origins: &Origins,
    warnings: &mut Vec<Fault>,
) -> Result<Coordinates> {
    // A deck states its coordinates, and so keeps the meaning that ADCIRC gives them.
    if (&settings.crs, settings.coordinates, settings.projection) == (&None, None, None) {
        settings.crs = Crs::split_title(&mesh.title).1.map(str::to_owned);
    }
    let kind = match settings.coordinates {
        None if settings.crs.is_some() => CoordinateKind::Cartesian,
        Some(kind) => kind,
        None => guess(settings, mesh, origins, warnings)?,
    };
    settings.coordinates = Some(kind);
    let refuse = |key: &str, predicate: &str, remedy: &str| {
        Err(origins.fault(key, predicate, remedy).into())
    };
    if settings.centre.is_some_and(|[_, latitude]| latitude.abs() >= 90.0) {
        return refuse(
            "mesh.centre",
            "has a latitude at or beyond a pole",
            "give the longitude and then the latitude, in degrees",
        );
    }
    if kind != CoordinateKind::Cartesian && settings.unit != Unit::Metre {
        return refuse(
            "mesh.unit",
            "means lengths in feet, but the Earth's radius is in metres",
            "convert depths and gravity to metres",
        );
    }
    if kind != CoordinateKind::Cartesian && settings.crs.is_some() {
        return refuse(
            "mesh.crs",
            "is for Cartesian coordinates only",
            "remove it, or mesh.coordinates",
        );
    }
    if kind != CoordinateKind::Geographic {
        let spherical = [
            ("mesh.projection", settings.projection.is_some()),
            ("mesh.rotation", settings.rotation.is_some()),
        ];
        let centred =
            ("mesh.centre", kind == CoordinateKind::Cartesian && settings.centre.is_some());
        if let Some((key, _)) = spherical.into_iter().chain([centred]).find(|(_, given)| *given) {
            return refuse(
                key,
                "has no meaning for Cartesian coordinates",
                "remove it, or set mesh.coordinates = \"geographic\"",
            );
        }
        if kind == CoordinateKind::CppMetres && settings.centre.is_none() {
            return refuse(
                "mesh.centre",
                "is missing",
                "give the longitude and latitude of the CPP map's centre",
            );
        }
        if let Some(crs) = &settings.crs {
            return projected(crs, settings.unit, mesh, origins, warnings);
        }
        return Ok(Coordinates::Cartesian { cpp_centre: settings.centre });
    }
    if let Some(node) = (0..mesh.node_count()).find(|&node| !could_be_degrees(mesh, node)) {
        let predicate = format!(
            "means degrees, but node {} is at ({}, {})",
            mesh.labels[node], mesh.x[node], mesh.y[node]
        );
        return refuse(
            "mesh.coordinates",
            &predicate,
            "for a mesh in metres use \"cartesian\" (ICS = 1)",
        );
    }
    let rotation = match settings.rotation {
        None => None,
        Some(RotationSettings::Pole(pole)) if pole[1].abs() <= 90.0 => {
            Some(Rotation::to_pole(pole))
        }
        Some(RotationSettings::Pole(_)) => {
            return refuse(
                "mesh.rotation",
                "has a latitude beyond 90°",
                "give the longitude first",
            );
        }
        Some(RotationSettings::Euler(angles)) => Some(Rotation::from_euler(angles)),
        Some(RotationSettings::Matrix(rows)) => match Rotation::from_rows(rows) {
            None => {
                return refuse(
                    "mesh.rotation",
                    "is not a rotation",
                    "give three orthonormal, right-handed rows",
                );
            }
            rotation => rotation,
        },
    };
    let projection = *settings.projection.get_or_insert(Projection::Mercator);
    let centre = *settings.centre.get_or_insert_with(|| middle(mesh, rotation.as_ref()));
    Ok(Coordinates::Geographic { projection, centre, rotation })
}

fn projected(
    text: &str,
    unit: Unit,
    mesh: &Mesh,
    origins: &Origins,
    warnings: &mut Vec<Fault>,
) -> Result<Coordinates> {
    const KEY: &str = "mesh.crs";
    /// Up to 0.7 % is only the difference between the ellipsoid and our sphere.
    const MOST_DISTORTION: f64 = 0.02;
    /// The distortion is smooth, so that this many nodes show it.
    const SAMPLES: usize = 1000;
    let crs = Crs::parse(text).map_err(|fault| origins.fault(KEY, fault.problem, fault.remedy))?;
    // The survey foot differs from the foot by two parts in a million.
    if (crs.unit() / unit.in_metres() - 1.0).abs() > 1e-5 {
        let predicate =
            format!("has a unit of {} m, but the mesh's is {} m", crs.unit(), unit.in_metres());
        let remedy = "set mesh.unit, which holds for depths too, or name the system in that unit";
        return Err(origins.fault(KEY, predicate, remedy).into());
    }
    let nodes = 0..mesh.node_count();
    if let Some(node) = nodes.clone().find(|&node| crs.geographic(mesh.position(node)).is_none()) {
        let predicate = format!(
            "has no place for node {} at ({}, {})",
            mesh.labels[node], mesh.x[node], mesh.y[node]
        );
        return Err(origins
            .fault(KEY, predicate, "name the system that the mesh was made in")
            .into());
    }
    let samples = nodes.step_by(mesh.node_count() / SAMPLES + 1);
    let distortion =
        samples.filter_map(|node| crs.distortion(mesh.position(node))).fold(0.0, f64::max);
    if distortion > MOST_DISTORTION {
        let predicate = format!(
            "distorts lengths by up to {:.0} %, and the model takes them as true",
            100.0 * distortion
        );
        warnings.push(origins.fault(KEY, predicate, "convert the mesh to longitude and latitude"));
    }
    Ok(Coordinates::Projected(Arc::new(crs)))
}

fn could_be_degrees(mesh: &Mesh, node: usize) -> bool {
    mesh.x[node].abs() <= 720.0 && mesh.y[node].abs() <= 90.0
}

/// Small coordinates could be degrees, or the metres of a laboratory flume. They are taken for
/// degrees only if, as metres, the water would be deeper than it is wide.
fn guess(
    settings: &MeshSettings,
    mesh: &Mesh,
    origins: &Origins,
    warnings: &mut Vec<Fault>,
) -> Result<CoordinateKind> {
    if settings.projection.is_some() || settings.rotation.is_some() {
        return Ok(CoordinateKind::Geographic);
    }
    if !(0..mesh.node_count()).all(|node| could_be_degrees(mesh, node)) {
        return Ok(CoordinateKind::Cartesian);
    }
    let largest = |values: &[f64]| values.iter().copied().fold(f64::MIN, f64::max);
    let extent = |values: &[f64]| largest(values) - values.iter().copied().fold(f64::MAX, f64::min);
    let remedy = "set mesh.coordinates to \"geographic\" or \"cartesian\"";
    if largest(&mesh.depth) <= extent(&mesh.x).max(extent(&mesh.y)) {
        return Err(origins
            .fault(
                "mesh.coordinates",
                "is needed, since this mesh could be in degrees or in metres",
                remedy,
            )
            .into());
    }
    warnings.push(origins.fault(
        "mesh.coordinates",
        "is not given; the mesh is taken to be in degrees",
        remedy,
    ));
    Ok(CoordinateKind::Geographic)
}

/// The mean position of the nodes in the frame that is projected, to a hundredth of a degree.
fn middle(mesh: &Mesh, rotation: Option<&Rotation>) -> [f64; 2] {
    let sum = (0..mesh.node_count())
        .fold(Vec3::default(), |sum, node| sum + Vec3::up(mesh.position(node)));
    let [longitude, latitude] =
        rotation.map_or(sum.position(), |rotation| rotation.position(sum.position()));
    [longitude, latitude.clamp(-85.0, 85.0)].map(|degrees| (degrees * 100.0).round() / 100.0)
}
