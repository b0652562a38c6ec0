//! The escapes of URLs, JSON, HTML, mail and terminals, read as the characters that they stand for.

use std::ops::Range;

use crate::charset::{self, Character};
use crate::normalize::{self, Class};

/// Stands for any character outside ASCII that is neither a blank nor a dash.
pub(crate) const NOT_ASCII: u8 = 0x80;
/// Stands for what takes no room: a part of a colour code, or a soft line break. It is ASCII's ESC.
pub const UNSEEN: u8 = 0x1b;

/// How many times over an escape of a URL may be escaped, as in `%2520`.
pub(crate) const DEEPEST: usize = 4;

/// The names of HTML's entities for blanks and for dashes.
const BLANKS: [&str; 13] = [
    "nbsp", "ensp", "emsp", "thinsp", "numsp", "puncsp", "hairsp", "shy", "zwnj", "zwj", "lrm",
    "rlm", "tab",
];
const DASHES: [&str; 6] = ["hyphen", "dash", "ndash", "mdash", "horbar", "minus"];

/// What an escape, or a byte that starts none, stands for.
#[derive(Clone, Copy)]
pub struct Read {
    pub byte: u8,
    /// How many bytes of the text it takes.
    pub len: usize,
}

/// Reads the first escape or byte of a text that is not empty.
#[inline]
pub fn first(text: &[u8]) -> Read {
    let escape = match text[0] {
        b'%' => colour(text).or_else(|| character(text, percent)),
        b'=' => soft_break(text).map(unseen).or_else(|| character(text, quoted_printable)),
        b'\\' => backslash(text),
        b'&' => entity(text),
        b'[' | b'^' | b'#' => colour(text),
        _ => None,
    };
    escape.unwrap_or(Read { byte: text[0], len: 1 })
}

/// Whether [`first`] can give anything but this byte itself, or this is the ESC of a colour code.
#[inline]
pub const fn may_start(byte: u8) -> bool {
    matches!(byte, b'%' | b'=' | b'\\' | b'&' | b'[' | b'^' | b'#' | UNSEEN)
}

/// The escape that the digit at this offset belongs to, if that may end among the digits from there.
#[inline]
pub(crate) fn around(text: &[u8], digit: usize) -> Option<Range<usize>> {
    // A character of three bytes has its last digit here.
    const REACH: usize = "\\x00\\x00\\x00".len();
    let before = &text[digit.saturating_sub(REACH)..digit];
    // Most digits follow a separator.
    before.last().filter(|byte| byte.is_ascii_alphabetic() || matches!(byte, b'%' | b'='))?;
    let is_part = |byte: &&u8| byte.is_ascii_hexdigit() || b"%=\\ux".contains(byte);
    let first_part = digit - before.iter().rev().take_while(is_part).count();
    let starts = (first_part..digit).filter(|start| may_start(text[*start]));
    starts.map(|start| start..start + first(&text[start..]).len).find(|escape| escape.end > digit)
}

fn unseen(len: usize) -> Read {
    Read { byte: UNSEEN, len }
}

/// Whether the digit that `text` ends in may be the end of an escape.
#[inline]
pub(crate) fn may_end(text: &[u8]) -> bool {
    const LONGEST: usize = 2 * DEEPEST + 3;
    // With no early end, the compiler tests all the bytes of an array at once.
    let has_start =
        |tail: &[u8]| tail.iter().fold(false, |found, byte| found | matches!(byte, b'%' | b'\\'));
    matches!(text, [.., b'=', _, _])
        || text.last_chunk::<LONGEST>().map_or_else(|| has_start(text), |tail| has_start(tail))
}

/// The length of quoted-printable's `=` at the end of a line, which may be escaped in turn.
#[inline]
pub(crate) fn soft_break(text: &[u8]) -> Option<usize> {
    let ends: [&[u8]; 4] = [b"\r\n", b"\n", b"\\r\\n", b"\\n"];
    let rest = text.strip_prefix(b"=")?;
    ends.iter().find(|end| rest.starts_with(end)).map(|end| 1 + end.len())
}

/// A character that is escaped byte by byte, in UTF-8 or else in Latin-1. So `%C2%A0` and `%A0` are both a
/// no-break space.
fn character(text: &[u8], read_byte: fn(&[u8]) -> Option<Read>) -> Option<Read> {
    // Each byte that may be part of it, and where its escape ends.
    let (mut utf8, mut ends, mut at) = ([0; 3], [0; 3], 0);
    for (place, end) in utf8.iter_mut().zip(&mut ends) {
        let Some(Read { byte, len }) = read_byte(&text[at..]) else { break };
        at += len;
        (*place, *end) = (byte, at);
        if byte.is_ascii() {
            break;
        }
    }
    if at == 0 {
        return None;
    }
    let decoded = charset::utf8(&utf8);
    // After an equals sign, other capitals are more likely an IBAN's country.
    let latin1 = Some(utf8[0].into()).filter(|code| text[0] != b'=' || *code == '\u{a0}');
    Some(Read { byte: in_ascii(Some(decoded.code.or(latin1)?)), len: ends[decoded.len - 1] })
}

