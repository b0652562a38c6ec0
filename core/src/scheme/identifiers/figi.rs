//! Financial instruments: a provider of 2 consonants, a G, 8 digits or consonants, and the check digit.
//! Y is a consonant. Providers that would make it look like an ISIN are ruled out; some sources add
//! GH and KY to those, which pass here.
//!
//! Source: Bloomberg's "FIGI Check-Digit Calculation", and the OMG's standard as the English
//! Wikipedia's article and python-stdnum describe it.

use super::*;
use crate::scheme::letters::{self, Terms};

static TERMS: Terms = Terms::without(b"AEIOU*@#");
const SYMBOLS: &[u8] = b"0123456789BCDFGHJKLMNPQRSTVWXYZ";

pub struct Figi;

impl Identifier for Figi {
    const NAME: &str = "figi";
    const EXAMPLE: &str = "BBG000BLNQ16";
    const LENGTHS: &[usize] = &[12];
    const SYMBOLS: Symbols = Symbols::LettersAndDigits;
    const PADDED: Range<u128> = 0..0;

    /// Bloomberg's BBG, then any 8 symbols.
    const FAKE_SIZES: [u64; 2] = [(SYMBOLS.len() as u64).pow(4); 2];
    fn fake(payload: &mut Number, halves: [u64; 2]) -> &mut Number {
        let spell = |half: u64| {
            [3, 2, 1, 0]
                .map(|place| SYMBOLS[half as usize / SYMBOLS.len().pow(place) % SYMBOLS.len()])
        };
        payload.push_digits(b"BBG").push_digits(halves.map(spell).as_flattened())
    }

    fn read(reader: &mut Reader, part: Part) -> Result<(), Fault> {
        let outcome = letters::read::<Self>(reader, part);
        let vowel = reader.taken().iter().position(|byte| !SYMBOLS.contains(byte));
        require(vowel.is_none(), Reason::Character, vowel.unwrap_or(0), "A FIGI has no vowels.")?;
        outcome
    }

    #[inline]
    fn luhn(payload: &[u8]) -> Option<u8> {
        TERMS.luhn(payload)
    }

    #[inline]
    fn check_digit(payload: &[u8], luhn: u8) -> Result<u8, Fault> {
        letters::require_two_in_front(payload)?;
        let like_an_isin = matches!(&payload[..2], b"BS" | b"BM" | b"GG" | b"GB" | b"VG");
        require(!like_an_isin, Reason::Prefix, 0, "The first two letters are kept for ISINs.")?;
        require(payload[2] == b'G', Reason::Prefix, 2, "The third character is not G.")?;
        Ok(luhn)
    }
}
