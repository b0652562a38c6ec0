//! The numbers here are random, or published for testing.

#[path = "properties/check_fixed_rule.rs"]
mod properties;
mod samples;

use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;
use luhn_core::cards::{Cards, Fixed};
use luhn_core::charset::utf8;
use properties::{SEPARATORS, check, spellings};
use samples::{OTHER_NUMBERS, like, number};

fn count(text: &str) -> usize {
    Cards::new(text.as_bytes(), Fixed(utf8), || {}).count()
}

#[test]
fn every_spelling_is_found_at_every_offset_and_at_both_ends() {
    let mut rng = Rng::with_seed(1);
    for (prefix, length) in [("36", 14), ("37", 15), ("4", 16), ("62", 17), ("65", 18), ("4", 19)] {
        for (card, _) in spellings(&number(&mut rng, prefix, length)) {
            for before in 0..=135 {
                for after in [0, 1, rng.usize(2..80)] {
                    assert_eq!(
                        check(&[&vec![b','; before][..], &card, &vec![b','; after]].concat()),
                        1
                    );
                }
            }
        }
    }
}

#[test]
fn every_prefix_and_length_agrees_with_the_oracle() {
    let mut rng = Rng::with_seed(2);
    let mut found = 0;
    for prefix in 0..10_000 {
        for length in 13..=20 {
            found += check(&number(&mut rng, &format!("{prefix:04}"), length));
        }
    }
    // The table's five rows, as prefixes of four digits times lengths.
    assert_eq!(found, 1000 * 2 + 200 + 361 * 2 + 328 * 4 + 1900);
}

#[test]
fn cards_among_hostile_neighbours_agree_with_the_oracle() {
    let mut rng = Rng::with_seed(3);
    let neighbours = [
        "9",
        "99",
        "999",
        "9999",
        "9999",
        "AAAA",
        "AA99",
        "A",
        "_",
        "+",
        "-",
        ".",
        "/",
        "9/9999",
        "9-9999",
        "\\\\n",
        "\\\\",
        "%B",
        "%",
        "é",
        "\n",
        "*",
        "and so on, for a while",
    ];
    let mut found = 0;
    for _ in 0..30_000 {
        let usual = rng.choice(SEPARATORS).unwrap();
        let mut text = Vec::new();
        for _ in 0..rng.usize(1..12) {
            if rng.u8(..4) == 0 {
                let (prefix, length) =
                    (rng.choice(["4", "36", "37", "62"]).unwrap(), rng.usize(14..=19));
                let mut all = spellings(&number(&mut rng, prefix, length));
                all.retain(|(_, separator)| [usual, ""].contains(separator));
                text.extend(rng.choice(all).unwrap().0);
            } else {
                let pattern = rng.choice(neighbours).unwrap();
                text.extend(like(&mut rng, pattern).bytes());
            }
            let other = rng.choice(SEPARATORS).unwrap();
            text.extend(rng.choice([usual, usual, usual, other, ""]).unwrap().bytes());
        }
        // Cut anywhere, even inside a character.
        text.truncate(text.len().saturating_sub(rng.usize(..3)));
        found += check(&text);
    }
    assert!(found > 5_000, "{found}");
}

#[test]
fn other_numbers_are_no_cards() {
    let mut rng = Rng::with_seed(4);
    for pattern in OTHER_NUMBERS {
        for _ in 0..30_000 {
            let text = like(&mut rng, pattern);
            assert_eq!(count(&text), 0, "{text}");
        }
    }
}

#[test]
fn a_long_scan_polls_whatever_the_text_holds() {
    static POLLS: AtomicUsize = AtomicUsize::new(0);
    // Work that grew with the square of the length would never finish these.
    for (unit, cards_in_unit) in [("x", 0), ("4", 0), ("4243 ", 0), ("4242 4242 4242 4242 ", 1)] {
        let repeats = 10_000_000 / unit.len();
        let text = unit.repeat(repeats);
        let cards =
            Cards::new(text.as_bytes(), Fixed(utf8), || _ = POLLS.fetch_add(1, Ordering::Relaxed));
        assert_eq!(cards.count(), repeats * cards_in_unit);
        assert!(POLLS.swap(0, Ordering::Relaxed) >= 100);
    }
}
