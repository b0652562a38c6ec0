//! Eight bytes at a time in a `u64`, for any other processor.

use super::{WINDOW, splat};

#[inline]
pub(crate) fn sum(text: &[u8], doubled: u64) -> Option<u64> {
    let (head, blocks) = super::split(text);
    let body = blocks.as_flattened().as_chunks().0.iter();
    let body = body.map(|bytes| u64::from_le_bytes(*bytes) ^ splat(b'0'));
    let (mut total, mut flags) = (0, 0);
    // Only a non-digit can make the arithmetic wrap, and then the sum is thrown away.
    for digits in head.into_iter().chain(body) {
        // The top bit of a value over 9 is set already, or is once 118 is added.
        flags |= digits | digits.wrapping_add(splat(118));
        let again = digits & doubled;
        // A doubled digit over 4 reaches 8 once 3 is added.
        let carry = (again.wrapping_add(splat(3)) >> 3) & splat(1);
        let terms = digits.wrapping_add(again).wrapping_add(carry);
        // The product's top byte is the sum of all eight terms, which is at most 112.
        total += terms.wrapping_mul(splat(1)) >> 56;
    }
    (flags & splat(0x80) == 0).then_some(total)
}

#[inline]
pub(crate) fn among(window: &[u8; WINDOW], first: u8, count: u8) -> u64 {
    let word = |bytes: &[u8; 8]| {
        let values = u64::from_le_bytes(*bytes) ^ splat(first);
        // The top bit of any other value is set already, or is once this is added.
        let found = !(values | ((values & splat(0x7f)) + splat(0x80 - count))) & splat(0x80);
        // The product's top byte collects the eight top bits.
        (found >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56
    };
    window.as_chunks().0.iter().rfold(0, |mask, bytes| mask << 8 | word(bytes))
}
