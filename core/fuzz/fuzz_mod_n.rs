//! Compares Luhn mod N with its oracle. The first line of the input is the alphabet.

#![no_main]

#[path = "../tests/properties/check_mod_n.rs"]
mod properties;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut parts = bytes.splitn(2, |&byte| byte == b'\n');
    properties::check(parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
});
