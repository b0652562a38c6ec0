//! The escapes of URLs, JSON, HTML, mail and terminals, read as the characters that they stand for.

use crate::charset::{self, Character};
use crate::normalize::{self, Class};

/// Stands for any character outside ASCII that is neither a blank nor a dash.
pub(super) const NOT_ASCII: u8 = 0x80;
/// Stands for what takes no room: a part of a colour code, or a soft line break. It is ASCII's ESC.
pub(super) const UNSEEN: u8 = 0x1b;

/// How many times over an escape of a URL may be escaped, as in `%2520`.
pub(super) const DEEPEST: usize = 4;

const ENTITIES: [(&str, u8); 5] = [
    ("nbsp ensp emsp thinsp numsp puncsp hairsp shy zwnj zwj lrm rlm tab", b' '),
    ("hyphen dash ndash mdash horbar minus", b'-'),
    ("period", b'.'),
    ("sol", b'/'),
    ("plus", b'+'),
];

/// The first byte of a text that is not empty, or what its first escape means, and the length of that.
#[inline]
pub(super) fn first(text: &[u8]) -> (u8, usize) {
    let escape = match text[0] {
        b'%' => colour(text).or_else(|| bytes(text, percent)),
        b'=' => soft_break(text).map(|len| (UNSEEN, len)).or_else(|| bytes(text, quoted_printable)),
        b'\\' => backslash(text),
        b'&' => entity(text),
        b'[' | b'^' | b'#' => colour(text),
        _ => None,
    };
    escape.unwrap_or((text[0], 1))
}

/// Whether the digit that `text` ends in may be the end of an escape.
#[inline]
pub(super) fn may_end(text: &[u8]) -> bool {
    const LONGEST: usize = 2 * DEEPEST + 3;
    // With no early end, the compiler tests all the bytes of an array at once.
    let has_start =
        |tail: &[u8]| tail.iter().fold(false, |found, byte| found | matches!(byte, b'%' | b'\\'));
    matches!(text, [.., b'=', _, _])
        || text.last_chunk::<LONGEST>().map_or_else(|| has_start(text), |tail| has_start(tail))
}

/// The length of quoted-printable's `=` at the end of a line, which may be escaped in turn.
#[inline]
pub(super) fn soft_break(text: &[u8]) -> Option<usize> {
    let ends: [&[u8]; 4] = [b"\r\n", b"\n", b"\\r\\n", b"\\n"];
    let rest = text.strip_prefix(b"=")?;
    ends.iter().find(|end| rest.starts_with(end)).map(|end| 1 + end.len())
}

/// A character that is escaped byte by byte, in UTF-8 or else in Latin-1.
fn bytes(text: &[u8], byte: fn(&[u8]) -> Option<(u8, usize)>) -> Option<(u8, usize)> {
    let (mut utf8, mut ends, mut at) = ([0; 3], [0; 3], 0);
    for (place, end) in utf8.iter_mut().zip(&mut ends) {
        let Some((value, len)) = byte(&text[at..]) else { break };
        at += len;
        (*place, *end) = (value, at);
        if value.is_ascii() {
            break;
        }
    }
    let character = charset::utf8(&utf8);
    // After an equals sign, other capitals are more likely an IBAN's country.
    let latin1 = Some(utf8[0].into()).filter(|code| text[0] != b'=' || *code == '\u{a0}');
    (at > 0).then_some((in_ascii(Some(character.code.or(latin1)?)), ends[character.len - 1]))
}

fn percent(text: &[u8]) -> Option<(u8, usize)> {
    let rest = text.strip_prefix(b"%")?;
    let depth = rest.chunks(2).take(DEEPEST).take_while(|pair| pair == b"25").count();
    let at_depth = |depth: usize| {
        Some((number(rest.get(2 * depth..2 * depth + 2)?, 16)? as u8, 2 * depth + 3))
    };
    at_depth(depth).or_else(|| at_depth(depth.checked_sub(1)?))
}

