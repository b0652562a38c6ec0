//! The prefixes and lengths that card networks issue.

use crate::number;

/// A quick look at the first two digits of a text. No network's numbers start with these.
#[inline]
pub(super) fn may_start(text: &[u8]) -> bool {
    !matches!(text, [b'0' | b'1' | b'7', ..] | [b'2', b'0' | b'1', ..])
}

/// Whether one issues a number like this, of 14 digits or more. Visa's old 13-digit numbers are
/// left out, since one in ten German and Japanese product barcodes would match.
pub(super) fn issue(digits: &[u8]) -> bool {
    let prefix = number::value(&digits[..4]);
    let length = digits.len();
    match prefix {
        4000..=4999 => matches!(length, 16 | 19),
        3400..=3499 | 3700..=3799 => length == 15,
        3000..=3059 | 3095 | 3600..=3699 | 3800..=3999 => matches!(length, 14 | 16),
        2200..=2204 | 3528..=3589 | 6011 | 6200..=6299 | 6440..=6599 => length >= 16,
        2221..=2720
        | 5000..=5899
        | 6000..=6099
        | 6300..=6399
        | 6700..=6799
        | 8100..=8299
        | 9792 => length == 16,
        _ => false,
    }
}

/// The long numbers of Maestro and Verve, which the fixed rule leaves out.
pub(super) fn issue_rarely(digits: &[u8]) -> bool {
    match digits.len() {
        18 => matches!(number::value(&digits[..4]), 5060 | 5061 | 5078 | 5079),
        19 => matches!(number::value(&digits[..2]), 50 | 56..=58 | 60 | 63 | 67),
        _ => false,
    }
}

#[test]
fn the_quick_look_refuses_no_prefix_that_is_issued() {
    for (prefix, length) in (0..10_000).flat_map(|prefix| (14..=19).map(move |n| (prefix, n))) {
        let digits = format!("{prefix:04}{}", "0".repeat(length - 4)).into_bytes();
        assert!(may_start(&digits) || !(issue(&digits) || issue_rarely(&digits)), "{prefix}");
    }
}
