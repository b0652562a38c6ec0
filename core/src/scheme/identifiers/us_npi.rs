//! United States health care providers: 10 digits, starting with 1 or 2. The checksum counts an
//! unwritten 80840 in front, which adds 24 to the sum.
//!
//! Source: the NPI final rule, 69 FR 3434, as the R package npis summarizes it.

use super::*;

pub struct Npi;

impl Identifier for Npi {
    const NAME: &str = "us_npi";
    const EXAMPLE: &str = "1234567893";
    const LENGTHS: &[usize] = &[10];

    const FAKE_SIZES: [u64; 2] = [20_000, 10_000];
    fn fake(payload: &mut Number, [high, low]: [u64; 2]) -> &mut Number {
        payload.push(10_000 + high, 5).push(low, 4)
    }

    #[inline]
    fn check_digit(payload: &[u8], luhn: u8) -> Result<u8, Fault> {
        let issued = matches!(payload[0], b'1' | b'2');
        require(issued, Reason::Prefix, 0, "The first digit is not 1 or 2.")?;
        // A sum that is 24 more needs a digit that is 24 less. The 30 keeps that from going below 0.
        Ok((luhn + 30 - 24) % 10)
    }

    fn length_hint(digits: &[u8]) -> Option<&'static str> {
        (digits.len() == 15 && digits.starts_with(b"80840"))
            .then_some("The prefix 80840 belongs on a health card, not in an NPI; remove it.")
    }

    /// With another first digit, it could overflow an `integer`.
    fn kept(keep_first: usize, _: &[u8]) -> usize {
        keep_first.max(1)
    }

    fn suits_number_column(start: &[u8], _: usize) -> bool {
        start < b"214"
    }
}
