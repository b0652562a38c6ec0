//! Sweden: [CC]YYMMDD, a birth number from 001 to 999 and the check digit. The century is 18, 19 or
//! 20 and is outside the checksum. A `+` replaces the hyphen from the age of 100.
//!
//! A coordination number has 60 added to the day. Where the date of birth is not known, its month
//! may be 00 and its day 60, and Skatteverket's test list has days past the end of their month.
//!
//! Source: Skatteverket, Rättslig vägledning on the personnummer, SKV M 2010:3, and Navet,
//! Bilaga 7, 5.1.2.

use super::*;
use crate::calendar::{self, BIRTHDAYS, Date};

pub struct Personnummer;

impl Identifier for Personnummer {
    const NAME: &str = "se_personnummer";
    const EXAMPLE: &str = "18890102-9903";
    const LENGTHS: &[usize] = &[10, 12];
    const GROUPINGS: &[&[usize]] = &[&[6, 4], &[8, 4]];
    const FRONTS: &[&[u8]] = &[b"18", b"19", b"20"];

    const FAKE_SIZES: [u64; 2] = [BIRTHDAYS, 999];
    fn fake(payload: &mut Number, [date, serial]: [u64; 2]) -> &mut Number {
        let Date { year, month, day } = calendar::birthday(date);
        payload.push(year, 4).push(month, 2).push(day, 2).push(serial + 1, 3)
    }

    #[inline]
    fn read(reader: &mut Reader, part: Part) -> Result<(), Fault> {
        let before = reader.digits()?;
        let Some(plus) = reader.skip(b'+') else { return Ok(()) };
        let after = reader.digits().map(|count| count + part.lacks());
        let whole = after.is_ok() && reader.stray().is_none();
        // The plus is at fault only if it would still be misplaced once the rest is put right.
        match after {
            Ok(4) if whole => Ok(()),
            Ok(after) if whole && Self::LENGTHS.contains(&(before + after)) => Err(plus),
            _ if matches!(before, 6 | 8) => after.map(drop),
            _ => Err(plus),
        }
    }

    #[inline(always)]
    fn check_digit(payload: &[u8], luhn: u8) -> Result<u8, Fault> {
        let (century, short) = payload
            .split_last_chunk::<9>()
            .expect("a payload of an allowed length should have 9 digits or more");
        let century_value = if let [tens, ones] = *century { field(&[tens, ones]) } else { 20 };
        let known = (18..=20).contains(&century_value);
        require(known, Reason::Date, 0, "The century is not 18, 19 or 20.")?;
        let [year, month, day] = [0, 2, 4].map(|at| field(&short[at..at + 2]));
        let coordination = (60..=91).contains(&day) && month <= 12;
        if !coordination {
            require_date(century_value * 100 + year, month, day)?;
        }
        let (issued, at) = (&short[6..] != b"000", century.len() + 6);
        require(issued, Reason::AllZeros, at, "The birth number is all zeros.")?;
        Ok(without_century(luhn, century))
    }

    fn canonical(number: &[u8], written: &[u8], year: Option<i32>) -> Option<Number> {
        let mut whole = Number::default();
        if number.len() == 10 {
            let latest = year? - if written.contains(&b'+') { 100 } else { 0 };
            let century = (latest - field(&number[..2]) as i32) / 100;
            whole.push(century.clamp(0, 99) as u64, 2);
        }
        Some(*whole.push_digits(number))
    }

    /// The century counts whether or not it is written.
    fn kept(keep_first: usize, _: &[u8]) -> usize {
        keep_first.saturating_sub(2)
    }

    /// An ordinary date that exists in every century, which 29 February of the year 00 does not. The kept digits can
    /// leave no such date: they may be the whole date, or have the month 00 or the day of a coordination number.
    fn may_stand_in(drawn: &[u8], real: &[u8], kept: usize) -> bool {
        let [year, month, day] = [0, 2, 4].map(|at| field(&drawn[at..at + 2]));
        calendar::exists(1900 + year, month, day)
            || matches!(
                real[..kept],
                [_, _, _, _, _, _, ..] | [_, _, b'0', b'0', ..] | [_, _, _, _, b'6'..=b'9']
            )
    }

    /// Without a century, only the plus tells a number from that of someone 100 years younger, so that stays.
    fn spell(stand_in: Number, number: &[u8], written: &[u8]) -> Number {
        let (century, (date, rest)) =
            (&number[..number.len() - 10], stand_in.as_bytes().split_at(6));
        let plus: &[u8] = if century.is_empty() && written.contains(&b'+') { b"+" } else { b"" };
        *Number::padded(century, 0).push_digits(date).push_digits(plus).push_digits(rest)
    }
}
