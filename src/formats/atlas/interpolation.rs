//! Interpolates complex amplitudes, since a phase jumps by 360 degrees where the tide does not.

use super::Sampled;
use super::field::Field;
use crate::forcing::WaveField;
use crate::formats::rectilinear::{Extent, SampleError};
use crate::mesh::{EARTH_RADIUS, Vec3};
use crate::simd::Vec2;

/// Nodes whose distances differ by less than this are equally near.
const TIE_METRES: f64 = 1e-3;

pub(super) fn sample(
    field: &Field,
    points: &[[f64; 2]],
    max_extrapolation: f64,
) -> Result<Sampled, SampleError> {
    let (cells, window) = field.axes().locate_all(points)?;
    let nodes = field.read(window)?;
    let mut values = vec![Vec2::new(0.0, 0.0); points.len()];
    let mut stranded = Vec::new();
    for (index, cell) in cells.iter().enumerate() {
        let (mut sum, mut wet_weight) = (Vec2::new(0.0, 0.0), 0.0);
        for (node, weight) in cell.corners() {
            if let Some(value) = window.index_of(node).and_then(|place| nodes[place]) {
                sum += value * weight;
                wet_weight += weight;
            }
        }
        if wet_weight > 0.0 {
            values[index] = sum * wet_weight.recip();
        } else {
            stranded.push(index);
        }
    }
    let mut sampled = Sampled { field: WaveField(values), extrapolated: vec![0.0; points.len()] };
    extrapolate(field, points, stranded, max_extrapolation, &mut sampled)?;
    Ok(sampled)
}

/// Gives each stranded point the value of the nearest wet node. The search widens by stages, so
/// that a generous limit costs nothing where water is near.
fn extrapolate(
    field: &Field,
    points: &[[f64; 2]],
    mut stranded: Vec<usize>,
    limit: f64,
    sampled: &mut Sampled,
) -> Result<(), SampleError> {
    let axes = field.axes();
    let limit = limit.max(0.0).min(metres(180.0));
    let mut radius = metres(axes.y.spacing());
    while !stranded.is_empty() {
        radius = (2.0 * radius).min(limit);
        let boxes: Vec<_> =
            stranded.iter().map(|&index| box_around(points[index], radius)).collect();
        let window = axes.window(&boxes);
        let nodes = field.read(window)?;
        let mut left = Vec::new();
        for (index, extent) in stranded.into_iter().zip(boxes) {
            let wet = axes.nodes_around(extent).filter_map(|node| {
                let value = nodes[window.index_of(node)?]?;
                let position = axes.position(node);
                Some((distance(points[index], position), position, value))
            });
            let wet: Vec<_> = wet.filter(|candidate| candidate.0 <= radius).collect();
            // Ties go to the south and then the west, so that neither round-off nor the range of
            // longitudes decides them.
            let least = wet.iter().map(|candidate| candidate.0).fold(f64::INFINITY, f64::min);
            let order = |[x, y]: [f64; 2]| (y, (x - points[index][0] + 180.0).rem_euclid(360.0));
            let nearest = wet
                .iter()
                .filter(|candidate| candidate.0 <= least + TIE_METRES)
                .reduce(|best, next| if order(next.1) < order(best.1) { next } else { best });
            match nearest {
                Some(&(metres, _, value)) => {
                    (sampled.field.0[index], sampled.extrapolated[index]) = (value, metres);
                }
                None if radius < limit => left.push(index),
                None => return Err(SampleError::Inland { index, extent: axes.extent() }),
            }
        }
        stranded = left;
    }
    Ok(())
}

fn metres(degrees_of_arc: f64) -> f64 {
    degrees_of_arc.to_radians() * EARTH_RADIUS
}

/// Along the great circle, in metres.
fn distance(from: [f64; 2], to: [f64; 2]) -> f64 {
    let (from, to) = (Vec3::up(from), Vec3::up(to));
    from.cross(to).length().atan2(from.dot(to)) * EARTH_RADIUS
}

/// Holds every place within `radius` metres: sin Δλ = sin(arc)/cos φ, unless it holds a pole.
fn box_around([longitude, latitude]: [f64; 2], radius: f64) -> Extent {
    let arc = (radius / EARTH_RADIUS).to_degrees();
    let half_width = if latitude.abs() + arc < 90.0 {
        (arc.to_radians().sin() / latitude.to_radians().cos()).min(1.0).asin().to_degrees()
    } else {
        360.0
    };
    Extent {
        x: [longitude - half_width, longitude + half_width],
        y: [latitude - arc, latitude + arc],
    }
}
