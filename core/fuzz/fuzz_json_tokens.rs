//! Compares the JSON reader with its oracles.

#![no_main]

#[path = "../tests/properties/check_json_tokens.rs"]
mod properties;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    properties::check(bytes);
    properties::check(&[b"[", bytes, b"]"].concat());
    properties::check(&[b"[\"", bytes, b"\"]"].concat());
});
