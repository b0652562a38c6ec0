//! The strings and numbers of JSON text, as written. PostgreSQL's `json` takes documents that its
//! `jsonb` refuses, and keeps both of two equal keys.
//!
//! Nothing is validated here. Text that is no JSON gives some pieces of itself.

use std::ops::Range;

use crate::charset::{Character, Encode};
use crate::normalize::{self, Class};
use crate::{Number, Poll};

const STEPS_BETWEEN_POLLS: usize = 1 << 14;

/// The bytes in a surrogate pair, `\ud83d\ude00`.
pub(super) const LONGEST_ESCAPE: usize = 12;

#[derive(Clone, Copy)]
pub enum Scalar<'a> {
    /// A key or a string without escapes, and without its quotes.
    Plain(&'a [u8]),
    /// One that has escapes, for [`unescape`].
    Escaped(&'a [u8]),
    Number(&'a [u8]),
}

/// Each key, string and number, in order, with the bytes that it spans, quotes included.
#[inline]
pub fn scalars(text: &[u8], poll: Poll) -> impl Iterator<Item = (Range<usize>, Scalar<'_>)> {
    let (mut end, mut step) = (0, polling(poll));
    std::iter::from_fn(move || {
        step();
        let starts_scalar = |byte: &u8| matches!(byte, b'"' | b'-' | b'0'..=b'9');
        let start = end + text[end..].iter().position(starts_scalar)?;
        let scalar = match &text[start..] {
            [b'"', rest @ ..] => first_string(rest, &mut step)?,
            rest => first_number(rest),
        };
        end = match scalar {
            Scalar::Plain(string) | Scalar::Escaped(string) => start + string.len() + 2,
            Scalar::Number(number) => start + number.len(),
        };
        Some((start..end, scalar))
    })
}

/// The string that goes on from an opening quote. `None` if it is never closed.
#[inline]
fn first_string<'a>(text: &'a [u8], step: &mut impl FnMut()) -> Option<Scalar<'a>> {
    let mut end = quote_or_backslash(text)?;
    if text[end] == b'"' {
        return Some(Scalar::Plain(&text[..end]));
    }
    while text[end] == b'\\' {
        step();
        end += 2 + quote_or_backslash(text.get(end + 2..)?)?;
    }
    Some(Scalar::Escaped(&text[..end]))
}

#[inline]
fn first_number(text: &[u8]) -> Scalar<'_> {
    let in_number = |byte: &&u8| matches!(byte, b'0'..=b'9' | b'-' | b'+' | b'.' | b'e' | b'E');
    Scalar::Number(&text[..text.iter().take_while(in_number).count()])
}

/// Most keys end within fewer bytes than make a vector search worth starting.
#[inline]
fn quote_or_backslash(text: &[u8]) -> Option<usize> {
    let (near, far) = text.split_at(text.len().min(12));
    let found = near.iter().position(|byte| matches!(byte, b'"' | b'\\'));
    found.or_else(|| Some(near.len() + memchr::memchr2(b'"', b'\\', far)?))
}

/// Writes a string with its escapes read, and returns the length, which is at most that of `string`.
pub fn unescape(mut string: &[u8], out: &mut [u8], encode: Encode, poll: Poll) -> usize {
    let (mut len, mut step) = (0, polling(poll));
    let mut write = |bytes: &[u8]| {
        out[len..][..bytes.len()].copy_from_slice(bytes);
        len += bytes.len();
    };
    while let Some(at) = memchr::memchr(b'\\', string) {
        step();
        write(&string[..at]);
        string = &string[at..];
        let (code, size) = escape(string);
        match code {
            Some(code) if code.is_ascii() => write(&[code as u8]),
            Some(code) if let Some(bytes) = encode(code, &mut [0; 4]) => write(bytes),
            // `jsonb` refuses a character that the encoding lacks. Here it gives way to one that the search
            // treats alike, or stays as it is written. A hyphen would not do for a dash, since it can be a sign.
            _ => match normalize::classify(Character { code, len: size }) {
                Class::Digit(digit) if code >= Some('\u{ff10}') => write(&[digit]),
                Class::Blank | Class::Dash => write(b" "),
                _ => write(&string[..size]),
            },
        }
        string = &string[size..];
    }
    write(string);
    len
}

