//! Luhn mod N: the checksum over any alphabet of N characters.

use crate::charset::Decode;
use crate::{Fault, Part, Poll, Report, Symbols};

/// Every printable ASCII character but the space.
const MAX_SIZE: usize = 94;
/// The bit that marks a byte outside the alphabet. No value or doubled value has it.
const NOT_IN_ALPHABET: u8 = 0x80;
/// How many bytes are summed between polls. It is even, so that each stretch has the same parity.
const STRETCH: usize = 1 << 20;

/// Why a text is no alphabet. A position counts characters from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BadAlphabet {
    TooShort,
    Unprintable { position: usize },
    Repeated { position: usize },
}

#[derive(Clone, Copy)]
pub struct Alphabet {
    characters: [u8; MAX_SIZE],
    size: usize,
    /// What each byte adds to the sum, as it is and doubled.
    plain: [u8; 256],
    doubled: [u8; 256],
}

impl Alphabet {
    pub fn new(characters: &[u8]) -> Result<Self, BadAlphabet> {
        let size = characters.len();
        let mut alphabet = Self {
            characters: [0; _],
            size,
            plain: [NOT_IN_ALPHABET; _],
            doubled: [NOT_IN_ALPHABET; _],
        };
        for (value, &byte) in characters.iter().enumerate() {
            let (position, at) = (value + 1, usize::from(byte));
            if !byte.is_ascii_graphic() {
                return Err(BadAlphabet::Unprintable { position });
            } else if alphabet.plain[at] != NOT_IN_ALPHABET {
                return Err(BadAlphabet::Repeated { position });
            }
            alphabet.characters[value] = byte;
            alphabet.plain[at] = value as u8;
            // The two digits of 2 * value in base N, added up.
            alphabet.doubled[at] =
                if 2 * value < size { 2 * value } else { 1 + 2 * value - size } as u8;
        }
        if size < 2 { Err(BadAlphabet::TooShort) } else { Ok(alphabet) }
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.characters[..self.size]
    }

    /// The check character of a payload of one or more of the alphabet's characters.
    #[inline]
    pub fn check_character(&self, payload: &[u8], poll: Poll) -> Result<u8, Fault> {
        let Some(remainder) = self.remainder(payload, Part::Payload, poll) else {
            let stray =
                payload.iter().position(|&byte| self.plain[usize::from(byte)] == NOT_IN_ALPHABET);
            return Err(stray.map_or(Fault::Empty, |offset| Fault::Character { offset }));
        };
        Ok(self.characters[if remainder == 0 { 0 } else { self.size - remainder }])
    }

    #[inline]
    pub fn is_valid(&self, number: &[u8], poll: Poll) -> bool {
        self.remainder(number, Part::Number, poll) == Some(0)
    }

    /// Describes a fault of [`Self::check_character`].
    pub fn report(fault: Fault, payload: &[u8], decode: Decode) -> Report {
        Report::of_fault(fault, payload, Symbols::Alphabet, decode)
    }

    /// The sum modulo N, or `None` if the text is empty or has a byte outside the alphabet.
    #[inline]
    fn remainder(&self, text: &[u8], part: Part, poll: Poll) -> Option<usize> {
        let [last, other] = match part {
            Part::Payload => [&self.doubled, &self.plain],
            Part::Number => [&self.plain, &self.doubled],
        };
        let (mut sum, mut flags) = (0, 0);
        let mut add = |term: u8| (sum, flags) = (sum + u64::from(term), flags | term);
        for stretch in text.rchunks(STRETCH) {
            let (odd, pairs) = stretch.as_rchunks();
            odd.iter().for_each(|&byte| add(last[usize::from(byte)]));
            for &[left, right] in pairs {
                add(other[usize::from(left)]);
                add(last[usize::from(right)]);
            }
            if stretch.len() == STRETCH {
                poll();
            }
        }
        (!text.is_empty() && flags & NOT_IN_ALPHABET == 0)
            .then(|| (sum % self.size as u64) as usize)
    }
}
