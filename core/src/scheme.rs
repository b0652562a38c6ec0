//! Reading, checking and inventing the numbers of a named identifier.
//!
//! Each [`Identifier`] states its rule in a file under `identifiers/`. A [`Scheme`] is the shared
//! code of `judge.rs`, compiled for one of them.

use std::ops::RangeInclusive;

use crate::charset::Decode;
use crate::generate::Refusal;
use crate::{Fault, Number, Part, Report, Symbols, integer, normalize};

mod identifier;
mod identifiers;
mod judge;
mod letters;
mod reader;
mod set;

use identifier::Identifier;
pub use identifiers::{ALL, PLAIN};
pub use set::Schemes;

/// Why a number has no canonical form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoForm {
    Invalid(Fault),
    /// It is valid, but has no century, and no year was given to take one from.
    NoCentury,
}

impl From<Fault> for NoForm {
    fn from(fault: Fault) -> Self {
        Self::Invalid(fault)
    }
}

type Canonical = Result<Number, NoForm>;

/// One identifier, with the steps of `judge.rs` compiled for it. They are chosen by name as a query runs.
pub struct Scheme {
    pub name: &'static str,
    /// A valid number, as people write it.
    pub example: &'static str,
    pub symbols: Symbols,
    /// How long a number may be, in ascending order.
    pub(crate) lengths: &'static [usize],
    /// Its place in the list of schemes.
    pub(crate) index: u8,
    pub(crate) groupings: &'static [&'static [usize]],
    pub(crate) stand_ins: StandInRules,
    /// The width that a value from a number column is padded to.
    width: fn(u128) -> usize,
    judge: fn(&[u8], Part, Decode) -> Result<u8, Fault>,
    is_valid: fn(&[u8], Decode) -> bool,
    is_valid_value: fn(u128) -> bool,
    canonical: fn(&[u8], Option<i32>, Decode) -> Canonical,
    digits: fn(&[u8], Decode) -> Option<Number>,
    length_hint: fn(&[u8], Decode) -> Option<&'static str>,
    hint: fn(Fault, &[u8]) -> Option<&'static str>,
    fake: fn(i64, i64) -> Result<Number, Refusal>,
}

/// The items of [`Identifier`] that say what a stand-in must respect.
pub(crate) struct StandInRules {
    fronts: &'static [&'static [u8]],
    identity: fn(&[u8]) -> Number,
    pub starts_with: Option<&'static str>,
    pub kept: fn(usize, &[u8]) -> usize,
    pub suits_number_column: fn(&[u8], usize) -> bool,
    pub may_stand_in: fn(&[u8], &[u8], usize) -> bool,
    pub spell: fn(Number, &[u8], &[u8]) -> Number,
}

impl Scheme {
    const fn of<I: Identifier>() -> Self {
        Self {
            name: I::NAME,
            example: I::EXAMPLE,
            symbols: I::SYMBOLS,
            lengths: I::LENGTHS,
            index: 0,
            groupings: I::GROUPINGS,
            stand_ins: StandInRules {
                fronts: I::FRONTS,
                identity: I::identity,
                starts_with: I::STARTS_WITH,
                kept: I::kept,
                suits_number_column: I::suits_number_column,
                may_stand_in: I::may_stand_in,
                spell: I::spell,
            },
            width: judge::width::<I>,
            judge: judge::judge::<I>,
            is_valid: judge::is_valid::<I>,
            is_valid_value: judge::is_valid_value::<I>,
            canonical: judge::canonical::<I>,
            digits: judge::digits::<I>,
            length_hint: judge::length_hint::<I>,
            hint: I::hint,
            fake: judge::fake::<I>,
        }
    }

    const fn numbered<const N: usize>(mut list: [Self; N]) -> [Self; N] {
        let mut index = 0;
        while index < N {
            list[index].index = index as u8;
            index += 1;
        }
        list
    }

