//! Powers of a vector, good to a few units in the last place. The friction laws need them at
//! every node and step, where the scalar library would cost as much as the rest of the step.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use fearless_simd::{f64x4, prelude::*, u64x4};

const MANTISSA_BITS: u32 = 52;
const EXPONENT_BIAS: u64 = 1023;
/// Between 2⁵² and 2⁵³ the low bits of a float spell an integer.
const INTEGER_IN_LOW_BITS: f64 = (1u64 << MANTISSA_BITS) as f64;
/// ln 2 with its low bits cleared, so that its product with an exponent is exact.
const LN_2_HIGH: f64 = f64::from_bits(LN_2.to_bits() & !0xffff_ffff);
/// The rest of ln 2, including what lies beyond the last bit of `LN_2`.
const LN_2_LOW: f64 = (LN_2 - LN_2_HIGH) + 2.319_046_813_846_299_6e-17;

/// `base` must be positive and normal.
#[inline(always)]
pub(super) fn pow<S: Simd>(base: f64x4<S>, exponent: f64) -> f64x4<S> {
    let whole = exponent as u32;
    if f64::from(whole) != exponent || whole > 64 {
        return exp(ln(base) * exponent);
    }
    let (mut result, mut square, mut bits) = (f64x4::splat(base.simd, 1.0), base, whole);
    while bits != 0 {
        if bits & 1 == 1 {
            result *= square;
        }
        square *= square;
        bits >>= 1;
    }
    result
}

/// ln(m·2ᵉ) = e ln 2 + 2 artanh((m − 1)/(m + 1)), with m between √½ and √2.
#[inline(always)]
fn ln<S: Simd>(x: f64x4<S>) -> f64x4<S> {
    const ARTANH: [f64; 12] = {
        let mut series = [0.0; 12];
        let mut k = 0;
        while k < series.len() {
            series[k] = 2.0 / (2 * k + 1) as f64;
            k += 1;
        }
        series
    };
    let lowest = FRAC_1_SQRT_2.to_bits();
    let shifted: u64x4<S> = x.to_bits() + (1f64.to_bits() - lowest);
    let mantissa = f64x4::from_bits((shifted & ((1 << MANTISSA_BITS) - 1)) + lowest);
    let biased = f64x4::from_bits((shifted >> MANTISSA_BITS) | INTEGER_IN_LOW_BITS.to_bits());
    let exponent = biased - (INTEGER_IN_LOW_BITS + EXPONENT_BIAS as f64);
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    exponent * LN_2 + s * polynomial(s * s, &ARTANH)
}

/// eˣ = 2ⁿ·eʳ with |r| ≤ ½ ln 2, saturating short of overflow and underflow.
#[inline(always)]
fn exp<S: Simd>(x: f64x4<S>) -> f64x4<S> {
    const TAYLOR: [f64; 16] = {
        let mut series = [1.0; 16];
        let mut k = 1;
        while k < series.len() {
            series[k] = series[k - 1] / k as f64;
            k += 1;
        }
        series
    };
    let x = x.max(-700.0).min(700.0);
    let offset = INTEGER_IN_LOW_BITS + EXPONENT_BIAS as f64;
    let biased = x * LOG2_E + offset;
    let n = biased - offset;
    let r = (x - n * LN_2_HIGH) - n * LN_2_LOW;
    polynomial(r, &TAYLOR) * f64x4::from_bits(biased.to_bits() << MANTISSA_BITS)
}

/// Horner's rule in x⁴ on groups of four coefficients, which shortens the chain of dependent
/// operations.
#[inline(always)]
fn polynomial<S: Simd, const N: usize>(x: f64x4<S>, coefficients: &[f64; N]) -> f64x4<S> {
    let square = x * x;
    let fourth = square * square;
    let mut sum = f64x4::splat(x.simd, 0.0);
    for group in (0..N / 4).rev() {
        let c = &coefficients[4 * group..];
        let cubic = (x * c[1] + c[0]) + square * (x * c[3] + c[2]);
        sum = if group == N / 4 - 1 { cubic } else { cubic + sum * fourth };
    }
    sum
}

#[cfg(test)]
mod tests {
    use crate::simd::{Lanes, Real, vectorized};

    #[test]
    fn powers_match_the_standard_library() {
        for exponent in [-1.0 / 3.0, 0.0, 0.033_333, 1.0, 4.0 / 3.0, 10.0, 10.5, -2.0] {
            for k in -600..600 {
                let bases = [1.0, 1.1, 1.414_3, 1.999].map(|m| m * 1.04f64.powi(k));
                let powers = vectorized!(|simd| Lanes::new(simd, bases).powf(exponent).to_array());
                for (base, power) in bases.into_iter().zip(powers) {
                    let allowed = 4.0 * f64::EPSILON * (2.0 + (exponent * base.ln()).abs());
                    let error = (power / base.powf(exponent) - 1.0).abs();
                    assert!(error < allowed, "{base}^{exponent} is off by {error:e}");
                }
            }
        }
    }
}
