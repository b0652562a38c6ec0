//! Swedish organisations: 10 digits. The third is at least 2, which no personal number's month
//! allows. Systems that hold 12 digits put 16 in front, outside the checksum.
//!
//! A sole trader uses a personal number instead.
//!
//! Source: the scheme's entry in the ISO 6523 register (ICD 0007), and Swedish guides for the 16.

use super::*;
use crate::checksum;

pub struct Orgnr;

impl Identifier for Orgnr {
    const NAME: &str = "se_orgnr";
    const EXAMPLE: &str = "202100-5448";
    const LENGTHS: &[usize] = &[10, 12];
    const GROUPINGS: &[&[usize]] = &[&[6, 4]];
    const FRONTS: &[&[u8]] = &[b"16"];

    /// The first digit, 5, is that of a limited company.
    const FAKE_SIZES: [u64; 2] = [8_000, 10_000];
    fn fake(payload: &mut Number, [high, low]: [u64; 2]) -> &mut Number {
        payload.push(5, 1).push(high / 800, 1).push(200 + high % 800, 3).push(low, 4)
    }

    #[inline]
    fn check_digit(payload: &[u8], luhn: u8) -> Result<u8, Fault> {
        let (front, short) = payload
            .split_last_chunk::<9>()
            .expect("a payload of an allowed length should have 9 digits or more");
        require(
            matches!(front, b"" | b"16"),
            Reason::Prefix,
            0,
            "The 12 digits do not start with 16.",
        )?;
        let message = "The third of the 10 digits is below 2, as in a personal number.";
        require(short[2] >= b'2', Reason::Prefix, front.len() + 2, message)?;
        Ok(without_century(luhn, front))
    }

    fn hint(_: Fault, text: &[u8]) -> Option<&'static str> {
        let digits = text.strip_prefix(b"SE")?;
        let digits = digits.strip_prefix(b"-").unwrap_or(digits);
        (digits.len() == 12 && digits.ends_with(b"01") && checksum::all_digits(digits)).then_some(
            "This is a Swedish VAT number; the organisation number is the 10 digits between SE and 01.",
        )
    }

    fn canonical(number: &[u8], _: &[u8], _: Option<i32>) -> Option<Number> {
        Some(Number::padded(&number[number.len() - 10..], 0))
    }
}
