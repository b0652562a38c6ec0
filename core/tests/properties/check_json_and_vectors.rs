//! What must hold of scrubbing any text without a NUL as JSON, or as a search vector. The tests and a fuzz
//! target share this.

use std::collections::BTreeMap;

use luhn_core::cards::{Mask, Scrub, Thorough};
use luhn_core::charset::{Encode, encode_utf8};
use luhn_core::{json, lexemes};
use serde_json::value::RawValue;

const RULE: Thorough = Thorough::UTF8;

fn mask() -> Mask {
    Mask::new(0, 4).unwrap().with(b"X").unwrap()
}

fn scrub_text(text: &str) -> String {
    let text = text.replace('\0', "\u{fffd}");
    let mut copy = text.clone().into_bytes();
    let scrub = Scrub::start(text.as_bytes(), RULE, || {});
    let len = scrub.map_or(text.len(), |scrub| scrub.finish(&mut copy, mask()));
    String::from_utf8_lossy(&copy[..len]).into_owned()
}

/// A document as `jsonb` holds it, but with its numbers as they are written.
#[derive(Debug, PartialEq)]
enum Tree {
    String(String),
    Other(String),
    Array(Vec<Tree>),
    Object(BTreeMap<String, Tree>),
}

/// `None` if `jsonb` would refuse it, or keep only one of two equal keys.
fn parse(raw: &RawValue) -> Option<Tree> {
    struct Entries<'a>(Vec<(String, &'a RawValue)>);
    impl<'a> serde::de::Visitor<'a> for Entries<'a> {
        type Value = Self;
        fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
            formatter.write_str("an object")
        }
        fn visit_map<M: serde::de::MapAccess<'a>>(mut self, mut map: M) -> Result<Self, M::Error> {
            while let Some(entry) = map.next_entry()? {
                self.0.push(entry);
            }
            Ok(self)
        }
    }
    let text = raw.get();
    Some(match text.as_bytes()[0] {
        b'"' => {
            Tree::String(serde_json::from_str(text).ok().filter(|_| !text.contains("\\u0000"))?)
        }
        b'[' => {
            let items: Vec<&RawValue> = serde_json::from_str(text).ok()?;
            Tree::Array(items.into_iter().map(parse).collect::<Option<_>>()?)
        }
        b'{' => {
            let mut reader = serde_json::Deserializer::from_str(text);
            let entries =
                serde::Deserializer::deserialize_map(&mut reader, Entries(vec![])).ok()?;
            let mut object = BTreeMap::new();
            for (key, value) in entries.0 {
                if key.contains('\0') || object.insert(key, parse(value)?).is_some() {
                    return None;
                }
            }
            Tree::Object(object)
        }
        _ => Tree::Other(text.to_owned()),
    })
}

/// Prints a positive number as `numeric` does, by moving its point one place at a time.
fn plain_number(number: &str) -> Option<String> {
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (mut whole, mut fraction) = (whole.to_owned(), fraction.to_owned());
    let exponent = exponent.parse::<i16>().ok().filter(|_| whole.as_bytes()[0].is_ascii_digit())?;
    (0..exponent)
        .for_each(|_| whole.push(if fraction.is_empty() { '0' } else { fraction.remove(0) }));
    (exponent..0).for_each(|_| fraction.insert(0, whole.pop().unwrap_or('0')));
    Some(format!("{}.{fraction}", whole.trim_start_matches('0')).trim_end_matches('.').to_owned())
}

/// What the manual says that `luhn_scrub` does to a `jsonb`.
fn oracle(tree: Tree) -> Tree {
    match tree {
        Tree::String(string) => Tree::String(scrub_text(&string)),
        Tree::Other(written) => {
            let plain = plain_number(&written).unwrap_or_default();
            let whole = plain.split('.').next().unwrap();
            let is_card = scrub_text(whole) != whole;
            if is_card { Tree::String(scrub_text(&plain)) } else { Tree::Other(written) }
        }
        Tree::Array(items) => Tree::Array(items.into_iter().map(oracle).collect()),
        Tree::Object(object) => {
            let mut entries: Vec<_> = object.into_iter().collect();
            entries.sort_by_key(|(key, _)| (scrub_text(key) != *key, key.len()));
            let mut clean = BTreeMap::new();
            for (key, value) in entries {
                let masked = scrub_text(&key);
                let numbered = (2..).map(|number| format!("{masked} ({number})"));
                let mut names = [masked.clone()].into_iter().chain(numbered);
                clean.insert(names.find(|name| !clean.contains_key(name)).unwrap(), oracle(value));
            }
            Tree::Object(clean)
        }
    }
}

/// Says whether the text holds a card, and could be compared with the oracle.
pub fn check_json(text: &[u8]) -> bool {
    let shown = String::from_utf8_lossy(text);
    let scrubbed = json::scrub(text, RULE, encode_utf8, mask(), || {}).unwrap();
    assert_eq!(Ok(scrubbed.is_some()), json::holds_card(text, RULE, encode_utf8, || {}), "{shown}");
    // Another encoding reads the escapes in another way, and must not panic either.
    let in_euc_jp: Encode = |code, buffer| {
        let digit = ('\u{ff10}'..='\u{ff19}').position(|wide| wide == code)?;
        *buffer = [0xa3, 0xb0 + digit as u8, 0, 0];
        Some(&buffer[..2])
    };
    json::scrub(text, Thorough { wide_zero: b"\xa3\xb0", ..RULE }, in_euc_jp, mask(), || {})
        .unwrap();

    let Ok(before) = serde_json::from_slice::<&RawValue>(text) else { return false };
    let clean = scrubbed.as_deref().unwrap_or(text);
    let after = serde_json::from_slice::<&RawValue>(clean).expect("it is still JSON");
    assert_eq!(json::holds_card(clean, RULE, encode_utf8, || {}), Ok(false), "{shown}");
    let between_scalars = |text: &[u8]| {
        let mut rest = text.to_vec();
        let spans: Vec<_> = json::scalars(text, || {}).map(|(span, _)| span).collect();
        spans.into_iter().rev().for_each(|span| drop(rest.splice(span, [b'_'])));
        rest
    };
    assert_eq!(between_scalars(clean), between_scalars(text), "{shown}");

    let Some(before) = parse(before) else { return false };
    assert_eq!(parse(after), Some(oracle(before)), "{shown} gave {after}");
    scrubbed.is_some()
}

/// The vector without the lexemes of its cards, if it has any.
pub fn check_vector(printed: &[u8]) -> Option<Vec<u8>> {
    let shown = String::from_utf8_lossy(printed);
    let holds_card = |vector: &[u8]| lexemes::vector_holds_card(vector, RULE, || {}).unwrap();
    lexemes::query_holds_card(printed, RULE, || {}).unwrap();
    let of_cards = lexemes::lexemes_of_cards(printed, RULE, || {}).unwrap();
    assert_eq!(!of_cards.is_empty(), holds_card(printed), "{shown}");
    let mut clean = printed.to_vec();
    for lexeme in &of_cards {
        assert!(lexeme.bytes().count() < lexeme.printed.len(), "{shown}");
        let start = lexeme.printed.as_ptr().addr() - printed.as_ptr().addr();
        clean[start..][..lexeme.printed.len()].fill(b' ');
    }
    assert!(!holds_card(&clean), "{shown}");
    (!of_cards.is_empty()).then_some(clean)
}
