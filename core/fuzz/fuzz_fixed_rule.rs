//! Compares the card scanner with its oracle.

#![no_main]

#[path = "../tests/properties/check_fixed_rule.rs"]
mod properties;

/// Random bytes seldom hold a card, so a byte from 0xf0 up stands for a piece of one.
const PIECES: [&str; 9] = [
    "4242",
    "4242 ",
    "4242 4242 ",
    "4242-4242-",
    "4242424242424242",
    "3782 822463 10005",
    "30569309025904",
    "6205 5000 0000 0000 004",
    "GB00 ",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut text = Vec::new();
    for &byte in bytes {
        match PIECES.iter().chain(&properties::SEPARATORS).nth(byte.wrapping_sub(0xf0).into()) {
            Some(piece) => text.extend(piece.bytes()),
            None => text.push(byte),
        }
    }
    properties::check(&text);
});
