//! Mobile equipment: a type code of 8 digits, a serial of 6 and the check digit. The 14 and 16
//! digit forms carry none.
//!
//! Source: 3GPP TS 23.003, clause 6.2 and annex B.

use super::*;
use crate::{checksum, number};

pub struct Imei;

impl Identifier for Imei {
    const NAME: &str = "imei";
    const EXAMPLE: &str = "35/209900/176148/1";
    const LENGTHS: &[usize] = &[15];
    const GROUPINGS: &[&[usize]] = &[&[2, 6, 6, 1]];
    /// At most three zeros. No type code starts with 02 to 09, so such 14 digits lack their check digit instead.
    const PADDED: Range<u128> = 100_000_000_000..20_000_000_000_000;

    const FAKE_SIZES: [u64; 2] = [1_000_000, 1_000_000];
    fn fake(payload: &mut Number, [model, serial]: [u64; 2]) -> &mut Number {
        payload.push(35, 2).push(model, 6).push(serial, 6)
    }

    /// Handsets print a `/` between the groups.
    #[inline]
    fn read(reader: &mut Reader, _: Part) -> Result<(), Fault> {
        reader.digits()?;
        while reader.count() > 0
            && let Some(slash) = reader.skip(b'/')
        {
            if reader.digits()? == 0 {
                return Err(reader.stray().unwrap_or(slash));
            }
        }
        Ok(())
    }

    fn length_hint(digits: &[u8]) -> Option<&'static str> {
        match digits.len() {
            14 if Self::PADDED.contains(&number::value(digits))
                && checksum::verify(digits).is_ok() =>
            {
                Some(
                    "Either a leading zero was lost, or this is the IMEI of 14 digits, which carries no check digit.",
                )
            }
            14 | 16 => Some(
                "An IMEI of 14 digits, or of 16 with a software version, carries no check digit; use luhn_append() on the first 14.",
            ),
            _ => None,
        }
    }

    fn suits_number_column(start: &[u8], _: usize) -> bool {
        !matches!(start, [b'0', b'2'..=b'9', ..] | [b'0', b'0', b'0', b'0', ..])
    }
}
