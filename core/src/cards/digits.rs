//! Finding digits. The masks here describe a window of text: bit `i` stands for byte `i`.

pub(super) use crate::kernel::WINDOW;
use crate::kernel::among;

/// Which bytes are ASCII digits.
#[inline]
pub(super) fn mask(window: &[u8; WINDOW]) -> u64 {
    among(window, b'0', 10)
}

/// Which bytes are this one.
#[inline]
pub(super) fn equal(window: &[u8; WINDOW], byte: u8) -> u64 {
    among(window, byte, 1)
}

/// Which bytes are small letters, or the few marks beside them.
#[inline]
pub(super) fn small_letters(window: &[u8; WINDOW]) -> u64 {
    among(window, b'`', 32)
}

/// The places from which there are at least so many digits in a row.
pub(super) struct Runs {
    pub four: u64,
    pub eight: u64,
    pub ten: u64,
    pub twelve: u64,
    pub fourteen: u64,
}

impl Runs {
    #[inline]
    pub(super) fn of(digits: u64) -> Self {
        let two = digits & (digits >> 1);
        let four = two & (two >> 2);
        let eight = four & (four >> 4);
        Self {
            four,
            eight,
            ten: eight & (eight >> 2),
            twelve: eight & (eight >> 4),
            fourteen: eight & (eight >> 6),
        }
    }
}

/// The ASCII form of a character, if it is one of the ten that start with `zero`.
#[inline]
pub(super) fn in_ascii(character: &[u8], zero: &[u8]) -> Option<u8> {
    let ((last, front), (zero, zero_front)) = (character.split_last()?, zero.split_last()?);
    let value = last.wrapping_sub(*zero);
    (value < 10 && front.iter().eq(zero_front)).then(|| b'0' + value)
}
