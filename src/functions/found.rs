//! The rows of the functions that search free text.

use std::ops::Range;

use luhn_core::Number;

use crate::server::encoding;
use crate::server::text::NumberText;

/// Each number's position and length, in characters, and its digits. They come in the order of their starts.
#[inline]
pub fn rows(
    body: &[u8],
    found: impl Iterator<Item = (Range<usize>, Number)>,
) -> impl Iterator<Item = (i32, i32, NumberText)> {
    // The text before the last number has so many bytes, and so many characters.
    let (mut counted, mut characters) = (0, 0);
    found.map(move |(bytes, number)| {
        characters += encoding::length(&body[counted..bytes.start]);
        counted = bytes.start;
        (characters as i32 + 1, encoding::length(&body[bytes]) as i32, NumberText(number))
    })
}
