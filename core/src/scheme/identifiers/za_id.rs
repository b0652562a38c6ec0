//! South Africa: YYMMDD, a serial of 4 digits, a status, a digit no longer in use, and the check
//! digit. The status is 0 for a citizen, 1 for a permanent resident and 2 for a refugee.
//!
//! Source: the Western Cape Government's "Decoding your South African ID number", which has the
//! first two statuses.

use super::*;
use crate::calendar::{self, BIRTHDAYS, Date};

pub struct ZaId;

impl Identifier for ZaId {
    const NAME: &str = "za_id";
    const EXAMPLE: &str = "7503305044089";
    const LENGTHS: &[usize] = &[13];
    const GROUPINGS: &[&[usize]] = &[&[6, 4, 3]];

    /// A citizen, with the usual 8 in the unused place.
    const FAKE_SIZES: [u64; 2] = [BIRTHDAYS, 10_000];
    fn fake(payload: &mut Number, [date, serial]: [u64; 2]) -> &mut Number {
        let Date { year, month, day } = calendar::birthday(date);
        payload.push(year, 2).push(month, 2).push(day, 2).push(serial, 4).push_digits(b"08")
    }

    #[inline]
    fn check_digit(payload: &[u8], luhn: u8) -> Result<u8, Fault> {
        let [year, month, day] = [0, 2, 4].map(|at| field(&payload[at..at + 2]));
        require_date(year, month, day)?;
        require(payload[10] <= b'2', Reason::Prefix, 10, "The status digit is not 0, 1 or 2.")?;
        Ok(luhn)
    }
}
