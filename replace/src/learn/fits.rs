//! Which schemes a number fits, and which of them to name for many numbers.

use luhn_core::charset::utf8;
use luhn_core::replace::Key;
use luhn_core::scheme::{PLAIN, Scheme, Schemes};

use crate::odds;

#[derive(Clone, Copy, Default)]
pub struct Fits {
    /// The schemes under which it is valid as it stands.
    pub exact: Schemes,
    /// Those under which it is valid, but has lost zeros.
    pub padded: Schemes,
    pub length: usize,
}

impl Fits {
    pub fn of(digits: &[u8]) -> Self {
        let (value, length) = (Key::of(digits).value(), digits.len());
        let is_whole = |scheme: &Scheme| scheme.identity(digits).as_bytes().len() <= length;
        let exact = Self::valid(digits, Schemes::ALL).filter(is_whole);
        let padded = Schemes::ALL.filter(|it| {
            length < *it.length_range().end() && !exact.has(it) && it.is_valid_value(value)
        });
        // A number that is valid with fewer zeros than it has is not padded.
        let padded =
            padded.filter(|scheme| scheme.with_digits(value, |padded| padded.len() >= length));
        Self { exact, padded, length }
    }

    /// Those of these schemes that accept the digits.
    pub fn valid(digits: &[u8], schemes: Schemes) -> Schemes {
        schemes.filter(|it| it.length_range().contains(&digits.len()) && it.is_valid(digits, utf8))
    }

    pub fn any(&self) -> Schemes {
        self.exact | self.padded
    }
}

/// How many of the numbers fit this scheme.
pub fn count(numbers: &[Fits], scheme: &Scheme) -> usize {
    numbers.iter().filter(|fits| fits.any().has(scheme)).count()
}

/// The schemes to name for these numbers. Those that fit best come first, and then those that fit too many of the rest.
pub fn name(numbers: &[Fits]) -> Vec<&'static Scheme> {
    let valid_among =
        |numbers: &[Fits]| numbers.iter().filter(|fits| !fits.any().is_empty()).count();
    let (mut named, mut rest, all_valid) =
        (Vec::<&Scheme>::new(), numbers.to_vec(), valid_among(numbers));
    loop {
        let valid = valid_among(&rest);
        if valid == 0
            || !named.is_empty()
                && (valid * 20 < all_valid || odds::of_valid(valid, rest.len()) > 0.001)
        {
            return named;
        }
        let best = best_schemes(&rest, valid);
        if best.is_empty() {
            // A scheme fits many plain numbers of its length by chance.
            let lengths =
                || rest.iter().filter(|fits| fits.exact.has(PLAIN)).map(|fits| fits.length);
            named.retain(|scheme| {
                2 * lengths().filter(|it| scheme.length_range().contains(it)).count() < valid
            });
            named.push(PLAIN);
            return named;
        }
        rest.retain(|fits| (fits.any() & best).is_empty());
        let mut best: Vec<_> = best.iter().collect();
        best.sort_by_key(|scheme| scheme.name);
        named.extend(best);
    }
}

/// A scheme has to fit a quarter of the valid numbers, and a quarter of those without more zeros. Those count double.
fn best_schemes(numbers: &[Fits], valid: usize) -> Schemes {
    let score = |scheme: &Scheme| {
        let (all, exact) =
            (count(numbers, scheme), numbers.iter().filter(|it| it.exact.has(scheme)).count());
        if !scheme.is_plain() && all * 4 >= valid && exact * 4 >= all { all + exact } else { 0 }
    };
    let best = Schemes::ALL.iter().map(score).max().unwrap_or(0);
    Schemes::ALL.filter(|scheme| score(scheme) * 10 > best * 9)
}
