//! Compares `replacement_in` with its oracle.

#![no_main]

mod pieces;
#[path = "../tests/properties/check_replacing.rs"]
mod properties;

use properties::PIECES;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = pieces::expand(bytes, &PIECES);
    properties::check(&text);
    properties::check(bytes);
    properties::check_json(&text);
    properties::check_json(&[b"\"", &text[..], b"\""].concat());
});
