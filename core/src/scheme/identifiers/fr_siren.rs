//! French companies: 9 digits.
//!
//! Source: the French Wikipedia's article on the SIRET.

use super::*;

pub struct Siren;

impl Identifier for Siren {
    const NAME: &str = "fr_siren";
    const EXAMPLE: &str = "732 829 320";
    const LENGTHS: &[usize] = &[9];
    const GROUPINGS: &[&[usize]] = &[&[3, 3, 3]];

    const FAKE_SIZES: [u64; 2] = EIGHT_DIGITS;
    fn fake(payload: &mut Number, values: [u64; 2]) -> &mut Number {
        eight_digits(payload, values)
    }

    /// It starts a SIRET, which gets at most three zeros back.
    fn suits_number_column(start: &[u8], _: usize) -> bool {
        !start.starts_with(b"0000")
    }
}
