//! Numbers as Fortran writes them. Where Fortran would fill a field with asterisks, it is widened.

use std::io::{self, Cursor, Write};

/// The powers of ten that a double holds exactly.
const POWERS_OF_TEN: [f64; 23] = {
    let mut powers = [1.0; 23];
    let mut index = 1;
    while index < powers.len() {
        powers[index] = 10.0 * powers[index - 1];
        index += 1;
    }
    powers
};

/// A right-aligned field, which is filled from its last character backwards.
struct Field {
    bytes: [u8; Self::WIDEST],
    start: usize,
}

impl Field {
    const WIDEST: usize = 32;

    fn new() -> Self {
        Self { bytes: [b' '; Self::WIDEST], start: Self::WIDEST }
    }

    fn prepend(&mut self, byte: u8) {
        self.start -= 1;
        self.bytes[self.start] = byte;
    }

    /// Takes the last `count` digits off `number`, and returns the rest.
    fn prepend_digits(&mut self, mut number: u64, count: usize) -> u64 {
        for _ in 0..count {
            self.prepend(b'0' + (number % 10) as u8);
            number /= 10;
        }
        number
    }

    fn prepend_integer(&mut self, number: u64, least_digits: usize) {
        let mut rest = self.prepend_digits(number, least_digits);
        while rest > 0 {
            rest = self.prepend_digits(rest, 1);
        }
    }

    fn write(mut self, out: &mut impl Write, negative: bool, width: usize) -> io::Result<()> {
        if negative {
            self.prepend(b'-');
        }
        out.write_all(&self.bytes[self.start.min(Self::WIDEST - width)..])
    }
}

/// Fortran's `Iw`.
pub(super) fn write_integer(out: &mut impl Write, value: i64, width: usize) -> io::Result<()> {
    let mut field = Field::new();
    field.prepend_integer(value.unsigned_abs(), 1);
    field.write(out, value < 0, width)
}

/// Fortran's `Ew.dEe`, for at most eleven significant digits.
#[derive(Debug, Clone, Copy)]
pub(super) struct Scientific {
    pub width: usize,
    pub decimals: usize,
    pub exponent_digits: usize,
    /// Whether the first digit stands before the point (`1P`), or a zero does.
    pub leading_digit: bool,
}

impl Scientific {
    #[inline]
    pub fn write(self, out: &mut impl Write, value: f64) -> io::Result<()> {
        if !value.is_finite() {
            return write!(out, "{value:>0$}", self.width);
        }
        let (digits, exponent) = if value == 0.0 {
            (0, 0)
        } else {
            let count = self.decimals + usize::from(self.leading_digit);
            let (digits, exponent) = round_quickly(value.abs(), count)
                .map_or_else(|| round_exactly(value.abs(), count), Ok)?;
            (digits, exponent + i32::from(!self.leading_digit))
        };
        let mut field = Field::new();
        field.prepend_integer(exponent.unsigned_abs().into(), self.exponent_digits);
        field.prepend(if exponent < 0 { b'-' } else { b'+' });
        field.prepend(b'E');
        let first = field.prepend_digits(digits, self.decimals);
        field.prepend(b'.');
        field.prepend_digits(first, 1);
        field.write(out, value.is_sign_negative(), self.width)
    }
}

/// The first `count` digits of a positive number, and the power of ten of the first.
///
/// One multiplication by an exact power of ten errs by under 10⁻⁵ of the eleventh digit, so it
/// rounds correctly except near a tie. None there, and where no such power exists.
fn round_quickly(value: f64, count: usize) -> Option<(u64, i32)> {
    let binary_exponent = (value.to_bits() >> 52) as i32 - 1023;
    // 78913 / 2¹⁸ is log₁₀ 2. The estimate is right or one too low.
    let estimate = (binary_exponent * 78_913) >> 18;
    for exponent in [estimate, estimate + 1] {
        let shift = usize::try_from(count as i32 - 1 - exponent).ok()?;
        let scaled = value * POWERS_OF_TEN.get(shift)?;
        let whole = scaled as i64;
        let fraction = scaled - whole as f64;
        if (fraction - 0.5).abs() < 1e-3 {
            return None;
        }
        let digits = whole + i64::from(fraction > 0.5);
        if (digits as f64) < POWERS_OF_TEN[count] {
            return Some((digits as u64, exponent));
        }
    }
    None
}

