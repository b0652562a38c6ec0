//! An integer's decimal digits, and their Luhn checksum, by arithmetic alone.

use crate::checksum::{DOUBLED, complement};
use crate::kernel::splat;

/// The Luhn sum of every number of four digits.
static SUMS: [u8; 10_000] = {
    let mut sums = [0; 10_000];
    let mut n = 0;
    while n < sums.len() {
        sums[n] = DOUBLED[n / 1000] + DOUBLED[n / 10 % 10] + (n / 100 % 10 + n % 10) as u8;
        n += 1;
    }
    sums
};

/// The Luhn sum of a number, four digits at a time.
#[inline]
pub(crate) fn sum(number: u64) -> u64 {
    let group = |index: u32| u64::from(SUMS[(number / 10_000u64.pow(index) % 10_000) as usize]);
    (0..5).map(group).sum()
}

#[inline]
pub fn check_digit(payload: u64) -> u8 {
    complement(sum(payload / 10) + u64::from(DOUBLED[(payload % 10) as usize]))
}

/// The payload and its digit, or `None` if that is past `i64`.
#[inline]
pub fn append(payload: u64) -> Option<i64> {
    let tens = i64::try_from(payload).ok()?.checked_mul(10)?;
    tens.checked_add(check_digit(payload).into())
}

#[inline]
pub fn valid(number: i64) -> bool {
    u64::try_from(number).is_ok_and(|number| sum(number).is_multiple_of(10))
}

/// Gives `read` the digits of a value below 10^32, with zeros in front if they are fewer than `width`.
#[inline]
pub(crate) fn with_digits<T>(value: u128, width: usize, read: impl FnOnce(&[u8]) -> T) -> T {
    const HALF: u128 = 10u128.pow(16);
    let (high, low, count) = if value < HALF {
        ([b'0'; 16], value as u64, (value as u64 | 1).ilog10() + 1)
    } else {
        (sixteen_digits((value / HALF) as u64), (value % HALF) as u64, value.ilog10() + 1)
    };
    read(&[high, sixteen_digits(low)].as_flattened()[32 - width.max(count as usize)..])
}

/// Splits a value in halves, quarters and so on, all the parts of a word at once. Each pair of
/// multiplier and shift divides by 100 or by 10, exactly for parts of that size.
///
/// One half, 12345678, becomes 1234 and 5678 in `fours`, then 12, 34, 56 and 78 in `twos`, and then one digit
/// in each byte.
#[inline]
pub(crate) fn sixteen_digits(value: u64) -> [u8; 16] {
    let [first, last] = [value / 100_000_000, value % 100_000_000].map(|eight| {
        let fours = (eight / 10_000) | ((eight % 10_000) << 32);
        let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
        let twos = hundreds | ((fours - hundreds * 100) << 16);
        let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
        tens | ((twos - tens * 10) << 8) | splat(b'0')
    });
    (u128::from(first) | (u128::from(last) << 64)).to_le_bytes()
}
