//! What must hold of reading any text as JSON. The tests and a fuzz target share this.

use luhn_core::charset::{Encode, encode_utf8};
use luhn_core::json::{self, Scalar};

pub fn unescape(string: &[u8], encode: Encode) -> Vec<u8> {
    let mut out = vec![0; string.len()];
    let len = json::unescape(string, &mut out, encode, || {});
    out.truncate(len);
    out
}

/// Moves the point one place at a time.
fn naive_whole_part(number: &str) -> Option<u128> {
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (mut whole, mut fraction) = (whole.to_owned(), fraction.chars());
    let exponent = exponent.parse::<f64>().unwrap().clamp(-1000.0, 1000.0) as i32;
    (0..exponent).for_each(|_| whole.push(fraction.next().unwrap_or('0')));
    (exponent..0).for_each(|_| _ = whole.pop());
    let whole = whole.trim_start_matches('0');
    (!mantissa.starts_with('-') && whole.len() <= 32).then(|| whole.parse().unwrap_or(0))
}

/// Nothing may panic. If the text is a JSON array of strings and numbers, this compares each with an
/// oracle, and returns their count.
pub fn check(text: &[u8]) -> usize {
    let scalars: Vec<_> = json::scalars(text, || {}).map(|(_, scalar)| scalar).collect();
    for Scalar::Plain(bytes) | Scalar::Escaped(bytes) | Scalar::Number(bytes) in &scalars {
        json::whole_part(bytes);
        unescape(bytes, encode_utf8);
        unescape(bytes, |_, _| None);
    }
    let Ok(items) = serde_json::from_slice::<Vec<&serde_json::value::RawValue>>(text) else {
        return 0;
    };
    if items.iter().any(|item| item.get().starts_with(['[', '{', 't', 'f', 'n'])) {
        return 0;
    }
    assert_eq!(scalars.len(), items.len());
    for (scalar, item) in scalars.iter().zip(&items) {
        let string = match scalar {
            Scalar::Plain(string) => string.to_vec(),
            Scalar::Escaped(string) => unescape(string, encode_utf8),
            Scalar::Number(number) => {
                assert_eq!(*number, item.get().as_bytes());
                assert_eq!(json::whole_part(number), naive_whole_part(item.get()), "{item}");
                continue;
            }
        };
        // The oracle refuses half a surrogate pair.
        if let Ok(expected) = serde_json::from_str::<String>(item.get()) {
            assert_eq!(string, expected.replace('\0', "\u{fffd}").as_bytes(), "{item}");
        }
    }
    items.len()
}
