//! The search for numbers against a naive oracle. The tests and the fuzz target share it.

use luhn_core::cards::{Cards, Thorough};
use luhn_core::charset::utf8;
use luhn_core::scheme::{self, Scheme};
use luhn_core::{Symbols, numbers};

#[path = "naive_spans.rs"]
mod naive_spans;

use naive_spans::NaiveSpan;

type Hit = (usize, usize, String);

pub fn schemes() -> impl Iterator<Item = &'static Scheme> {
    scheme::ALL.iter().filter(|scheme| scheme.symbols == Symbols::Digits)
}

pub fn find(text: &[u8], scheme: &Scheme) -> Vec<Hit> {
    let hit = |numbers::Found { bytes, number }| {
        (bytes.start, bytes.end, String::from_utf8(number.as_bytes().to_vec()).unwrap())
    };
    numbers::find(text, scheme, Thorough::UTF8, || {}).map(hit).collect()
}

fn oracle(text: &str, spans: &[NaiveSpan], scheme: &Scheme) -> Vec<Hit> {
    let is_valid = |number: &str| scheme.is_valid(number.as_bytes(), utf8);
    let is_number = |span: &&NaiveSpan| {
        let is_joined = span.joins.iter().any(|marks| marks == "." || marks == "-");
        let is_escape = span.doubtful > 0
            && text[..span.start].ends_with('%')
            && span.digits.get(span.doubtful..).is_some_and(is_valid);
        is_valid(&span.written.replace('+', " "))
            && (span.written == span.digits || span.digits.len() >= 12 || !is_joined)
            && !is_escape
    };
    let hit = |span: &NaiveSpan| (span.start, span.end, span.digits.clone());
    let mut hits: Vec<_> = spans.iter().filter(is_number).map(hit).collect();
    if scheme.name == "card" {
        hits.extend(Cards::new(text.as_bytes(), Thorough::UTF8, || {}).map(|card| {
            (
                card.bytes.start,
                card.bytes.end,
                String::from_utf8_lossy(card.number.as_bytes()).into(),
            )
        }));
    }
    hits.sort();
    hits.dedup_by_key(|(start, end, _)| (*start, *end));
    hits
}

/// Says how many numbers there were, under all the schemes together.
pub fn check(text: &[u8]) -> usize {
    let spans = str::from_utf8(text).map(naive_spans::spans).unwrap_or_default();
    let count = |scheme| {
        let found = find(text, scheme);
        // Ill-formed bytes only must not panic.
        if let Ok(text) = str::from_utf8(text) {
            assert_eq!(found, oracle(text, &spans, scheme), "{} in {text:?}", scheme.name);
        }
        found.len()
    };
    schemes().map(count).sum()
}
