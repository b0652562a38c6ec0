//! Sixteen bytes at a time with SSE2, which every x86-64 processor has.

use std::arch::x86_64::*;

use super::WINDOW;

#[inline]
pub(crate) fn sum(text: &[u8], doubled: u64) -> Option<u64> {
    let ([first, last], blocks) = super::split(text);
    // SAFETY: SSE2 is part of the x86-64 baseline, and the only access to memory is an unaligned
    // load of 16 bytes from a `&[u8; 16]`.
    unsafe {
        let doubled = _mm_set1_epi64x(doubled as i64);
        let add_up = |digits: __m128i| {
            let again = _mm_and_si128(digits, doubled);
            let minus_carry = _mm_cmpgt_epi8(again, _mm_set1_epi8(4));
            let terms = _mm_sub_epi8(_mm_add_epi8(digits, again), minus_carry);
            _mm_sad_epu8(terms, _mm_setzero_si128())
        };
        let mut largest = _mm_set_epi64x(last as i64, first as i64);
        let mut sums = add_up(largest);
        for block in blocks {
            let bytes = _mm_loadu_si128(block.as_ptr().cast());
            let digits = _mm_xor_si128(bytes, _mm_set1_epi8(b'0' as i8));
            largest = _mm_max_epu8(largest, digits);
            sums = _mm_add_epi64(sums, add_up(digits));
        }
        // Adding 118 sets the top bit of any value over 9.
        let non_digits = _mm_movemask_epi8(_mm_adds_epu8(largest, _mm_set1_epi8(118)));
        let total = _mm_add_epi64(sums, _mm_unpackhi_epi64(sums, sums));
        (non_digits == 0).then_some(_mm_cvtsi128_si64(total) as u64)
    }
}

#[inline]
pub(crate) fn among(window: &[u8; WINDOW], first: u8, count: u8) -> u64 {
    // SAFETY: SSE2 is part of the x86-64 baseline, and the only access to memory is an unaligned
    // load of 16 bytes from a `&[u8; 16]`.
    let block = |bytes: &[u8; 16]| unsafe {
        // This makes those bytes, and no others, the largest signed ones.
        let moved = _mm_xor_si128(
            _mm_loadu_si128(bytes.as_ptr().cast()),
            _mm_set1_epi8(first as i8 ^ i8::MAX),
        );
        _mm_movemask_epi8(_mm_cmpgt_epi8(moved, _mm_set1_epi8(i8::MAX - count as i8))) as u64
    };
    window.as_chunks().0.iter().rfold(0, |mask, bytes| mask << 16 | block(bytes))
}
