//! The scanner against an oracle written from docs/card-rules.md. A fuzz target uses it too.

use std::ops::Range;

use luhn_core::cards::{Cards, Fixed, Mask};
use luhn_core::charset::utf8;

pub const SEPARATORS: [&str; 7] = [" ", "  ", "\u{a0}", "-", "\u{2013}", " - ", "."];
const NETWORKS: [(&str, &[usize]); 5] = [
    ("4", &[16, 19]),
    ("34 37", &[15]),
    ("300-305 3095 36 38 39", &[14, 16]),
    ("2200-2204 3528-3589 6011 62 644-649 65", &[16, 17, 18, 19]),
    ("2221-2720 50-58 60 63 67 81 82 9792", &[16]),
];

fn luhn(digits: &[u8]) -> bool {
    let terms =
        digits.iter().rev().enumerate().map(|(at, digit)| usize::from(digit - b'0') << (at % 2));
    terms.map(|term| term / 10 + term % 10).sum::<usize>() % 10 == 0
}

fn issued(digits: &[u8]) -> bool {
    let has_prefix = |range: &str| {
        let (low, high) = range.split_once('-').unwrap_or((range, range));
        (low.as_bytes()..=high.as_bytes()).contains(&&digits[..low.len()])
    };
    NETWORKS.iter().any(|(ranges, lengths)| {
        lengths.contains(&digits.len()) && ranges.split(' ').any(has_prefix)
    })
}

/// Each way to write these digits, with its separator.
pub fn spellings(digits: &[u8]) -> Vec<(Vec<u8>, &'static str)> {
    let mut groupings = vec![digits.chunks(4).collect::<Vec<_>>()];
    if digits.len() <= 15 {
        groupings.push(vec![&digits[..4], &digits[4..10], &digits[10..]]);
    }
    let grouped = groupings
        .iter()
        .flat_map(|groups| SEPARATORS.map(|between| (groups.join(between.as_bytes()), between)));
    grouped.chain([(digits.to_vec(), "")]).collect()
}

/// The letters and digits that `text` ends in. An escape's letter is none.
fn last_word(text: &[u8]) -> &[u8] {
    let start = text.iter().rposition(|byte| !byte.is_ascii_alphanumeric()).map_or(0, |at| at + 1);
    let escaped = start > 0
        && ["\\n", "\\r", "\\t", "%B"]
            .iter()
            .any(|escape| text[start - 1..].starts_with(escape.as_bytes()));
    &text[start + usize::from(escaped)..]
}

fn stands_alone(text: &[u8], card: &Range<usize>, separator: &str, last_end: usize) -> bool {
    let before = &text[..card.start];
    let back =
        |text: &[u8], steps: usize| text.len().checked_sub(steps).map_or(b' ', |at| text[at]);
    let next = *text.get(card.end).unwrap_or(&b' ');
    let touched = !last_word(before).is_empty()
        || back(before, 1) == b'_'
        || next.is_ascii_alphanumeric()
        || next == b'_';
    let decimal = back(before, 1) == b'.' && back(before, 2).is_ascii_digit();
    let signed = b"+-".contains(&back(before, 1))
        && !back(before, 2).is_ascii_alphanumeric()
        && back(before, 2).is_ascii();
    if touched || decimal || signed {
        return false;
    }
    let Some(front) = before.strip_suffix(separator.as_bytes()) else { return true };
    let (front, group) = front.split_at(front.len() - last_word(front).len());
    let shape = |word: &[u8]| {
        word.iter().map(|byte| if byte.is_ascii_digit() { '9' } else { 'A' }).collect::<String>()
    };
    let tied = b"/.-".contains(&back(front, 1))
        && back(front, 2).is_ascii_digit()
        && separator.as_bytes() != [back(front, 1)];
    match shape(group).as_str() {
        "AAAA" => front
            .strip_suffix(separator.as_bytes())
            .is_none_or(|front| shape(last_word(front)) != "AA99"),
        "9999" if tied => true,
        _ => group.len() != 4 || front.len() + 4 == last_end,
    }
}

/// Tries every length and spelling at every offset.
fn oracle(text: &[u8]) -> Vec<(Range<usize>, Vec<u8>)> {
    let mut cards: Vec<(Range<usize>, Vec<u8>)> = Vec::new();
    for start in (0..text.len()).filter(|&at| text[at].is_ascii_digit()) {
        for length in 14..=19 {
            let last_end = cards.last().map_or(0, |(bytes, _)| bytes.end);
            let digits: Vec<u8> =
                text[start..].iter().copied().filter(u8::is_ascii_digit).take(length).collect();
            if start < last_end || digits.len() < length || !luhn(&digits) || !issued(&digits) {
                continue;
            }
            for (spelling, separator) in spellings(&digits) {
                let bytes = start..start + spelling.len();
                if text[start..].starts_with(&spelling)
                    && stands_alone(text, &bytes, separator, last_end)
                {
                    cards.push((bytes, digits.clone()));
                }
            }
        }
    }
    cards
}

/// Says how many cards there are.
pub fn check(text: &[u8]) -> usize {
    let cards: Vec<_> = Cards::new(text, Fixed(utf8), || {}).collect();
    let found: Vec<_> =
        cards.iter().map(|card| (card.bytes.clone(), card.number.as_bytes().to_vec())).collect();
    assert_eq!(found, oracle(text), "{}", String::from_utf8_lossy(text));

    let (first, last) = (text.len() % 7, text.len() % 5);
    let (mut masked, mut expected) = (text.to_vec(), text.to_vec());
    for card in &cards {
        card.mask(&mut masked, Mask::new(first as i32, last as i32).unwrap());
        let places: Vec<_> = card.bytes.clone().filter(|&at| text[at].is_ascii_digit()).collect();
        places[first..places.len() - last].iter().for_each(|&at| expected[at] = b'*');
    }
    assert_eq!(masked, expected);
    cards.len()
}
