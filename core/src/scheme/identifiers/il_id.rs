//! Israel: 9 digits, whose leading zeros may be left out.
//!
//! Source: python-stdnum.

use super::*;

pub struct IlId;

impl Identifier for IlId {
    const NAME: &str = "il_id";
    const EXAMPLE: &str = "00001234-4";
    const LENGTHS: &[usize] = &[1, 2, 3, 4, 5, 6, 7, 8, 9];
    const GROUPINGS: &[&[usize]] = &[&[8, 1]];

    const FAKE_SIZES: [u64; 2] = EIGHT_DIGITS;
    fn fake(payload: &mut Number, values: [u64; 2]) -> &mut Number {
        eight_digits(payload, values)
    }

    fn canonical(number: &[u8], _: &[u8], _: Option<i32>) -> Option<Number> {
        Some(Number::padded(number, 9))
    }

    fn identity(number: &[u8]) -> Number {
        Number::padded(number, 9)
    }
}
