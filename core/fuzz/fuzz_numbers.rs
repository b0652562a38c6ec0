//! Compares the search for numbers with its oracle.

#![no_main]

mod pieces;
#[path = "../tests/properties/check_numbers.rs"]
mod properties;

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
    let text = pieces::expand(bytes, &PIECES);
    properties::check(&text);
    properties::check(bytes);
});
