//! Which bytes of a window are ASCII digits: bit `i` of a mask stands for byte `i`.

pub(super) const WINDOW: usize = 64;

#[cfg(target_arch = "x86_64")]
use by_vectors as among;
#[cfg(not(target_arch = "x86_64"))]
use by_words as among;

#[inline]
pub(super) fn mask(window: &[u8; WINDOW]) -> u64 {
    among(window, b'0', 10)
}

/// The same for one byte, such as the first of a full-width digit.
#[inline]
pub(super) fn equal(window: &[u8; WINDOW], byte: u8) -> u64 {
    among(window, byte, 1)
}

/// The same for the small letters, and the few marks beside them.
#[inline]
pub(super) fn small_letters(window: &[u8; WINDOW]) -> u64 {
    among(window, b'`', 32)
}

/// The bytes that give less than `count` when XORed with `first`. Sixteen at a time with SSE2, which
/// every x86-64 processor has.
#[cfg(target_arch = "x86_64")]
#[inline]
fn by_vectors(window: &[u8; WINDOW], first: u8, count: u8) -> u64 {
    use std::arch::x86_64::*;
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

/// Eight at a time in a `u64`, for other processors.
#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline]
fn by_words(window: &[u8; WINDOW], first: u8, count: u8) -> u64 {
    use crate::checksum::splat;
    let word = |bytes: &[u8; 8]| {
        let values = u64::from_le_bytes(*bytes) ^ splat(first);
        // The top bit of any other value is set already, or is once this is added.
        let found = !(values | ((values & splat(0x7f)) + splat(0x80 - count))) & splat(0x80);
        // The product's top byte collects the eight top bits.
        (found >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56
    };
    window.as_chunks().0.iter().rfold(0, |mask, bytes| mask << 8 | word(bytes))
}

/// Given a bit for each digit, the places where 4, 8 and 14 digits start.
#[inline]
pub(super) fn runs(digits: u64) -> [u64; 3] {
    let two = digits & digits >> 1;
    let four = two & two >> 2;
    let eight = four & four >> 4;
    [four, eight, eight & eight >> 6]
}

#[test]
fn both_kernels_know_every_byte_in_every_place() {
    for (background, others) in [(b'7', u64::MAX), (0xff, 0)] {
        for (at, byte) in (0..WINDOW).flat_map(|at| (0..=255u8).map(move |byte| (at, byte))) {
            let mut window = [background; WINDOW];
            window[at] = byte;
            let expected = others & !(1 << at) | u64::from(byte.is_ascii_digit()) << at;
            assert_eq!([mask(&window), by_words(&window, b'0', 10)], [expected; 2]);
            let expected = !others & !(1 << at) | u64::from(byte == 0xff) << at;
            assert_eq!([equal(&window, 0xff), by_words(&window, 0xff, 1)], [expected; 2]);
        }
    }
}
