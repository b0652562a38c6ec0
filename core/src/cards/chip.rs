//! A chip's data in hexadecimal: a tag, a length in bytes, and a value, with nothing between them.

/// Whether `before` ends in the tag and the length of track 2: 57, or 9F6B on a contactless card.
#[inline]
pub(super) fn starts_track(before: &[u8]) -> bool {
    let Some((front, length)) = before.split_last_chunk() else { return false };
    (ends_in_tag(front, b"57") || ends_in_tag(front, b"9F6B"))
        && matches!(length, [b'0', b'B'..=b'F' | b'b'..=b'f'] | [b'1', b'0'..=b'4'])
}

/// The digits that the number has room for, if `before` ends in its tag, 5A, and its length. An odd
/// count is filled up with an F.
#[inline]
pub(super) fn number_length(before: &[u8]) -> Option<usize> {
    let (_, length) = before.split_last_chunk().filter(|(front, _)| ends_in_tag(front, b"5A"))?;
    match length {
        [b'0', bytes @ b'7'..=b'9'] => Some(2 * usize::from(bytes - b'0')),
        [b'0', b'A' | b'a'] => Some(20),
        _ => None,
    }
}

/// It compares the whole tag at once. In random digits, a branch on each byte is often mispredicted.
#[inline]
fn ends_in_tag<const N: usize>(text: &[u8], tag: &[u8; N]) -> bool {
    // Setting this bit makes a letter small.
    let small = |at: usize| if tag[at].is_ascii_digit() { 0 } else { b'a' - b'A' };
    let folded = |bytes: &[u8; N]| std::array::from_fn::<_, N, _>(|at| bytes[at] | small(at));
    text.last_chunk().is_some_and(|end| folded(end) == folded(tag))
}
