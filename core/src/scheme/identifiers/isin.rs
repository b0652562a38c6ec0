//! Securities: 2 letters, 9 letters or digits, and the check digit. In the checksum a letter stands
//! for its two digits, from A = 10. There is no list of countries, since retired codes still trade.
//!
//! Source: ISO 6166, as python-stdnum describes it.

use super::*;
use crate::checksum;
use crate::scheme::letters::{self, NOT_A_SYMBOL, Terms};

pub struct Isin;

impl Identifier for Isin {
    const NAME: &str = "isin";
    const EXAMPLE: &str = "US0378331005";
    const LENGTHS: &[usize] = &[12];
    const GROUPINGS: &[&[usize]] = &[&[2, 9, 1]];
    const SYMBOLS: Symbols = Symbols::LettersAndDigits;

    /// An American one, around a CUSIP. A CUSIP of digits ends in a Luhn digit of its own.
    const FAKE_SIZES: [u64; 2] = EIGHT_DIGITS;
    fn fake(payload: &mut Number, values: [u64; 2]) -> &mut Number {
        let cusip = *eight_digits(&mut Number::default(), values).push_check_digit();
        payload.push_digits(b"US").push_digits(cusip.as_bytes())
    }

    fn read(reader: &mut Reader, part: Part) -> Result<(), Fault> {
        letters::read::<Self>(reader, part)
    }

    #[inline]
    fn luhn(payload: &[u8]) -> Option<u8> {
        let (mut sum, mut doubled) = (0, true);
        for &byte in payload.iter().rev() {
            sum += TERMS.of(byte, doubled);
            // A letter's two digits leave the parity as it was.
            doubled ^= byte <= b'9';
        }
        (sum < NOT_A_SYMBOL.into()).then(|| checksum::complement(sum))
    }

    #[inline]
    fn check_digit(payload: &[u8], luhn: u8) -> Result<u8, Fault> {
        letters::require_two_in_front(payload)?;
        Ok(luhn)
    }
}

/// A letter counts as doubled if its last digit is. Its first digit is then not doubled.
static TERMS: Terms = {
    let mut terms = Terms::NONE;
    let mut value = 0;
    while value < 36 {
        let byte = if value < 10 { b'0' + value } else { b'A' + value - 10 } as usize;
        let (tens, ones) = (value / 10, value % 10);
        terms.plain[byte] = checksum::DOUBLED[tens as usize] + ones;
        terms.doubled[byte] = tens + checksum::DOUBLED[ones as usize];
        value += 1;
    }
    terms
};
