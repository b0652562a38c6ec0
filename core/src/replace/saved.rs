//! What goes into the table from outside, and what comes out of it.
//!
//! A pair is saved as two texts, the real number and its stand-in. Each is the name of a scheme, a space and a number. Users keep
//! files of these, so that form never changes.

use super::Replacer;
use super::draw::{INVALID_DIGITS, copied};
use crate::scheme::{Scheme, Schemes};
use crate::{OutOfMemory, TryGrow, checksum};

/// A pair that was not written so, or that contradicts another. It would give its number another stand-in.
#[derive(Debug, PartialEq, Eq)]
pub struct Damaged;

impl Replacer {
    /// Notes that these digits, which have no front, are a real number of these schemes. It may be mistyped.
    pub fn learn(&mut self, digits: &[u8], schemes: Schemes) -> Result<(), OutOfMemory> {
        self.table.add(digits, schemes).map(drop)
    }

    /// Takes over a pair that was saved.
    pub fn restore(&mut self, real: &[u8], new: &[u8]) -> Result<Result<(), Damaged>, OutOfMemory> {
        let (Some((scheme, real)), Some((same, new))) = (Self::parts(real), Self::parts(new))
        else {
            return Ok(Err(Damaged));
        };
        let is_valid = |number| scheme.is_valid(number, self.rule.decode);
        let is_identity = |number| {
            checksum::all_digits(number)
                && is_valid(number)
                && scheme.identity(number).as_bytes() == number
        };
        // In SQL_ASCII, releases before 1.3.0 counted each byte as a character.
        let lengths = [self.invalid_length(real, scheme), real.len().max(INVALID_DIGITS)];
        if scheme.index != same.index || new.is_empty() || !checksum::all_digits(new) {
            Ok(Err(Damaged))
        } else if is_identity(real) && is_identity(new) && real.len() == new.len() {
            if self.table.stand_in(real, scheme).is_some() || self.table.is_in_use(new, scheme) {
                return Ok(Err(Damaged));
            }
            self.table.pair(real, new, scheme).map(Ok)
        } else if !is_valid(new) && !is_identity(real) && lengths.contains(&new.len()) {
            self.pair_invalid(real, copied(new)?, scheme).map(Ok)
        } else {
            Ok(Err(Damaged))
        }
    }

    /// The scheme and the number in one half of a saved pair.
    pub fn parts(saved: &[u8]) -> Option<(&'static Scheme, &[u8])> {
        let space = saved.iter().position(|byte| *byte == b' ')?;
        Some((Schemes::named(&saved[..space])?, &saved[space + 1..]))
    }

    /// Each pair, as it is saved.
    pub fn into_pairs(self) -> impl Iterator<Item = Result<[Vec<u8>; 2], OutOfMemory>> {
        let saved = |index: u8, [real, new]: [&[u8]; 2]| {
            let scheme = Schemes(1 << index).iter().next().expect("a pair should have a scheme");
            let half = |number: &[u8]| {
                let mut half = Vec::new();
                half.try_reserve(scheme.name.len() + 1 + number.len())?;
                [scheme.name.as_bytes(), b" ", number]
                    .iter()
                    .try_for_each(|it| half.try_extend(it))?;
                Ok::<_, OutOfMemory>(half)
            };
            Ok([half(real)?, half(new)?])
        };
        let valid = self.table.records.into_iter().filter_map(move |record| {
            let [real, new] = [record.real, record.new].map(|key| key.digits(record.length.into()));
            Some(saved(record.scheme?, [real.as_bytes(), new.as_bytes()]))
        });
        valid.chain(
            self.table.invalid.into_iter().map(move |(key, new)| saved(key[0], [&key[1..], &new])),
        )
    }
}
