//! Scrubbing JSON text and search vectors. The server's tests compare them with the real `jsonb` too.

#[path = "properties/check_json_and_vectors.rs"]
mod properties;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fastrand::Rng;
use luhn_core::cards::{Mask, Thorough};
use luhn_core::charset::encode_utf8;
use luhn_core::{json, lexemes};
use properties::{check_json, check_vector};

/// Few enough that keys often mask alike, or look as if they had been masked and numbered.
const STRINGS: [&str; 13] = [
    "4242424242424242",
    "4000000000024242",
    "XXXXXXXXXXXX4242",
    "XXXXXXXXXXXX4242 (2)",
    "XXXXXXXXXXXX4242 (02)",
    "4242424242424242 (2)",
    "cc4111\t1111 1111 1111\n",
    "４２４２４２４２４２４２４２４２",
    "😀 4242424242424242",
    "😀 4000000000024242",
    "é\"}:{\\",
    "4012 8888 88881881/4242 4242 4242 4242",
    "",
];
const OTHERS: [&str; 9] = [
    "4242424242424242",
    "378282246310005.50",
    "4.242424242424242E+15",
    "0.0424242424242424200e17",
    "42424242424242420e-1",
    "-4242424242424242",
    "1.10",
    "true",
    "null",
];

/// Writes some characters as escapes.
fn string(rng: &mut Rng) -> String {
    let mut written = String::from('"');
    let one_in = rng.choice([3, 20, 1000]).unwrap();
    for code in rng.choice(STRINGS).unwrap().chars() {
        if rng.u16(..one_in) == 0 {
            written
                .extend(code.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")));
        } else {
            let quoted = serde_json::to_string(&code).unwrap();
            written += &quoted[1..quoted.len() - 1];
        }
    }
    written + "\""
}

fn document(rng: &mut Rng, depth: u8) -> String {
    let (blank, count) = (rng.choice(["", " ", "\n\t"]).unwrap(), rng.usize(..5));
    match rng.u8(..if depth == 0 { 2 } else { 5 }) {
        0 => string(rng),
        1 => rng.choice(OTHERS).unwrap().to_owned(),
        2 => {
            let items: Vec<_> = (0..count).map(|_| document(rng, depth - 1)).collect();
            format!("[{}{blank}]", items.join(", "))
        }
        _ => {
            let entry = |_| format!("{}{blank}:{}", string(rng), document(rng, depth - 1));
            format!("{{{blank}{}}}", (0..count).map(entry).collect::<Vec<_>>().join(","))
        }
    }
}

#[test]
fn random_documents_are_scrubbed_as_their_jsonb_is_and_may_be_cut_anywhere() {
    let mut rng = Rng::with_seed(1);
    let mut compared = 0;
    for round in 0..10_000 {
        let text = document(&mut rng, (round % 4) as u8).into_bytes();
        compared += usize::from(check_json(&text));
        check_json(&text[rng.usize(..=text.len() / 2)..rng.usize(text.len() / 2..=text.len())]);
    }
    assert!(compared > 3000, "{compared}");
}

#[test]
fn what_jsonb_would_refuse_or_drop_stays() {
    for (text, expected) in [
        (r#"["\u0034242424242424242 \u0000\ud800\/"]"#, r#"["************4242 \u0000\ud800\/"]"#),
        (r#""424242424242\u0034242""#, r#""************\u0034242""#),
        (
            r#"{"4242424242424242":1,"4000000000024242":2,"4242424242424242":1e999999}"#,
            r#"{"************4242 (2)":1,"************4242":2,"************4242 (2)":1e999999}"#,
        ),
        (
            r#""4000000000024242"=>"4242424242424242", "4242424242424242"=>NULL"#,
            r#""************4242"=>"************4242", "************4242 (2)"=>NULL"#,
        ),
    ] {
        let clean = json::scrub(
            text.as_bytes(),
            Thorough::UTF8,
            encode_utf8,
            Mask::new(0, 4).unwrap(),
            || {},
        );
        assert_eq!(String::from_utf8(clean.unwrap().unwrap()).unwrap(), expected);
    }
}

#[test]
fn random_vectors_lose_their_cards_and_no_other_word() {
    let mut rng = Rng::with_seed(2);
    let words = ["4242", "-4242", "42424242", "4242424242424242", "de89", "1881", "word", "it''s"];
    let mut found = 0;
    for _ in 0..10_000 {
        let text: Vec<_> = (0..12).map(|_| rng.choice(words).unwrap()).collect();
        let print = |word: &&str| {
            let places = (0..text.len()).filter(|at| text[*at] == *word).map(|at| format!("{at}A"));
            format!("'{word}':{} ", places.collect::<Vec<_>>().join(","))
        };
        let printed: String = words.iter().filter(|word| text.contains(word)).map(print).collect();
        if let Some(clean) = check_vector(printed.as_bytes()) {
            found += 1;
            let others = ["de89", "word", "it''s"].iter().filter(|word| text.contains(word));
            assert!(others.map(print).all(|it| str::from_utf8(&clean).unwrap().contains(&it)));
        }
    }
    assert!((3000..9900).contains(&found), "{found}");
}

/// A vector of so many cards in two groups. Each but the first follows what looks like an IBAN, which goes on
/// only through a group of the card before it.
fn chain_of_cards(count: usize) -> String {
    let mut positions = BTreeMap::from([("2026".to_owned(), vec![1])]);
    let mut text = vec![];
    for card in 0..count {
        let first_half = |card: usize| format!("4000{}", 1000 + card);
        if card > 0 {
            text.extend(["de89".to_owned(), first_half(card - 1)]);
        }
        let payload = format!("{}{card:07}", first_half(card));
        let digit = luhn_core::checksum::check_digit(payload.as_bytes()).unwrap();
        text.extend([first_half(card), format!("{card:07}{digit}"), "and".to_owned()]);
    }
    text.into_iter()
        .enumerate()
        .for_each(|(at, word)| positions.entry(word).or_default().push(at + 3));
    let print = |(word, places): (String, Vec<usize>)| {
        format!("'{word}':{} ", format!("{places:?}").replace(['[', ']', ' '], ""))
    };
    positions.into_iter().map(print).collect()
}

#[test]
fn cards_that_each_uncover_the_next_take_linear_work() {
    static STEPS: AtomicUsize = AtomicUsize::new(0);
    let steps = |count| {
        let printed = chain_of_cards(count);
        let clean = String::from_utf8(check_vector(printed.as_bytes()).unwrap()).unwrap();
        assert!(
            clean.contains("'2026':1") && clean.contains("'and'") && !clean.contains("'4"),
            "{clean}"
        );
        lexemes::lexemes_of_cards(printed.as_bytes(), Thorough::UTF8, || {
            _ = STEPS.fetch_add(1, Relaxed)
        })
        .unwrap();
        STEPS.swap(0, Relaxed)
    };
    assert!(steps(1000) < 12 * steps(100));
}
