//! A column whose values have a valid number at one fixed position among their digits, as VAT numbers do.

use std::collections::HashSet;

use luhn_core::Number;
use luhn_core::scheme::Schemes;

use super::fits::Fits;
use crate::odds;

/// Among a few values, some position is valid by chance. So one counts only if the chance of any is less than this.
const UNLIKELY: f64 = 0.02;
/// Shorter numbers would be found at some position too often.
const SHORTEST: usize = 9;
const LONGEST: usize = 20;
const LONGEST_CODE: usize = 64;
/// Each position is tried on so many values first.
const FIRST_TRY: usize = 24;

#[derive(Clone, Copy)]
pub struct Position {
    /// How many digits stand before the number, or else after it.
    skipped: usize,
    is_from_end: bool,
    length: usize,
}

/// The digits of a value that is short enough to be a code.
pub fn digits_of(value: &[u8]) -> Option<Number> {
    let (mut digits, mut count) = ([0; Number::MAX_DIGITS], 0);
    for digit in
        Some(value).filter(|it| it.len() <= LONGEST_CODE)?.iter().filter(|it| it.is_ascii_digit())
    {
        *digits.get_mut(count)? = *digit;
        count += 1;
    }
    Some(Number::padded(&digits[..count], 0))
}

impl Position {
    pub fn number_in(self, digits: &Number) -> Option<&[u8]> {
        let digits = digits.as_bytes();
        let spare = digits.len().checked_sub(self.skipped + self.length)?;
        Some(&digits[if self.is_from_end { spare } else { self.skipped }..][..self.length])
    }

    /// The best position at which half or more of these values are valid, and the different numbers there.
    pub fn find(values: &[Number]) -> Option<(Self, Vec<Fits>)> {
        let mut lengths: Vec<_> = values.iter().map(|digits| digits.as_bytes().len()).collect();
        lengths.sort_unstable();
        let usual = *lengths.get(lengths.len() / 2)?;
        let ends: &[bool] =
            if lengths.first() == lengths.last() { &[false] } else { &[false, true] };
        let mut positions = Vec::new();
        for (length, &is_from_end) in
            (SHORTEST..=usual.min(LONGEST)).flat_map(|it| ends.iter().map(move |end| (it, end)))
        {
            positions.extend((0..=usual - length).map(|skipped| Self {
                skipped,
                is_from_end,
                length,
            }));
        }

        let is_valid = |number: &&[u8]| !Fits::valid(number, Schemes::ALL).is_empty();
        let valid_in = |position: Self, values: &[Number]| {
            values.iter().filter_map(|it| position.number_in(it)).filter(is_valid).count()
        };
        let first = &values[..values.len().min(FIRST_TRY)];
        let judge = |position: &Self| {
            let numbers: HashSet<_> =
                values.iter().filter_map(|it| position.number_in(it)).collect();
            let valid = numbers.iter().copied().filter(is_valid).count();
            let is_real = 2 * valid_in(*position, values) >= values.len()
                && 2 * valid >= numbers.len()
                && odds::of_valid(valid, numbers.len()) * (positions.len() as f64) < UNLIKELY;
            is_real
                .then(|| (valid, *position, numbers.into_iter().map(Fits::of).collect::<Vec<_>>()))
        };
        let likely =
            positions.iter().filter(|position| 4 * valid_in(**position, first) >= first.len());
        // Zeros in front of a number leave it valid, so of equals the one that a scheme fits counts, and then the shortest.
        let of_a_scheme = |numbers: &[Fits]| {
            numbers.iter().filter(|it| it.exact.iter().any(|it| !it.is_plain())).count()
        };
        let best = likely
            .rev()
            .filter_map(judge)
            .max_by_key(|(valid, _, numbers)| (*valid, of_a_scheme(numbers)));
        best.map(|(_, position, numbers)| (position, numbers))
    }
}
