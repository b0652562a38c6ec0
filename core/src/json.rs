//! The strings and numbers of JSON text, as written. PostgreSQL's `json` takes documents that its
//! `jsonb` refuses, and keeps both of two equal keys.
//!
//! Nothing is validated here. Text that is no JSON gives some pieces of itself.

use crate::charset::Character;
use crate::normalize::{self, Class};
use crate::{Number, Poll};

const STEPS_BETWEEN_POLLS: usize = 1 << 14;

pub enum Scalar<'a> {
    /// A key or a string without escapes, and without its quotes.
    Plain(&'a [u8]),
    /// One for [`unescape`].
    Escaped(&'a [u8]),
    Number(&'a [u8]),
}

/// Each key, string and number, in order.
#[inline]
pub fn scalars(mut rest: &[u8], poll: Poll) -> impl Iterator<Item = Scalar<'_>> {
    let mut step = polling(poll);
    std::iter::from_fn(move || {
        step();
        let start = rest.iter().position(|byte| matches!(byte, b'"' | b'-' | b'0'..=b'9'))?;
        let Some(string) = rest[start..].strip_prefix(b"\"") else {
            let in_number =
                |byte: &&u8| matches!(byte, b'0'..=b'9' | b'-' | b'+' | b'.' | b'e' | b'E');
            let number;
            (number, rest) =
                rest[start..].split_at(rest[start..].iter().take_while(in_number).count());
            return Some(Scalar::Number(number));
        };
        let (mut end, mut is_escaped) = (0, false);
        loop {
            end += quote_or_backslash(string.get(end..)?)?;
            if string[end] == b'"' {
                rest = &string[end + 1..];
                let string = &string[..end];
                return Some(if is_escaped {
                    Scalar::Escaped(string)
                } else {
                    Scalar::Plain(string)
                });
            }
            step();
            (end, is_escaped) = (end + 2, true);
        }
    })
}

/// Most keys end within fewer bytes than make a vector search worth starting.
#[inline]
fn quote_or_backslash(text: &[u8]) -> Option<usize> {
    let (near, far) = text.split_at(text.len().min(12));
    let found = near.iter().position(|byte| matches!(byte, b'"' | b'\\'));
    found.or_else(|| Some(near.len() + memchr::memchr2(b'"', b'\\', far)?))
}

/// Writes a string with its escapes read, and returns the length, which is at most that of `string`.
/// `wide_zero` is the full-width 0 in the text's encoding, or the ASCII one.
pub fn unescape(mut string: &[u8], out: &mut [u8], wide_zero: &[u8], poll: Poll) -> usize {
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
            Some(code) if code.is_ascii() || wide_zero == "\u{ff10}".as_bytes() => {
                write(code.encode_utf8(&mut [0; 4]).as_bytes())
            }
            // Outside UTF-8, a character gives way to one of its kind, or stays as it is written.
            _ => match normalize::classify(Character { code, len: size }) {
                Class::Digit(digit) if code >= Some('\u{ff10}') => {
                    let (zero, front) = wide_zero.split_last().expect("a character");
                    write(front);
                    write(&[zero + (digit - b'0')]);
                }
                Class::Blank => write(b" "),
                Class::Dash => write(b"-"),
                _ => write(&string[..size]),
            },
        }
        string = &string[size..];
    }
    write(string);
    len
}

/// The character that the first escape stands for, and its length. NUL, which no text has, and each
/// half of a surrogate pair are U+FFFD.
fn escape(text: &[u8]) -> (Option<char>, usize) {
    let code = match text.get(1) {
        Some(b'b') => '\u{8}',
        Some(b'f') => '\u{c}',
        Some(b'n') => '\n',
        Some(b'r') => '\r',
        Some(b't') => '\t',
        Some(&itself @ (b'"' | b'\\' | b'/')) => itself.into(),
        Some(b'u') => {
            let push = |code, &digit: &u8| Some(code * 16 + char::from(digit).to_digit(16)?);
            let Some(code) = text.get(2..6).and_then(|digits| digits.iter().try_fold(0, push))
            else {
                return (None, 1);
            };
            let code = char::from_u32(code).filter(|code| *code != '\0');
            return (code.or(Some(char::REPLACEMENT_CHARACTER)), 6);
        }
        _ => return (None, 1),
    };
    (Some(code), 2)
}

/// What is before a number's point once its exponent is applied, if the number is not negative and
/// that fits a [`Number`].
pub fn whole_part(number: &[u8]) -> Option<u128> {
    let split = |text, marks: &[u8]| {
        let mut parts = <[u8]>::splitn(text, 2, |byte| marks.contains(byte));
        (parts.next().unwrap_or_default(), parts.next().unwrap_or_default())
    };
    let value = |digit: &u8| char::from(*digit).to_digit(10);
    let (mantissa, exponent) = split(number, b"eE");
    let (whole, fraction) = split(mantissa, b".");
    let size = exponent
        .iter()
        .filter_map(value)
        .fold(0, |size, digit| (size * 10 + i64::from(digit)).min(1 << 40));
    let zeros = whole.iter().chain(fraction).take_while(|digit| **digit == b'0').count();
    let places =
        whole.len() as i64 - zeros as i64 + if exponent.starts_with(b"-") { -size } else { size };
    if zeros == whole.len() + fraction.len() {
        return Some(0);
    } else if whole.starts_with(b"-") || places > Number::MAX_DIGITS as i64 {
        return None;
    }
    let digits = whole.iter().chain(fraction).skip(zeros).chain(std::iter::repeat(&b'0'));
    digits
        .take(places.max(0) as usize)
        .try_fold(0, |sum, digit| Some(sum * 10 + u128::from(value(digit)?)))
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
