//! The fixed rule on `text`.

use luhn_core::cards::{Card, Cards, Fixed, Mask};

use crate::server::text::{NumberText, Text};
use crate::server::{encoding, error, poll};

#[inline]
pub fn cards(body: &[u8]) -> Cards<'_, Fixed> {
    Cards::new(body, Fixed(encoding::decode), poll)
}

/// Each card's position and length, in characters, and its digits.
pub fn find(body: &[u8]) -> impl Iterator<Item = (i32, i32, NumberText)> {
    // So many bytes have been counted as so many characters.
    let (mut counted, mut characters) = (0, 0);
    cards(body).map(move |Card { bytes, number, .. }| {
        let start = characters + encoding::length(&body[counted..bytes.start]);
        let length = encoding::length(&body[bytes.clone()]);
        (counted, characters) = (bytes.end, start + length);
        (start as i32 + 1, length as i32, NumberText(number))
    })
}

#[inline]
pub fn mask(body: Text, keep_first: i32, keep_last: i32) -> Text {
    let mask = Mask::new(keep_first, keep_last).filter(|_| keep_first <= 6);
    let mask = mask.unwrap_or_else(|| error::keeps_too_much(6));
    let mut cards = cards(&body);
    let Some(first) = cards.next() else { return body };
    Text::edited(&body, |copy| {
        [first].into_iter().chain(cards).for_each(|card| card.mask(copy, mask));
        copy.len()
    })
}
