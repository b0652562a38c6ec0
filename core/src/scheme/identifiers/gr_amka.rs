//! Greece: DDMMYY, a serial of 4 digits and the check digit.
//!
//! Source: the Greek Wikipedia's article ΑΜΚΑ, and python-stdnum.

use super::*;
use crate::calendar::{self, BIRTHDAYS, Date};

pub struct Amka;

impl Identifier for Amka {
    const NAME: &str = "gr_amka";
    const EXAMPLE: &str = "01013099997";
    const LENGTHS: &[usize] = &[11];

    const FAKE_SIZES: [u64; 2] = [BIRTHDAYS, 10_000];
    fn fake(payload: &mut Number, [date, serial]: [u64; 2]) -> &mut Number {
        let Date { year, month, day } = calendar::birthday(date);
        payload.push(day, 2).push(month, 2).push(year, 2).push(serial, 4)
    }

    #[inline]
    fn check_digit(payload: &[u8], luhn: u8) -> Result<u8, Fault> {
        let [day, month, year] = [0, 2, 4].map(|at| field(&payload[at..at + 2]));
        require_date(year, month, day)?;
        Ok(luhn)
    }
}
