//! Checks the invariants of scrubbing JSON text and search vectors.

#![no_main]

#[path = "../tests/properties/check_json_and_vectors.rs"]
mod properties;

/// Random bytes seldom hold a card, so a byte from 0xf0 up stands for a piece of a value with one.
const PIECES: [&str; 16] = [
    "4242424242424242",
    "4000000000024242",
    "XXXXXXXXXXXX4242",
    "242424242424242",
    "4242 ",
    "４２４２",
    "\\u0034",
    "\\uff14",
    "\\ud83d\\ude00",
    "\":1,\"",
    "\":{\"",
    " (2)",
    "'4242':",
    "'42424242':",
    "'de89':",
    "e15",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut text = Vec::new();
    for &byte in bytes.iter().filter(|&&byte| byte != 0) {
        match PIECES.get(usize::from(byte.wrapping_sub(0xf0))) {
            Some(piece) => text.extend(piece.bytes()),
            None => text.push(byte),
        }
    }
    properties::check_vector(&text);
    properties::check_json(&text);
    properties::check_json(&[b"{\"", &text[..], b"\":1}"].concat());
});