/// The length of a string's first escape, or else of the text before that.
pub(super) fn first_piece(string: &[u8]) -> usize {
    match memchr::memchr(b'\\', string) {
        Some(0) => escape(string).1,
        first_escape => first_escape.unwrap_or(string.len()),
    }
}

/// The character that the first escape stands for, and its length.
fn escape(text: &[u8]) -> (Option<char>, usize) {
    let code = match text.get(1) {
        Some(b'b') => '\u{8}',
        Some(b'f') => '\u{c}',
        Some(b'n') => '\n',
        Some(b'r') => '\r',
        Some(b't') => '\t',
        Some(&itself @ (b'"' | b'\\' | b'/')) => itself.into(),
        _ => return unicode_escape(text).map_or((None, 1), |(code, len)| (Some(code), len)),
    };
    (Some(code), 2)
}

/// The same for `\u0034` and its like. NUL, which no text has, and half a surrogate pair are U+FFFD.
fn unicode_escape(text: &[u8]) -> Option<(char, usize)> {
    const LEN: usize = LONGEST_ESCAPE / 2;
    let unit = |at: usize| {
        let push = |unit, &digit: &u8| Some(unit * 16 + char::from(digit).to_digit(16)? as u16);
        text.get(at..at + LEN)?.strip_prefix(b"\\u")?.iter().try_fold(0, push)
    };
    let units = [unit(0)?].into_iter().chain(unit(LEN));
    let code = char::decode_utf16(units).next()?.ok().filter(|code| *code != '\0');
    let code = code.unwrap_or(char::REPLACEMENT_CHARACTER);
    Some((code, code.len_utf16() * LEN))
}

/// What is before a number's point once its exponent is applied, if the number is not negative and
/// that fits a [`Number`].
pub fn whole_part(number: &[u8]) -> Option<u128> {
    let value = |digit: u8| char::from(digit).to_digit(10);
    let (mantissa, exponent) = split_at_mark(number, b"eE");
    let fraction = split_at_mark(mantissa, b".").1;
    let digits = significant_digits(number).count();
    if digits == 0 {
        return Some(0);
    }
    // No text is long enough for a larger exponent to make a difference.
    let push = |size: i64, digit: u32| (size * 10 + i64::from(digit)).min(1 << 40);
    let size = exponent.iter().copied().filter_map(value).fold(0, push);
    let exponent = if exponent.starts_with(b"-") { -size } else { size };
    let places = digits as i64 - fraction.len() as i64 + exponent;
    if number.starts_with(b"-") || places > Number::MAX_DIGITS as i64 {
        return None;
    }
    let mut whole =
        significant_digits(number).chain(std::iter::repeat(b'0')).take(places.max(0) as usize);
    whole.try_fold(0, |sum, digit| Some(sum * 10 + u128::from(value(digit)?)))
}

/// The value of a number that is written with an exponent, if it is whole and [`whole_part`] gives it.
pub fn without_exponent(number: &[u8]) -> Option<u128> {
    number.iter().find(|byte| matches!(byte, b'e' | b'E'))?;
    let whole = whole_part(number).filter(|whole| *whole > 0)?;
    let mut places = significant_digits(number).skip(whole.ilog10() as usize + 1);
    places.all(|digit| digit == b'0').then_some(whole)
}

/// A number's digits from the first that is not 0, without its point and its exponent.
pub(super) fn significant_digits(number: &[u8]) -> impl Iterator<Item = u8> {
    let (whole, fraction) = split_at_mark(split_at_mark(number, b"eE").0, b".");
    whole.iter().chain(fraction).copied().skip_while(|digit| *digit == b'0')
}

/// What is before the first of these marks, and what is after it.
fn split_at_mark<'a>(text: &'a [u8], marks: &[u8]) -> (&'a [u8], &'a [u8]) {
    let mut parts = text.splitn(2, |byte| marks.contains(byte));
    (parts.next().unwrap_or_default(), parts.next().unwrap_or_default())
}

/// A function to call at each step of a loop.
#[inline]
fn polling(poll: Poll) -> impl FnMut() {
    let mut steps = 0usize;
    move || {
        steps += 1;
        if steps.is_multiple_of(STEPS_BETWEEN_POLLS) {
            poll();
        }
    }
}
