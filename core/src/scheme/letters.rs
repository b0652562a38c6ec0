//! What the identifiers with letters share.

use super::identifier::{Identifier, require};
use super::reader::Reader;
use crate::{Fault, Part, Reason, checksum};

/// What a byte adds to a sum if it is not a symbol: more than the sum of any payload.
pub(super) const NOT_A_SYMBOL: u8 = u8::MAX;

/// Reads the identifier's symbols, of which the check digit is no letter.
#[inline]
pub(super) fn read<I: Identifier>(reader: &mut Reader, part: Part) -> Result<(), Fault> {
    reader.run_of(I::SYMBOLS)?;
    let last = I::LENGTHS[0] - 1;
    let lettered = part == Part::Number
        && reader.taken().len() == last + 1
        && !reader.taken()[last].is_ascii_digit();
    require(!lettered, Reason::Character, last, "The last character is not a digit.")
}

#[inline]
pub(super) fn require_two_in_front(payload: &[u8]) -> Result<(), Fault> {
    let at = payload[..2].iter().take_while(|byte| byte.is_ascii_uppercase()).count();
    require(at == 2, Reason::Prefix, at, "The first two characters are not letters.")
}

/// What each byte adds to the sum, as it is and doubled.
pub(super) struct Terms {
    pub plain: [u8; 256],
    pub doubled: [u8; 256],
}

impl Terms {
    /// Those in which no byte is a symbol yet.
    pub(super) const NONE: Self = Self { plain: [NOT_A_SYMBOL; 256], doubled: [NOT_A_SYMBOL; 256] };

    /// For the symbols of a CUSIP, whose values run from 0 to 38, less these.
    pub(super) const fn without(mut unused: &[u8]) -> Self {
        let mut terms = Self::NONE;
        let mut value = 0;
        while value < 39 {
            let byte = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ*@#"[value as usize] as usize;
            terms.plain[byte] = value / 10 + value % 10;
            terms.doubled[byte] = 2 * value / 10 + 2 * value % 10;
            value += 1;
        }
        while let [byte, rest @ ..] = unused {
            terms.plain[*byte as usize] = NOT_A_SYMBOL;
            terms.doubled[*byte as usize] = NOT_A_SYMBOL;
            unused = rest;
        }
        terms
    }

    #[inline]
    pub(super) fn of(&self, byte: u8, is_doubled: bool) -> u64 {
        let terms = if is_doubled { &self.doubled } else { &self.plain };
        terms[usize::from(byte)].into()
    }

    /// Luhn over whole values: every second one from the left is doubled, and the decimal digits of
    /// each are added. `None` if the payload has to be read first.
    #[inline]
    pub(super) fn luhn(&self, payload: &[u8]) -> Option<u8> {
        let term = |(at, byte): (usize, &u8)| self.of(*byte, at % 2 == 1);
        let sum: u64 = payload.iter().enumerate().map(term).sum();
        (sum < NOT_A_SYMBOL.into()).then(|| checksum::complement(sum))
    }
}
