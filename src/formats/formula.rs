//! Formulas as people write them.

use exmex::FlatEx;

/// Parses a formula by the usual rules of arithmetic.
pub(crate) fn parse(formula: &str) -> Result<FlatEx<f64>, String> {
    exmex::parse(formula).map_err(|error| error.msg().to_owned())
}

#[cfg(test)]
mod tests {
    use exmex::Express;

    use super::*;

    #[test]
    fn arithmetic_has_its_usual_meaning() {
        let cases = [
            ("-x^2", -9.0),
            ("exp(-x^2)", (-9f64).exp()),
            ("1 - x + 2", 0.0),
            ("12 / x * 2", 8.0),
            ("12 / x / 2", 2.0),
            ("x * 1e-3", 0.003),
            ("2^x^2", 512.0),
            ("2 * -x", -6.0),
            ("x^-2", 1.0 / 9.0),
            ("max(x - 5, 1) * 2", 2.0),
            ("min(max(x, 1), 2 + x)", 3.0),
            ("sin(x)^2", 3f64.sin().powi(2)),
            ("10 - x - 1 - 2", 4.0),
        ];
        let mut bad = vec![];
        for (formula, exact) in cases {
            let v = parse(formula).map(|e| e.eval(&[3.0]).unwrap());
            if v != Ok(exact) {
                bad.push((formula, v));
            }
        }
        assert!(bad.is_empty(), "{bad:?}");
    }
}
