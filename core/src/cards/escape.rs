//! The escapes of URLs, JSON and HTML, read as the characters that they stand for.

use crate::charset::Character;
use crate::normalize::{self, Class};

/// Stands for any character outside ASCII that is neither a blank nor a dash.
pub(super) const FOREIGN: u8 = 0x80;

/// How many times over an escape of a URL may be escaped, as in `%2520`.
pub(super) const DEEPEST: usize = 4;

const NO_BREAK_SPACES: [&[u8]; 3] = [b"%C2%A0", b"&nbsp;", b"&#160;"];

/// The first byte of a text that is not empty, or what its first escape means, and the length of that.
/// An escape may be escaped once more, as in `%2520`.
#[inline]
pub(super) fn first(text: &[u8]) -> (u8, usize) {
    match text[0] {
        b'%' | b'\\' | b'&' => escape(text).unwrap_or((text[0], 1)),
        byte => (byte, 1),
    }
}

fn escape(text: &[u8]) -> Option<(u8, usize)> {
    if text
        .get(..6)
        .is_some_and(|six| NO_BREAK_SPACES.iter().any(|space| six.eq_ignore_ascii_case(space)))
    {
        return Some((b' ', 6));
    }
    let hex = |at: usize, width: usize| {
        let mut digits =
            text.get(at..at + width)?.iter().map(|&byte| char::from(byte).to_digit(16));
        let code = digits.try_fold(0, |code, digit| Some(code * 16 + digit?))?;
        Some((in_ascii(Character { code: char::from_u32(code), len: 1 }), at + width))
    };
    let at = match text {
        [b'%', b'2', b'5', ..] => return hex(3, 2).or(hex(1, 2)),
        [b'%', ..] => return hex(1, 2),
        [b'\\', b'\\', ..] => 2,
        [b'\\', ..] => 1,
        _ => return None,
    };
    match text.get(at)? {
        b'u' => hex(at + 1, 4),
        b'x' => hex(at + 1, 2),
        b'n' | b'r' | b'f' => Some((b'\n', at + 1)),
        b't' | b'b' => Some((b'\t', at + 1)),
        _ => None,
    }
}

/// An ASCII character itself, a space or a hyphen for one of their kind, or [`FOREIGN`].
pub(super) fn in_ascii(character: Character) -> u8 {
    match (character.code, normalize::classify(character)) {
        (Some(code), _) if code.is_ascii() => code as u8,
        (_, Class::Blank) => b' ',
        // A Japanese keyboard gives the long vowel mark for a hyphen.
        (_, Class::Dash) | (Some('\u{30fc}'), _) => b'-',
        _ => FOREIGN,
    }
}
