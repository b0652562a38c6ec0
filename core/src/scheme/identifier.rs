//! What a file under `identifiers/` says. The defaults are those of a plain Luhn number.

use std::ops::Range;

use super::reader::Reader;
use crate::{Fault, Number, Part, Reason, Symbols, calendar, checksum, number};

pub(super) trait Identifier {
    const NAME: &str;
    /// A valid number, invented or published as an example.
    const EXAMPLE: &str;
    /// How long a number may be, in ascending order.
    const LENGTHS: &[usize];
    /// The usual ways to type a number of up to 16 characters, as the sizes of its groups. They are
    /// read faster, and `replacement_in` takes a valid number in such groups for a real one.
    const GROUPINGS: &[&[usize]] = &[];
    const SYMBOLS: Symbols = Symbols::Digits;
    /// The values at which a number that is too short, in text or in a number column, may have lost zeros.
    const PADDED: Range<u128> = 0..u128::MAX;

    /// An invented payload is made from two values, each below its size.
    const FAKE_SIZES: [u64; 2];
    /// Writes a different payload for each pair of values. Users store invented numbers, so this,
    /// its sizes and the name never change once released.
    fn fake(payload: &mut Number, values: [u64; 2]) -> &mut Number;

    /// Takes from written text all that belongs to it. Any character left over is a fault.
    #[inline]
    fn read(reader: &mut Reader, _: Part) -> Result<(), Fault> {
        reader.digits().map(drop)
    }

    /// The plain Luhn digit, or `None` if the payload has to be read first.
    #[inline]
    fn luhn(payload: &[u8]) -> Option<u8> {
        checksum::digit_after(payload)
    }

    /// Judges a payload of an allowed length, given its plain Luhn digit, and gives the digit to
    /// append.
    fn check_digit(_payload: &[u8], luhn: u8) -> Result<u8, Fault> {
        Ok(luhn)
    }

    /// Whether another digit than that may end the payload.
    fn also_ends(_payload: &[u8], _digit: u8) -> bool {
        false
    }

    /// The spelling to store, given a valid number without its separators, the text that it was
    /// read from, and the year in which that was written. `None` if it needs a year and has none.
    fn canonical(number: &[u8], _written: &[u8], _year: Option<i32>) -> Option<Number> {
        Some(Number::padded(number, 0))
    }

    /// What a number of the longest length may start with, and still be the same number without it.
    const FRONTS: &[&[u8]] = &[];
    /// The scheme of the number that this one starts with. Its stand-in starts with the stand-in of that.
    const STARTS_WITH: Option<&str> = None;

    /// What a stand-in replaces, given a number without its separators and its front. It is the same for every spelling.
    fn identity(number: &[u8]) -> Number {
        Number::padded(number, 0)
    }

    /// How many digits of the identity stay, if the user asks for the first so many of this number's canonical form.
    fn kept(keep_first: usize, _number: &[u8]) -> usize {
        keep_first
    }

    /// Whether a number column can hold a number of this length that starts so. If not, it would lose its zeros for
    /// good, or overflow.
    fn suits_number_column(_start: &[u8], _length: usize) -> bool {
        true
    }

    /// Whether a valid number may stand in for the `real` identity, with whose first `kept` digits it starts. The other
    /// digits of that would leak into the choice, so look at them only if there is no other way.
    fn may_stand_in(_drawn: &[u8], _real: &[u8], _kept: usize) -> bool {
        true
    }

    /// What `replacement` returns, given the stand-in of a number's identity, its digits, and how it was written.
    fn spell(stand_in: Number, _number: &[u8], _written: &[u8]) -> Number {
        stand_in
    }

    /// The likely cause of these digits having the wrong length.
    fn length_hint(_digits: &[u8]) -> Option<&'static str> {
        None
    }

    /// The likely cause of any other fault, given a short text in its normal form and upper case.
    fn hint(_fault: Fault, _text: &[u8]) -> Option<&'static str> {
        None
    }
}

/// The value of a few digits.
#[inline]
pub(super) fn field(digits: &[u8]) -> u64 {
    number::value(digits) as u64
}

/// A fault in the field that starts `at` this digit, counted from 0, unless the rule `holds`.
#[inline]
pub(super) fn require(
    holds: bool,
    reason: Reason,
    at: usize,
    message: &'static str,
) -> Result<(), Fault> {
    holds.then_some(()).ok_or(Fault::Field { reason, at, message })
}

#[inline]
pub(super) fn require_date(year: u64, month: u64, day: u64) -> Result<(), Fault> {
    let exists = calendar::exists(year, month, day);
    require(exists, Reason::Date, 0, "The date of birth does not exist.")
}

/// The Luhn digit of a Swedish payload's last 9 digits, given the digit of the whole payload and its century.
/// The century lowered that digit by what it added to the sum, so that is added back.
#[inline]
pub(super) fn without_century(luhn: u8, front: &[u8]) -> u8 {
    let [tens, ones] = *front else { return luhn };
    (luhn + checksum::DOUBLED[usize::from(tens - b'0')] + (ones - b'0')) % 10
}

pub(super) const EIGHT_DIGITS: [u64; 2] = [9_000, 10_000];

/// Invents eight digits with no leading zero, which a spreadsheet would drop.
pub(super) fn eight_digits(payload: &mut Number, [high, low]: [u64; 2]) -> &mut Number {
    payload.push(1_000 + high, 4).push(low, 4)
}
