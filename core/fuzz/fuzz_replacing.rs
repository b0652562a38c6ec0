//! Compares `replacement_in` with its oracle.

#![no_main]

#[path = "../tests/properties/check_replacing.rs"]
mod properties;

use properties::PIECES;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Random bytes are seldom text with a number in it, so a byte from 0x80 up stands for a piece of one.
    let mut text = Vec::new();
    for &byte in bytes {
        match byte {
            0x80.. => text.extend(PIECES[usize::from(byte) % PIECES.len()].bytes()),
            _ => text.push(byte),
        }
    }
    properties::check(&text);
    properties::check(bytes);
    properties::check_json(&text);
    properties::check_json(&[b"\"", &text[..], b"\""].concat());
});
