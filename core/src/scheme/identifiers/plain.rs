//! A plain Luhn number, such as that of an account. It is no scheme of the SQL functions, but it can be replaced.

use super::*;
use crate::number;

pub struct Plain;

impl Identifier for Plain {
    const NAME: &str = "plain";
    const EXAMPLE: &str = "79927398713";
    const LENGTHS: &[usize] = &[
        2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26,
        27, 28, 29, 30, 31,
    ];
    const PADDED: Range<u128> = 0..0;

    const FAKE_SIZES: [u64; 2] = EIGHT_DIGITS;
    fn fake(payload: &mut Number, values: [u64; 2]) -> &mut Number {
        eight_digits(payload, values)
    }

    /// Its leading zeros stay, so that it has the same stand-in in a number column.
    fn identity(number: &[u8]) -> Number {
        Number::padded(&number[number::zeros(number)..], 0)
    }

    fn kept(keep_first: usize, number: &[u8]) -> usize {
        keep_first.saturating_sub(number::zeros(number))
    }

    /// It keeps its length in a number column, and fits the same integer types.
    fn may_stand_in(drawn: &[u8], real: &[u8], _: usize) -> bool {
        let limits = [i16::MAX as u128, i32::MAX as u128, i64::MAX as u128];
        let fits = |digits: &[u8]| limits.map(|limit| number::value(digits) <= limit);
        drawn[0] != b'0' && fits(drawn) == fits(real)
    }

    fn spell(stand_in: Number, number: &[u8], _: &[u8]) -> Number {
        Number::padded(stand_in.as_bytes(), number.len())
    }
}
