//! The end of a text, which is what a clue sees first of the text before a card.

/// The bytes at the end that pass this test.
pub(super) fn ending(text: &[u8], test: fn(&u8) -> bool) -> &[u8] {
    &text[without_ending(text, test).len()..]
}

/// The text without those bytes.
pub(super) fn without_ending(text: &[u8], test: fn(&u8) -> bool) -> &[u8] {
    &text[..text.iter().rposition(|byte| !test(byte)).map_or(0, |last_kept| last_kept + 1)]
}

/// Both of those, in their order.
pub(super) fn split_end(text: &[u8], test: fn(&u8) -> bool) -> (&[u8], &[u8]) {
    text.split_at(without_ending(text, test).len())
}
