//! Points on the unit sphere, and rigid rotations that move the poles onto land.

use std::ops::{Add, Mul, Sub};

use crate::simd::Vec2;

/// An Earth-centred vector: x towards longitude 0, z towards the north pole.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Vec3(pub [f64; 3]);

impl Vec3 {
    /// The unit vector at a longitude and latitude in degrees.
    pub fn up([longitude, latitude]: [f64; 2]) -> Self {
        let (sin_lon, cos_lon) = longitude.to_radians().sin_cos();
        let (sin_lat, cos_lat) = latitude.to_radians().sin_cos();
        Self([cos_lat * cos_lon, cos_lat * sin_lon, sin_lat])
    }

    /// The unit vectors towards east and north at a longitude and latitude in degrees.
    pub fn east_and_north(position: [f64; 2]) -> [Self; 2] {
        let (sin_lon, cos_lon) = position[0].to_radians().sin_cos();
        let east = Self([-sin_lon, cos_lon, 0.0]);
        [east, Self::up(position).cross(east)]
    }

    /// Longitude and latitude in degrees.
    pub fn position(self) -> [f64; 2] {
        let [x, y, z] = self.0;
        [y.atan2(x).to_degrees(), z.atan2(x.hypot(y)).to_degrees()]
    }

    pub fn dot(self, other: Self) -> f64 {
        (0..3).map(|k| self.0[k] * other.0[k]).sum()
    }

    pub fn cross(self, other: Self) -> Self {
        let ([a, b, c], [x, y, z]) = (self.0, other.0);
        Self([b * z - c * y, c * x - a * z, a * y - b * x])
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }
}

impl Add for Vec3 {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|k| self.0[k] + other.0[k]))
    }
}

impl Sub for Vec3 {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(std::array::from_fn(|k| self.0[k] - other.0[k]))
    }
}

impl Mul<f64> for Vec3 {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self(self.0.map(|component| component * factor))
    }
}

/// The rows are the rotated frame's axes (Pringle et al. 2021, S12).
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Rotation([Vec3; 3]);

impl Rotation {
    /// Puts the frame's north pole at a longitude and latitude in degrees.
    pub fn to_pole(pole: [f64; 2]) -> Self {
        let [east, north] = Vec3::east_and_north(pole);
        Self([east * -1.0, north * -1.0, Vec3::up(pole)])
    }

    /// Z(α)·X(β)·Z(γ), each of which turns the axes anticlockwise by an angle in degrees.
    pub fn from_euler([alpha, beta, gamma]: [f64; 3]) -> Self {
        let mut axes = [Vec3([1.0, 0.0, 0.0]), Vec3([0.0, 1.0, 0.0]), Vec3([0.0, 0.0, 1.0])];
        for (angle, first) in [(gamma, 0), (beta, 1), (alpha, 0)] {
            let ((sin, cos), a, b) = (angle.to_radians().sin_cos(), axes[first], axes[first + 1]);
            (axes[first], axes[first + 1]) = (a * cos + b * sin, b * cos - a * sin);
        }
        Self(axes)
    }

    /// `None` unless the rows are orthonormal and right-handed, to the digits that people type.
    pub fn from_rows(rows: [[f64; 3]; 3]) -> Option<Self> {
        const TOLERANCE: f64 = 1e-4;
        let axes = rows.map(Vec3);
        let is_sound = |k: usize| {
            (axes[k].length() - 1.0).abs() < TOLERANCE
                && (axes[k].cross(axes[(k + 1) % 3]) - axes[(k + 2) % 3]).length() < TOLERANCE
        };
        (0..3).all(is_sound).then_some(Self(axes))
    }

    fn apply(&self, vector: Vec3) -> Vec3 {
        Vec3(self.0.map(|axis| axis.dot(vector)))
    }

    /// The longitude and latitude of a point in the rotated frame.
    pub fn position(&self, position: [f64; 2]) -> [f64; 2] {
        self.apply(Vec3::up(position)).position()
    }

    /// True east at a point, as a unit vector in the rotated frame.
    pub fn true_east(&self, position: [f64; 2]) -> Vec2<f64> {
        let east = self.apply(Vec3::east_and_north(position)[0]);
        Vec3::east_and_north(self.position(position)).map(|axis| axis.dot(east)).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chosen_pole_becomes_the_pole_and_north_points_at_it() {
        let rotation = Rotation::to_pole([90.0, 0.0]);
        assert!((rotation.position([90.0, 0.0])[1] - 90.0).abs() < 1e-12);
        assert!((rotation.position([30.0, 0.0])[1] - 30.0).abs() < 1e-12);
        // West of the new pole on the equator, true east leads straight to it.
        assert!((rotation.true_east([30.0, 0.0]) - Vec2::new(0.0, 1.0)).length() < 1e-12);
    }

    #[test]
    fn a_mirror_is_not_a_rotation() {
        assert!(
            Rotation::from_rows([[0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [0.0, 0.0, 1.0]]).is_some()
        );
        assert!(Rotation::from_rows([[0.0, 1.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.0, 1.0]]).is_none());
    }
}
