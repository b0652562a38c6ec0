//! Checks the invariants of scrubbing.

#![no_main]

#[path = "../tests/properties/check_thorough_rule.rs"]
mod properties;

/// Random bytes seldom hold a card, so a byte from 0xdf up stands for a piece of one.
const PIECES: [&str; 33] = [
    "4242/",
    "4242",
    "4242 ",
    "4242\t4242\t",
    "4242%204242%20",
    "42424242",
    "4242424242424242",
    "3782 822463 10005",
    "3056 9309 0259 04",
    "6799990100000000019",
    "４２４２",
    "４２４２４２４２",
    "2027 ",
    "GB00 ",
    "****",
    "\\u00",
    "card",
    "=\r\n",
    "=C2=A0",
    "=20",
    "%25",
    "%B",
    "&#45;",
    "&amp;nbsp;",
    "\x1b[0m",
    "\\u001b[1;3",
    "424242424242 ",
    "5A08",
    "5713",
    "D2705",
    "973 ",
    "506104123456789016",
    "XXXX",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut text = Vec::new();
    for &byte in bytes.iter().filter(|&&byte| byte != 0) {
        match PIECES.get(usize::from(byte.wrapping_sub(0xdf))) {
            Some(piece) => text.extend(piece.bytes()),
            None => text.push(byte),
        }
    }
    properties::check(&text);
});
