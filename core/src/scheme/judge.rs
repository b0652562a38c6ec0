//! The steps that every identifier shares.
//!
//! *Plain* text has only an identifier's own symbols, in upper case and without separators. Other text is first
//! made plain by the [`Reader`].
//!
//! When these steps are inlined whole, they see a rule's lengths as constants, and do not build a fault that the
//! caller only tests for. Forcing that saves 2 to 6% in the benchmark.

use super::NoForm;
use super::identifier::Identifier;
use super::reader::Reader;
use crate::charset::Decode;
use crate::generate::{self, Refusal};
use crate::normalize::MAX_BYTES;
use crate::{Fault, Number, Part, checksum, integer, number, shuffle};

/// Judges text as people write it, and gives the check digit. Plain text is judged where it lies.
#[inline(always)]
pub(super) fn judge<I: Identifier>(text: &[u8], part: Part, decode: Decode) -> Result<u8, Fault> {
    judge_plain::<I>(text, part).unwrap_or_else(|| judge_written::<I>(text, part, decode))
}

/// The same verdict on a number, without the work of describing a fault.
pub(super) fn is_valid<I: Identifier>(text: &[u8], decode: Decode) -> bool {
    if let Some(verdict) = judge_plain::<I>(text, Part::Number) {
        return verdict.is_ok();
    }
    for sizes in I::GROUPINGS {
        if let Some(verdict) = judge_groups::<I>(text, sizes) {
            return verdict.is_ok();
        }
    }
    judge_written::<I>(text, Part::Number, decode).is_ok()
}

/// `None` unless the text is plain groups of these sizes, with one space or hyphen between each two.
/// The sizes are constants, so this compiles to a few loads and no loop.
///
/// For the sizes 6 and 4, `890102-9903` has the right length and a hyphen in the right place, so it is judged as
/// `8901029903`.
#[inline(always)]
fn judge_groups<I: Identifier>(text: &[u8], sizes: &[usize]) -> Option<Result<u8, Fault>> {
    if text.len() != sizes.iter().sum::<usize>() + sizes.len() - 1 {
        return None;
    }
    // They are joined in a number, since reading memory that was just written in pieces is slow.
    let (mut plain, mut len) = (0, 0);
    for (gaps, &size) in sizes.iter().enumerate() {
        let mut group = [0; 16];
        group[..size].copy_from_slice(&text[len + gaps..][..size]);
        plain |= u128::from_le_bytes(group) << (8 * len);
        len += size;
        if !matches!(text.get(len + gaps), None | Some(b' ' | b'-')) {
            return None;
        }
    }
    judge_plain::<I>(&plain.to_le_bytes()[..len], Part::Number)
}

#[inline(never)]
fn judge_written<I: Identifier>(text: &[u8], part: Part, decode: Decode) -> Result<u8, Fault> {
    let mut reader = Reader::new(text, decode);
    let plain = read::<I>(&mut reader, part)?;
    judge_plain::<I>(plain, part).expect("the reader should give plain text of an allowed length")
}

/// The text without its separators, if that has an allowed length.
#[inline]
fn read<'r, I: Identifier>(reader: &'r mut Reader, part: Part) -> Result<&'r [u8], Fault> {
    let wrong_length = |found| Fault::Length { allowed: I::LENGTHS, part, found };
    let (text, limit) = (reader.text(), MAX_BYTES - part.lacks());
    if text.len() > limit {
        let found = text.len();
        let digits = checksum::all_digits(text);
        return Err(if digits { wrong_length(found) } else { Fault::Oversize { limit, found } });
    }
    I::read(reader, part)?;
    if let Some(stray) = reader.stray() {
        return Err(stray);
    }
    match reader.count() {
        0 => Err(Fault::Empty),
        found if I::LENGTHS.contains(&(found + part.lacks())) => Ok(reader.taken()),
        found => Err(wrong_length(found)),
    }
}

/// `None` if the text needs reading first, or has the wrong length.
#[inline(always)]
fn judge_plain<I: Identifier>(text: &[u8], part: Part) -> Option<Result<u8, Fault>> {
    let (last, before) = text.split_last()?;
    if !I::LENGTHS.contains(&(text.len() + part.lacks())) {
        return None;
    }
    let (payload, found) = match part {
        Part::Payload => (text, None),
        Part::Number => (before, Some(char::from(*last).to_digit(10)? as u8)),
    };
    let luhn = I::luhn(payload)?;
    if all_zeros(text) {
        return Some(Err(Fault::AllZeros));
    }
    Some(apply_rule::<I>(payload, luhn, found))
}

