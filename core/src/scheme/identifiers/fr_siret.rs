//! French establishments: a SIREN, a serial of 4 digits and the check digit.
//!
//! La Poste has more establishments than that allows, so under its SIREN the plain digit sum is a
//! multiple of 5 instead. The register also has Luhn digits there, at the head office (serial 0004)
//! and at serials well past it, so either passes.
//!
//! Source: the French Wikipedia's article on the SIRET.

use super::*;
use crate::checksum;

const LA_POSTE: &[u8] = b"356000000";

pub struct Siret;

impl Identifier for Siret {
    const NAME: &str = "fr_siret";
    const EXAMPLE: &str = "732 829 320 00074";
    const LENGTHS: &[usize] = &[14];
    const GROUPINGS: &[&[usize]] = &[&[3, 3, 3, 5]];
    /// At most three zeros, as the first SIRET in INSEE's register, 00032517500016, has.
    const PADDED: Range<u128> = 10_000_000_000..u128::MAX;

    const FAKE_SIZES: [u64; 2] = [90_000_000, 9_999];
    fn fake(payload: &mut Number, [siren, serial]: [u64; 2]) -> &mut Number {
        payload.push(10_000_000 + siren, 8).push_check_digit().push(serial + 1, 4)
    }

    #[inline]
    fn check_digit(payload: &[u8], luhn: u8) -> Result<u8, Fault> {
        let (siren, serial) = payload.split_at(9);
        let valid = checksum::verify(siren).is_ok() && siren != b"000000000";
        require(valid, Reason::Prefix, 0, "The first 9 digits are not a valid SIREN.")?;
        Ok(if siren == LA_POSTE && serial != b"0004" { to_multiple_of_5(payload) } else { luhn })
    }

    fn also_ends(payload: &[u8], digit: u8) -> bool {
        payload.starts_with(LA_POSTE)
            && (digit % 5 == to_multiple_of_5(payload)
                || checksum::check_digit(payload) == Ok(digit))
    }

    /// A SIREN may have lost zeros too.
    fn length_hint(digits: &[u8]) -> Option<&'static str> {
        ((6..=9).contains(&digits.len()) && checksum::verify(digits).is_ok()).then_some(
            "This looks like a SIREN, which names a company; a SIRET has 5 more digits, for the establishment.",
        )
    }

    const STARTS_WITH: Option<&str> = Some(super::fr_siren::Siren::NAME);

    /// Eight digits fix a SIREN, since the ninth is its check digit.
    fn kept(keep_first: usize, _: &[u8]) -> usize {
        if keep_first == 8 { 9 } else { keep_first }
    }
}

/// The smaller of the two digits that make the plain digit sum a multiple of 5.
fn to_multiple_of_5(payload: &[u8]) -> u8 {
    checksum::complement(payload.iter().map(|digit| u64::from(digit - b'0')).sum()) % 5
}
