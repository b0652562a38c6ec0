//! A chip's data in hexadecimal: a tag, a length in bytes, and a value, with nothing between them.

/// Whether `before` ends in the tag and the length of track 2: 57, or 9F6B on a contactless card.
pub(super) fn starts_track(before: &[u8]) -> bool {
    matches!(before, [.., b'0', b'B'..=b'F' | b'b'..=b'f'] | [.., b'1', b'0'..=b'4'])
        && matches!(
            before,
            [.., b'5', b'7', _, _] | [.., b'9', b'F' | b'f', b'6', b'B' | b'b', _, _]
        )
}

/// The digits that the number has room for, if `before` ends in its tag, 5A, and its length. An odd
/// count is filled up with an F.
#[inline]
pub(super) fn number_length(before: &[u8]) -> Option<usize> {
    match before {
        [.., b'5', b'A' | b'a', b'0', bytes @ b'7'..=b'9'] => Some(2 * usize::from(bytes - b'0')),
        [.., b'5', b'A' | b'a', b'0', b'A' | b'a'] => Some(20),
        _ => None,
    }
}
