//! What must hold of scrubbing any text without a NUL. The tests and a fuzz target share this.

use luhn_core::cards::{self, Cards, Fixed, Mask, Scrub, Thorough};
use luhn_core::charset::utf8;

pub fn scrub(text: &[u8], first: usize, last: usize, mask: u8) -> Vec<u8> {
    let mask = Mask::new(first as i32, last as i32).unwrap().with(&[mask]).unwrap();
    let mut copy = text.to_vec();
    if let Some(scrub) = Scrub::start(text, Thorough::UTF8, || {}) {
        let len = scrub.finish(&mut copy, mask);
        copy.truncate(len);
    }
    copy
}

fn holds_card(text: &[u8]) -> bool {
    cards::holds_card(text, Thorough::UTF8, || {})
}

/// For each byte of `text`, whether it was masked. Nothing but digits may have changed.
fn starred(text: &[u8], clean: &[u8], mask: u8) -> Option<Vec<bool>> {
    let mut stars = Vec::new();
    for byte in clean {
        let (star, len) = match (text.get(stars.len()..)?, *byte == mask) {
            ([b'0'..=b'9', ..], true) => (true, 1),
            ([0xef, 0xbc, 0x90..=0x99, ..], true) => (true, 3),
            ([same, ..], _) if same == byte => (false, 1),
            _ => return None,
        };
        stars.extend(std::iter::repeat_n(star, len));
    }
    (stars.len() == text.len()).then_some(stars)
}

/// Says whether the text holds a card.
pub fn check(text: &[u8]) -> bool {
    let (first, last) = (text.len() % 9, text.len() % 5);
    let mask = Mask::CHARACTERS[text.len() % 4];
    let clean = scrub(text, first, last, mask);
    let shown =
        format!("{:?} to {:?}", String::from_utf8_lossy(text), String::from_utf8_lossy(&clean));
    let stars =
        starred(text, &clean, mask).unwrap_or_else(|| panic!("more than digits changed: {shown}"));
    assert_eq!(clean != text, holds_card(text), "{shown}");
    let search = || Cards::new(text, Thorough::UTF8, || {});
    assert!(search().eq(search().unfiltered()), "the filter passed over a card: {shown}");

    for card in Cards::new(text, Fixed(utf8), || {}) {
        let places: Vec<_> = card.bytes.filter(|&at| text[at].is_ascii_digit()).collect();
        let first = if places.len() < 16 { first.min(6) } else { first };
        assert!(places[first..places.len() - last].iter().all(|&at| stars[at]), "{shown}");
    }
    assert!(
        !holds_card(&clean) && Cards::new(&clean, Fixed(utf8), || {}).next().is_none(),
        "{shown}"
    );
    assert_eq!(scrub(&clean, 0, 0, b'*'), clean, "{shown}");

    // Where the scanner's windows fall makes no difference.
    let padding = vec![b','; 1 + text.len() % 64];
    let moved = scrub(&[&padding, text, &padding].concat(), first, last, mask);
    assert_eq!(moved, [&padding[..], &clean, &padding].concat(), "{shown}");
    clean != text
}