/// The same from the standard library, which handles every case but is slower.
fn round_exactly(value: f64, count: usize) -> io::Result<(u64, i32)> {
    let mut text = Cursor::new([0; Field::WIDEST]);
    write!(text, "{value:.0$e}", count - 1)?;
    let (mantissa, exponent) = text.get_ref()[..text.position() as usize].split_at(count + 1);
    let number = |bytes: &[u8]| {
        let digits = bytes.iter().filter(|byte| byte.is_ascii_digit());
        digits.fold(0, |sum, digit| 10 * sum + u64::from(digit - b'0'))
    };
    let sign = if exponent.contains(&b'-') { -1 } else { 1 };
    Ok((number(mantissa), sign * number(exponent) as i32))
}

/// Reads a finite real, also with `D` or `Q` for `E`, or with no letter at all, as in `1.5-101`.
pub(super) fn parse_real(word: &str) -> Option<f64> {
    let respelt = || {
        let split = word.get(1..)?.find(['d', 'D', 'q', 'Q', '+', '-'])? + 1;
        let (mantissa, exponent) = word.split_at(split);
        let exponent = exponent.strip_prefix(char::is_alphabetic).unwrap_or(exponent);
        format!("{mantissa}e{exponent}").parse().ok()
    };
    word.parse().ok().or_else(respelt).filter(|value: &f64| value.is_finite())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    const VALUE: Scientific =
        Scientific { width: 20, decimals: 10, exponent_digits: 3, leading_digit: true };

    fn written(format: Scientific, value: f64) -> String {
        let mut text = Vec::new();
        format.write(&mut text, value).unwrap();
        String::from_utf8(text).unwrap()
    }

    #[test]
    fn fields_are_laid_out_as_in_fortran() {
        assert_eq!(written(VALUE, 0.0), "   0.0000000000E+000");
        assert_eq!(written(VALUE, -99_999.0), "  -9.9999000000E+004");
        assert_eq!(written(VALUE, 9.999_999_999_96), "   1.0000000000E+001");
        assert_eq!(written(VALUE, 5e-324), "   4.9406564584E-324");
        let plain = Scientific { exponent_digits: 2, leading_digit: false, ..VALUE };
        assert_eq!(written(plain, 1.25e-4), "    0.1250000000E-03");
        assert_eq!(written(plain, 0.0), "    0.0000000000E+00");

        let mut text = Vec::new();
        for value in [0, -42, 1_234_567] {
            write_integer(&mut text, value, 5).unwrap();
        }
        assert_eq!(text, b"    0  -421234567");
    }

    #[test]
    fn fortran_spellings_are_read() {
        for word in ["-150", "-150.", "-.15E+003", "-1.5D+2", "-1.5d2", "-1.5+002", "-1500.0-1"] {
            assert_eq!(parse_real(word), Some(-150.0), "{word}");
        }
        for word in ["", "-", "NaN", "Infinity", "*****", "1.5E", "1.5E+", "1e999", "é1", "1dd2"] {
            assert_eq!(parse_real(word), None, "{word}");
        }
    }

    proptest! {
        #![proptest_config(seeded(50_000))]

        #[test]
        fn digits_are_those_of_the_standard_library(
            value in prop_oneof![
                prop::num::f64::NORMAL | prop::num::f64::SUBNORMAL | prop::num::f64::NEGATIVE,
                (1.0..10.0, -14..13).prop_map(|(m, e): (f64, i32)| m * 10_f64.powi(e)),
                // Ties, and the neighbours of powers of ten.
                (10_000_000_000..100_000_000_000_i64, -22..1)
                    .prop_map(|(m, e)| (m as f64 + 0.5) * 10_f64.powi(e)),
                (-1e-10..1e-10, -14..13).prop_map(|(d, e): (f64, i32)| (1.0 + d) * 10_f64.powi(e)),
            ],
        ) {
            let standard = format!("{value:.10e}");
            let (mantissa, exponent) = standard.split_once('e').unwrap();
            let expected = format!("{mantissa:>15}E{:+04}", exponent.parse::<i32>().unwrap());
            prop_assert_eq!(written(VALUE, value), expected);
        }
    }
}