/// `=` is also what goes before a value. So this takes only what a mailer would write: capitals, no
/// letter or digit, and of those that look like a number, only a blank or a byte of a longer character.
fn quoted_printable(text: &[u8]) -> Option<(u8, usize)> {
    let [b'=', high @ (b'0'..=b'9' | b'A'..=b'F'), low @ (b'0'..=b'9' | b'A'..=b'F'), ..] = *text
    else {
        return None;
    };
    let byte = number(&[high, low], 16)? as u8;
    let is_written =
        matches!(byte, b' ' | b'\t' | 0x80..) || low > b'9' && !byte.is_ascii_alphabetic();
    is_written.then_some((byte, 3))
}

/// It may be escaped once more, as in `\\n`.
fn backslash(text: &[u8]) -> Option<(u8, usize)> {
    let at = if text.starts_with(b"\\\\") { 2 } else { 1 };
    let (byte, len) = match &text[at..] {
        [b'u', rest @ ..] => (in_ascii(char::from_u32(number(rest.get(..4)?, 16)?)), 5),
        [b'x', ..] => bytes(&text[at - 1..], |text| {
            Some((number(text.strip_prefix(b"\\x")?.get(..2)?, 16)? as u8, 4))
        })
        .map(|(byte, len)| (byte, len - 1))?,
        [b'n' | b'r' | b'f', ..] => (b'\n', 1),
        [b't' | b'b', ..] => (b'\t', 1),
        [b'/', ..] => (b'/', 1),
        [b'e' | b'E', b'[' | b'(', ..] => (UNSEEN, 1),
        [b'0', b'3', b'3', b'[' | b'(', ..] => (UNSEEN, 3),
        _ => return None,
    };
    Some((byte, at + len))
}

/// It may be escaped once more, as in `&amp;nbsp;`.
fn entity(text: &[u8]) -> Option<(u8, usize)> {
    let at = if text.starts_with(b"&amp;") { 5 } else { 1 };
    let name = &text[at..at + text[at..].iter().take(9).position(|byte| *byte == b';')?];
    let byte = match name {
        [b'#', b'x' | b'X', digits @ ..] => in_ascii(char::from_u32(number(digits, 16)?)),
        [b'#', digits @ ..] => in_ascii(char::from_u32(number(digits, 10)?)),
        _ => {
            let has_name =
                |names: &str| names.split(' ').any(|one| name.eq_ignore_ascii_case(one.as_bytes()));
            ENTITIES.iter().find(|(names, _)| has_name(names))?.1
        }
    };
    Some((byte, at + name.len() + 1))
}

/// ESC as `cat -v` and syslog show it, or the rest of a colour code, which often outlives its ESC.
fn colour(text: &[u8]) -> Option<(u8, usize)> {
    let start = match text {
        [b'^', b'[', b'[', ..] => return Some((UNSEEN, 2)),
        [b'#', b'0', b'3', b'3', b'[', ..] => return Some((UNSEEN, 4)),
        [b'[', ..] => 1,
        [b'%', b'5', b'B' | b'b', ..] => 3,
        _ => return None,
    };
    let is_setting = |byte: &&u8| matches!(byte, b'0'..=b'9' | b';' | b':' | b'%' | b'B');
    let end = start + text[start..].iter().take(40).take_while(is_setting).count();
    matches!(text.get(end)?, b'm' | b'K').then_some((UNSEEN, end + 1))
}

/// The value of up to eight digits.
fn number(digits: &[u8], radix: u32) -> Option<u32> {
    let push = |value: u32, digit: &u8| Some(value * radix + char::from(*digit).to_digit(radix)?);
    digits.iter().try_fold(0, push)
}

/// An ASCII character itself, a space or a hyphen for one of their kind, or [`NOT_ASCII`].
pub(super) fn in_ascii(code: Option<char>) -> u8 {
    match (code, normalize::classify(Character { code, len: 1 })) {
        (Some(code), _) if code.is_ascii() => code as u8,
        (_, Class::Blank) => b' ',
        // A Japanese keyboard gives the long vowel mark for a hyphen.
        (_, Class::Dash) | (Some('\u{30fc}'), _) => b'-',
        _ => NOT_ASCII,
    }
}