/// Judges a payload, given its plain Luhn digit, and the digit `found` after it if there is one.
#[inline(always)]
fn apply_rule<I: Identifier>(payload: &[u8], luhn: u8, found: Option<u8>) -> Result<u8, Fault> {
    let expected = I::check_digit(payload, luhn)?;
    match found {
        Some(found) if found != expected && !I::also_ends(payload, found) => {
            Err(Fault::CheckDigit { expected, found })
        }
        _ => Ok(expected),
    }
}

/// Four at a time, since a branch on the first alone is mispredicted where leading zeros are common.
#[inline]
fn all_zeros(digits: &[u8]) -> bool {
    digits.first_chunk().is_none_or(|first| first == b"0000")
        && digits.iter().all(|&digit| digit == b'0')
}

/// The width that a value from a number column is padded to.
#[inline]
pub(super) fn width<I: Identifier>(value: u128) -> usize {
    if I::PADDED.contains(&value) { I::LENGTHS[0] } else { 1 }
}

pub(super) fn is_valid_value<I: Identifier>(value: u128) -> bool {
    let length = I::LENGTHS[0];
    // With the length known, the compiler works out only the digits that the rule looks at.
    if !I::PADDED.is_empty()
        && (2..=16).contains(&length)
        && (1..10u128.pow(length as u32)).contains(&value)
    {
        let is_whole = value >= 10u128.pow(length as u32 - 1) || I::PADDED.contains(&value);
        let (payload, found) = (value as u64 / 10, (value as u64 % 10) as u8);
        let digits = &integer::sixteen_digits(payload)[17 - length..];
        return is_whole
            && apply_rule::<I>(digits, integer::check_digit(payload), Some(found)).is_ok();
    }
    is_valid_in_digits::<I>(value)
}

#[inline(never)]
fn is_valid_in_digits<I: Identifier>(value: u128) -> bool {
    integer::with_digits(value, width::<I>(value), |digits| {
        matches!(judge_plain::<I>(digits, Part::Number), Some(Ok(_)))
    })
}

pub(super) fn canonical<I: Identifier>(
    number: &[u8],
    year: Option<i32>,
    decode: Decode,
) -> Result<Number, NoForm> {
    let mut reader = Reader::new(number, decode);
    let plain = read::<I>(&mut reader, Part::Number)?;
    judge::<I>(plain, Part::Number, decode)?;
    let form = I::canonical(plain, number, year).ok_or(NoForm::NoCentury)?;
    // A century can make a date impossible.
    if form.as_bytes() != plain {
        judge::<I>(form.as_bytes(), Part::Number, decode)?;
    }
    Ok(form)
}

pub(super) fn digits<I: Identifier>(number: &[u8], decode: Decode) -> Option<Number> {
    if let Some(verdict) = judge_plain::<I>(number, Part::Number) {
        return verdict.is_ok().then(|| Number::padded(number, 0));
    }
    let mut reader = Reader::new(number, decode);
    let plain = read::<I>(&mut reader, Part::Number).ok()?;
    judge_plain::<I>(plain, Part::Number)?.is_ok().then(|| Number::padded(plain, 0))
}

/// The likely cause of a number's wrong length.
pub(super) fn length_hint<I: Identifier>(number: &[u8], decode: Decode) -> Option<&'static str> {
    let mut reader = Reader::new(number, decode);
    read::<I>(&mut reader, Part::Number).err()?;
    let digits = reader.taken();
    I::length_hint(digits).or_else(|| {
        let padded = Number::padded(digits, I::LENGTHS[0]);
        let valid = judge_plain::<I>(padded.as_bytes(), Part::Number)?.is_ok();
        // Letters have no value, and only a CUSIP can have both letters and zeros in front.
        let value = if checksum::all_digits(digits) { number::value(digits) } else { 0 };
        (valid && I::PADDED.contains(&value)).then_some(
            "It would be valid with zeros in front; a spreadsheet or a number column may have lost the leading zeros.",
        )
    })
}

pub(super) fn fake<I: Identifier>(n: i64, seed: i64) -> Result<Number, Refusal> {
    let key = shuffle::key(seed, I::NAME.as_bytes(), 0);
    let mut number = Number::default();
    I::fake(&mut number, generate::shuffled(key, I::FAKE_SIZES, n)?);
    let digit = judge_plain::<I>(number.as_bytes(), Part::Payload).and_then(Result::ok);
    Ok(*number
        .push(digit.expect("an invented payload should keep the rule of its scheme").into(), 1))
}