/// A byte as in `%20`. Its percent sign may be escaped in turn, as in `%2520`.
fn percent(text: &[u8]) -> Option<Read> {
    let rest = text.strip_prefix(b"%")?;
    let depth = rest.chunks(2).take(DEEPEST).take_while(|pair| pair == b"25").count();
    let at_depth = |depth: usize| {
        let byte = number(rest.get(2 * depth..2 * depth + 2)?, 16)? as u8;
        Some(Read { byte, len: 2 * depth + 3 })
    };
    // If no byte follows the last 25, that one is the byte.
    at_depth(depth).or_else(|| at_depth(depth.checked_sub(1)?))
}

/// A byte as in `=20`.
///
/// `=` is also what goes before a value. So this takes only what a mailer would write: capitals, no
/// letter or digit, and of those that look like a number, only a blank or a byte of a longer character.
fn quoted_printable(text: &[u8]) -> Option<Read> {
    let [b'=', high @ (b'0'..=b'9' | b'A'..=b'F'), low @ (b'0'..=b'9' | b'A'..=b'F'), ..] = *text
    else {
        return None;
    };
    let byte = number(&[high, low], 16)? as u8;
    let is_written =
        matches!(byte, b' ' | b'\t' | 0x80..) || (low > b'9' && !byte.is_ascii_alphabetic());
    is_written.then_some(Read { byte, len: 3 })
}

/// A byte as in `\x20`.
fn backslash_x(text: &[u8]) -> Option<Read> {
    Some(Read { byte: number(text.strip_prefix(b"\\x")?.get(..2)?, 16)? as u8, len: 4 })
}

/// An escape such as `\n`. Its backslash may be escaped once more, as in `\\n`.
fn backslash(text: &[u8]) -> Option<Read> {
    let extra = usize::from(text.starts_with(b"\\\\"));
    let escape = &text[extra..];
    let read = match &escape[1..] {
        [b'u', rest @ ..] => {
            Read { byte: in_ascii(char::from_u32(number(rest.get(..4)?, 16)?)), len: 6 }
        }
        [b'x', ..] => character(escape, backslash_x)?,
        [b'n' | b'r' | b'f', ..] => Read { byte: b'\n', len: 2 },
        [b't' | b'b', ..] => Read { byte: b'\t', len: 2 },
        [b'/', ..] => Read { byte: b'/', len: 2 },
        [b'e' | b'E', b'[' | b'(', ..] => unseen(2),
        [b'0', b'3', b'3', b'[' | b'(', ..] => unseen(4),
        _ => return None,
    };
    Some(Read { len: extra + read.len, ..read })
}

/// An entity such as `&nbsp;`. Its ampersand may be escaped once more, as in `&amp;nbsp;`.
fn entity(text: &[u8]) -> Option<Read> {
    let at = if text.starts_with(b"&amp;") { 5 } else { 1 };
    let name = &text[at..at + text[at..].iter().take(9).position(|byte| *byte == b';')?];
    let is_among =
        |names: &[&str]| names.iter().any(|one| name.eq_ignore_ascii_case(one.as_bytes()));
    let byte = match name {
        [b'#', b'x' | b'X', digits @ ..] => in_ascii(char::from_u32(number(digits, 16)?)),
        [b'#', digits @ ..] => in_ascii(char::from_u32(number(digits, 10)?)),
        _ if is_among(&BLANKS) => b' ',
        _ if is_among(&DASHES) => b'-',
        _ if is_among(&["period"]) => b'.',
        _ if is_among(&["sol"]) => b'/',
        _ if is_among(&["plus"]) => b'+',
        _ => return None,
    };
    Some(Read { byte, len: at + name.len() + 1 })
}

/// ESC as `cat -v` and syslog show it, or the rest of a colour code, which often outlives its ESC.
fn colour(text: &[u8]) -> Option<Read> {
    let start = match text {
        [b'^', b'[', b'[', ..] => return Some(unseen(2)),
        [b'#', b'0', b'3', b'3', b'[', ..] => return Some(unseen(4)),
        [b'[', ..] => 1,
        [b'%', b'5', b'B' | b'b', ..] => 3,
        _ => return None,
    };
    // In a URL, the semicolon between two settings is %3B.
    let is_setting = |byte: &&u8| matches!(byte, b'0'..=b'9' | b';' | b':' | b'%' | b'B');
    let end = start + text[start..].iter().take(40).take_while(is_setting).count();
    matches!(text.get(end)?, b'm' | b'K').then_some(unseen(end + 1))
}

/// The value of up to eight digits.
fn number(digits: &[u8], radix: u32) -> Option<u32> {
    let push = |value: u32, digit: &u8| Some(value * radix + char::from(*digit).to_digit(radix)?);
    digits.iter().try_fold(0, push)
}

/// An ASCII character itself, a space or a hyphen for one of their kind, or [`NOT_ASCII`].
pub(crate) fn in_ascii(code: Option<char>) -> u8 {
    match (code, normalize::classify(Character { code, len: 1 })) {
        (Some(code), _) if code.is_ascii() => code as u8,
        (_, Class::Blank) => b' ',
        // A Japanese keyboard gives the long vowel mark for a hyphen.
        (_, Class::Dash) | (Some('\u{30fc}'), _) => b'-',
        _ => NOT_ASCII,
    }
}
