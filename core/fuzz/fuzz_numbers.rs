//! Compares the search for numbers with its oracle.

#![no_main]

#[path = "../tests/properties/check_numbers.rs"]
mod properties;

/// Random bytes are seldom text with a number in it, so a byte from 0x80 up stands for one of these.
const PIECES: [&str; 16] = [
    "732",
    "829 320",
    "00074",
    "890102",
    "9903",
    "4242",
    "4242 4242 ",
    "35/209900/176148/1",
    "%20",
    "\u{a0}",
    "–",
    "．",
    "４２",
    "٤",
    "é",
    "日",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut text = Vec::new();
    for &byte in bytes {
        match byte {
            0x80.. => text.extend(PIECES[usize::from(byte) % PIECES.len()].bytes()),
            _ => text.push(byte),
        }
    }
    properties::check(&text);
    properties::check(bytes);
});
