//! Which bytes of a window are ASCII digits: bit `i` of a mask stands for byte `i`.

pub(super) use crate::kernel::WINDOW;
use crate::kernel::among;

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

/// Given a bit for each digit, the places where 4, 8 and 14 digits start.
#[inline]
pub(super) fn runs(digits: u64) -> [u64; 3] {
    let two = digits & digits >> 1;
    let four = two & two >> 2;
    let eight = four & four >> 4;
    [four, eight, eight & eight >> 6]
}
