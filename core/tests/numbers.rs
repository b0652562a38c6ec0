//! The numbers here are random, invented or published for testing.

#[path = "properties/check_numbers.rs"]
mod properties;

use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;
use luhn_core::cards::Thorough;
use luhn_core::numbers;
use luhn_core::scheme::Scheme;
use properties::{check, find, schemes};

const GAPS: [&str; 36] = [
    "_",
    "%",
    "=",
    "=20",
    "%2D",
    "%C2%A0",
    "=E2=80=93",
    "\\u00a0",
    "&#45;",
    " &nbsp;",
    "=\n",
    "\x1b[0m",
    " ",
    " ",
    " ",
    "-",
    "-",
    ".",
    ".",
    "+",
    "/",
    "  ",
    " - ",
    "--",
    "...",
    "\n",
    "\u{a0}",
    "–",
    "．",
    ",",
    "x",
    "é",
    "日",
    "%20",
    "\x7f",
    " and then ",
];

#[test]
fn each_example_is_found_at_every_offset_and_at_both_ends() {
    for scheme in schemes() {
        let example = scheme.example.trim_matches(char::is_alphabetic);
        for (before, after) in (0..=135).flat_map(|before| [0, 1, 70].map(|after| (before, after)))
        {
            let text = format!("{}{example}{}", "x".repeat(before), "x".repeat(after));
            let mut places =
                find(text.as_bytes(), scheme).into_iter().map(|(start, end, _)| start..end);
            assert!(places.any(|place| place == (before..before + example.len())), "{text}");
        }
    }
}

#[test]
fn numbers_among_other_digits_agree_with_the_oracle() {
    let mut rng = Rng::with_seed(1);
    let all: Vec<_> = schemes().collect();
    let mut found = 0;
    for _ in 0..4_000 {
        let mut text = String::new();
        for _ in 0..rng.usize(1..8) {
            let fake = rng.choice(&all).unwrap().fake(rng.i64(1..1_000_000), 0).unwrap();
            let length = if rng.bool() { rng.usize(1..6) } else { fake.as_bytes().len() };
            let (zero, gap) =
                (*rng.choice(&['0', '0', '0', '0', '٠', '０']).unwrap(), rng.choice(GAPS).unwrap());
            for digit in &fake.as_bytes()[..length] {
                text.push(char::from_u32(zero as u32 + u32::from(digit - b'0')).unwrap());
                text += if rng.u8(..6) == 0 { gap } else { "" };
            }
            text += rng.choice(GAPS).unwrap();
        }
        found += check(text.as_bytes());
        check(&text.as_bytes()[rng.usize(..text.len())..]);
    }
    assert!(found > 8_000, "{found}");
}

#[test]
fn long_runs_of_digits_or_separators_take_linear_time_and_can_be_stopped() {
    static POLLS: AtomicUsize = AtomicUsize::new(0);
    let poll = || _ = POLLS.fetch_add(1, Ordering::Relaxed);
    let siren = Scheme::named(b"fr_siren").unwrap();
    for unit in ["1", " ", "1 ", "1-", "\u{a0}", "１", "日", "x"] {
        // A quadratic search would never finish these.
        let text = format!("1{}x732 829 320", unit.repeat(1 << 20));
        POLLS.store(0, Ordering::Relaxed);
        assert_eq!(
            numbers::find(text.as_bytes(), siren, Thorough::UTF8, poll).count(),
            1,
            "{unit}"
        );
        assert!(POLLS.load(Ordering::Relaxed) >= 15, "{unit}");
    }
}
