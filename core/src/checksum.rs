//! The Luhn checksum of ASCII digits: one pass checks that they are digits and sums them.

use crate::Fault;
use crate::kernel::{NUMBER, PAYLOAD, sum};

/// What a doubled digit adds to the sum.
pub(crate) const DOUBLED: [u8; 10] = [0, 2, 4, 6, 8, 1, 3, 5, 7, 9];

/// The check digit of a payload of one or more ASCII digits.
#[inline]
pub fn check_digit(payload: &[u8]) -> Result<u8, Fault> {
    checked_sum(payload, PAYLOAD).map(complement)
}

/// Whether `number` is one or more ASCII digits and ends in its check digit.
#[inline]
pub fn verify(number: &[u8]) -> Result<(), Fault> {
    let sum = checked_sum(number, NUMBER)?;
    if sum.is_multiple_of(10) {
        return Ok(());
    }
    let found = number.last().map_or(0, |digit| digit - b'0');
    let expected = complement(sum - u64::from(found));
    Err(Fault::CheckDigit { expected, found })
}

/// Whether every byte is an ASCII digit.
#[inline]
pub fn all_digits(text: &[u8]) -> bool {
    sum(text, NUMBER).is_some()
}

/// The check digit, or `None` at a non-digit. The empty payload has the digit 0.
#[inline]
pub(crate) fn digit_after(payload: &[u8]) -> Option<u8> {
    sum(payload, PAYLOAD).map(complement)
}

/// The digit that brings `sum` to a multiple of 10.
#[inline]
pub(crate) fn complement(sum: u64) -> u8 {
    // Modulo 10, multiplying by 9 is the same as changing the sign.
    (sum * 9 % 10) as u8
}

#[inline]
fn checked_sum(text: &[u8], doubled: u64) -> Result<u64, Fault> {
    if text.is_empty() {
        return Err(Fault::Empty);
    }
    sum(text, doubled).ok_or_else(|| Fault::first_non_digit(text))
}