    pub fn named(name: &[u8]) -> Option<&'static Self> {
        ALL.iter().find(|scheme| name.eq_ignore_ascii_case(scheme.name.as_bytes()))
    }

    /// From the shortest length of a number to the longest.
    #[inline]
    pub fn length_range(&self) -> RangeInclusive<usize> {
        self.lengths[0]..=self.lengths[self.lengths.len() - 1]
    }

    /// Whether the cards of the thorough rule are numbers of this scheme.
    #[inline]
    pub fn is_card(&self) -> bool {
        self.name == "card"
    }

    #[inline]
    pub fn is_plain(&self) -> bool {
        self.index == PLAIN.index
    }

    /// Gives `read` a value below 10^32 from a number column, with the zeros that it has lost.
    #[inline]
    pub fn with_digits<T>(&self, value: u128, read: impl FnOnce(&[u8]) -> T) -> T {
        integer::with_digits(value, (self.width)(value), read)
    }

    /// The check digit of a payload as people write it.
    pub fn check_digit(&self, payload: &[u8], decode: Decode) -> Result<u8, Fault> {
        (self.judge)(payload, Part::Payload, decode)
    }

    /// Whether a number, as people write it, is valid.
    #[inline]
    pub fn is_valid(&self, number: &[u8], decode: Decode) -> bool {
        (self.is_valid)(number, decode)
    }

    /// [`Self::is_valid`] on what [`Self::with_digits`] gives.
    #[inline]
    pub fn is_valid_value(&self, value: u128) -> bool {
        (self.is_valid_value)(value)
    }

    /// [`Self::is_valid`], with the fault if it is not.
    pub fn verify(&self, number: &[u8], decode: Decode) -> Result<(), Fault> {
        (self.judge)(number, Part::Number, decode).map(drop)
    }

    /// The one spelling to store of a number that was written in `year`.
    pub fn canonical(&self, number: &[u8], year: Option<i32>, decode: Decode) -> Canonical {
        (self.canonical)(number, year, decode)
    }

    /// A valid number without its separators.
    #[inline]
    pub fn digits(&self, number: &[u8], decode: Decode) -> Option<Number> {
        (self.digits)(number, decode)
    }

    /// These digits without a century or the like.
    #[inline]
    pub fn without_front<'a>(&self, digits: &'a [u8]) -> &'a [u8] {
        let mut fronts = self.stand_ins.fronts.iter();
        let rest = fronts.find_map(|front| digits.strip_prefix(*front));
        rest.filter(|_| digits.len() == *self.length_range().end()).unwrap_or(digits)
    }

    /// The digits that a stand-in replaces. They are the same for every spelling of a number.
    #[inline]
    pub fn identity(&self, digits: &[u8]) -> Number {
        (self.stand_ins.identity)(self.without_front(digits))
    }

    /// Describes the verdict that this scheme reached on `text`.
    pub fn report(&self, verdict: Result<(), Fault>, text: &[u8], decode: Decode) -> Report {
        let report = Report::with_symbols(verdict, text, self.symbols, decode);
        match verdict {
            Err(Fault::Length { part: Part::Number, .. }) => {
                Report { hint: (self.length_hint)(text, decode), ..report }
            }
            Err(fault) if report.hint.is_none() => {
                Report { hint: self.own_hint(fault, text, decode), ..report }
            }
            _ => report,
        }
    }

    fn own_hint(&self, fault: Fault, text: &[u8], decode: Decode) -> Option<&'static str> {
        let mut buffer = [0; Number::MAX_DIGITS];
        let short = text.get(..normalize::MAX_BYTES).unwrap_or(text);
        let length = normalize::write(short, decode, &mut buffer)?;
        buffer.make_ascii_uppercase();
        (self.hint)(fault, &buffer[..length])
    }

    /// [`Self::verify`], in words.
    pub fn explain(&self, number: &[u8], decode: Decode) -> Report {
        self.report(self.verify(number, decode), number, decode)
    }

    /// The `n`-th, from 1, of the scheme's invented numbers, shuffled by `seed`.
    pub fn fake(&self, n: i64, seed: i64) -> Result<Number, Refusal> {
        (self.fake)(n, seed)
    }
}
