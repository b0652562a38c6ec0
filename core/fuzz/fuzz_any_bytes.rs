//! Feeds any bytes to the normalizer, the scheme readers and the reports.

#![no_main]

#[path = "../tests/properties/check_any_bytes.rs"]
mod properties;

libfuzzer_sys::fuzz_target!(|text: &[u8]| properties::check(text));
