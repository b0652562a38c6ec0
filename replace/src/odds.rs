//! How likely it is that chance alone gives a count.

use libm::lgamma;

/// One number in ten passes a check digit.
const VALID_BY_CHANCE: f64 = 0.1;

/// The chance that this many or more of so many random numbers are valid: the binomial tail.
pub fn of_valid(valid: usize, numbers: usize) -> f64 {
    let (k, n, p) = (valid as f64, numbers as f64, VALID_BY_CHANCE);
    if k <= n * p {
        return 1.0;
    }
    let choices = lgamma(n + 1.0) - lgamma(k + 1.0) - lgamma(n - k + 1.0);
    let first = choices + k * p.ln() + (n - k) * (1.0 - p).ln();
    tail(first, k, |k| (n - k) / (k + 1.0) * p / (1.0 - p))
}

/// The chance of this many matches or more, where so many are expected: the Poisson tail.
pub fn of_matches(matches: usize, expected: f64) -> f64 {
    let k = matches as f64;
    if k <= expected {
        return 1.0;
    }
    tail(k * expected.ln() - expected - lgamma(k + 1.0), k, |k| expected / (k + 1.0))
}

/// Adds up falling terms, given the logarithm of the first and what each is multiplied by.
fn tail(first: f64, mut k: f64, ratio: impl Fn(f64) -> f64) -> f64 {
    let (mut term, mut sum) = (first.exp(), 0.0);
    while term > sum * 1e-9 {
        sum += term;
        term *= ratio(k);
        k += 1.0;
    }
    sum
}

#[test]
fn the_tails_have_their_known_values() {
    for (found, expected) in [
        (of_valid(6, 6), 1e-6),
        (of_valid(1, 2), 0.19),
        (of_valid(3, 4), 0.0037),
        (of_valid(10, 100), 1.0),
        (of_matches(1, 0.001), 1.0 - (-0.001f64).exp()),
        (of_matches(3, 1.0), 1.0 - 2.5 * (-1f64).exp()),
    ] {
        assert!((found / expected - 1.0).abs() < 1e-6, "{found} {expected}");
    }
    assert_eq!([of_valid(2000, 2000), of_matches(1, 0.0)], [0.0; 2]);
}
