//! `replacement_in` against a naive oracle. The tests and the fuzz target share it.

use luhn_core::cards::{Cards, Thorough};
use luhn_core::charset::utf8;
use luhn_core::replace::{Replacer, Request};
use luhn_core::scheme::Schemes;

#[path = "naive_spans.rs"]
mod naive_spans;

use naive_spans::NaiveSpan;

/// For each scheme, a known number and the sizes of the usual groups.
const SCHEMES: [(&str, &str, &[&[usize]]); 3] = [
    ("fr_siren", "732829320", &[&[3, 3, 3]]),
    ("se_personnummer", "8901029903", &[&[6, 4], &[8, 4]]),
    ("card", "7070000000000018", &[&[4, 4, 4, 4], &[4, 6, 5]]),
];

/// Parts of texts that have such numbers, or nearly.
pub const PIECES: [&str; 32] = [
    "732829320",
    "732 829",
    "320",
    "890102",
    "9903",
    "19890102-9903",
    "8901029903",
    "7070 0000",
    "00000018",
    "7070000000000018",
    "046 454 286",
    "900101-0017",
    "0",
    "00",
    "2030-01-31",
    "deadbeef",
    "%20",
    "=20",
    "&#45;",
    "\\u00a0",
    "\u{a0}",
    "４２",
    " ",
    " ",
    " ",
    "-",
    ".",
    "_",
    "/",
    ", ",
    "x",
    "é",
];

fn sizes(span: &NaiveSpan) -> Vec<usize> {
    span.written.split(|code: char| !code.is_ascii_digit()).map(str::len).collect()
}

fn marks(span: &NaiveSpan) -> String {
    span.written.replace(|code: char| code.is_ascii_digit(), "")
}

fn stands_by_itself(span: &NaiveSpan, text: &str) -> bool {
    let (marks, (before, after)) = (marks(span), (&text[..span.start], &text[span.end..]));
    let is_date = matches!(sizes(span)[..], [4, 2, 2, ..] | [2, 2, 4, ..])
        && marks[..1] == marks[1..2]
        && !marks.starts_with(' ')
        && (marks.len() == 2 || &marks[2..3] == " ");
    let groups = || span.written.split(|code: char| !code.is_ascii_digit());
    let is_date = is_date
        || groups().filter(|group| group.len() == 2).count() >= 3
            && groups()
                .any(|group| group.len() == 4 && (1900..2100).contains(&group.parse().unwrap()));
    let mut places = after.bytes().skip(1).take(32).take_while(u8::is_ascii_digit);
    let is_decimal = span.joins[0] == "."
        || span.joins[1] == "." && places.any(|digit| digit != b'0')
        || marks.matches('.').count() == 1;
    let is_part = span.joins.contains(&"-".to_owned())
        && !(span.digits.len() >= 9 && ["", "-"].contains(&marks.as_str()));
    let sides: [Vec<u8>; 2] =
        [before.bytes().rev().take(16).collect(), after.bytes().take(16).collect()];
    let hex = sides
        .clone()
        .map(|side| side.iter().take_while(|it| it.is_ascii_hexdigit() || **it == b'-').count());
    let is_hash = (0..2).all(|it| {
        !sides[it].get(hex[it]).is_some_and(|next| next.is_ascii_alphabetic() && *next != b'x')
    }) && (0..2).any(|it| sides[it][..hex[it]].iter().any(u8::is_ascii_alphabetic))
        && hex[0] + hex[1] + span.end - span.start >= 16;
    !is_date && (span.digits.len() >= 12 || !(is_decimal || is_part || is_hash))
}

fn is_set_apart(span: &NaiveSpan, text: &str) -> bool {
    let goes_on = |join: &String| join.len() == 1 && (marks(span) + ".-").contains(join.as_str());
    !span.joins.iter().any(goes_on)
        && !span.written.contains('.')
        && !matches!(text.as_bytes()[span.end..], [b',', b'0'..=b'9', ..])
}

/// Says how many numbers were replaced, under the schemes together.
pub fn check(text: &[u8]) -> usize {
    SCHEMES
        .into_iter()
        .map(|(name, known, groupings)| check_scheme(text, name, known, groupings))
        .sum()
}

fn check_scheme(bytes: &[u8], name: &str, known: &str, groupings: &[&[usize]]) -> usize {
    let scheme = Schemes::named(name.as_bytes()).unwrap();
    let request = Request { scheme, keep_first: 0 };
    let mut replacer = Replacer::new([7; 32], Thorough::UTF8, || {});
    replacer.learn(known.as_bytes(), Schemes::of(scheme)).unwrap();
    let result = replacer.replace_in(bytes, request).unwrap().unwrap_or(bytes.to_vec());
    // Ill-formed bytes only must not panic. The thorough rule has an oracle of its own.
    let Ok(text) = str::from_utf8(bytes) else { return 0 };
    if scheme.is_card() && Cards::new(bytes, Thorough::UTF8, || {}).next().is_some() {
        return 0;
    }

    let identity = |span: &NaiveSpan| {
        let digits = scheme.without_front(span.digits.as_bytes());
        String::from_utf8(digits.to_vec()).unwrap()
    };
    let is_known = |span: &NaiveSpan| identity(span).trim_start_matches('0') == known;
    let is_usual = |span: &NaiveSpan| {
        groupings.contains(&&sizes(span)[..])
            && is_set_apart(span, text)
            && scheme.is_valid(span.written.replace('+', " ").as_bytes(), utf8)
    };
    let mut spans = naive_spans::spans(text);
    spans.retain(|span| stands_by_itself(span, text));
    // A number that was replaced for its groups is known from then on, so its other spellings depend on their order.
    let usual: Vec<_> =
        spans.iter().filter(|span| is_usual(span) && !is_known(span)).map(identity).collect();
    let has_key_of_usual = |span: &NaiveSpan| {
        usual.iter().any(|it| it.trim_start_matches('0') == identity(span).trim_start_matches('0'))
    };
    if spans.iter().filter(|span| has_key_of_usual(span)).count() > usual.len().min(1) {
        return 0;
    }

    let rank = |span: &NaiveSpan| (is_known(span), span.digits.len());
    let mut chosen: Vec<NaiveSpan> = Vec::new();
    for span in spans.into_iter().filter(|span| is_known(span) || is_usual(span)) {
        match chosen.last_mut() {
            Some(last) if last.end > span.start && rank(last) >= rank(&span) => {}
            Some(last) if last.end > span.start => *last = span,
            _ => chosen.push(span),
        }
    }
    let mut expected = bytes.to_vec();
    for span in chosen.iter().rev() {
        let real = if is_known(span) { known.to_owned() } else { identity(span) };
        let stand_in = replacer.replace(real.as_bytes(), request, <[u8]>::to_vec).unwrap();
        for ((at, len), digit) in span.places.iter().rev().zip(stand_in.iter().rev()) {
            expected.splice(*at..at + len, [*digit]);
        }
    }
    assert_eq!(str::from_utf8(&result), str::from_utf8(&expected), "{name} in {text:?}");
    chosen.len()
}

/// JSON stays JSON.
pub fn check_json(text: &[u8]) {
    let is_json =
        |text: &[u8]| serde_json::from_slice::<&serde_json::value::RawValue>(text).is_ok();
    for (name, known, _) in SCHEMES {
        let scheme = Schemes::named(name.as_bytes()).unwrap();
        let mut replacer = Replacer::new([text.len() as u8; 32], Thorough::UTF8, || {});
        replacer.learn(known.as_bytes(), Schemes::of(scheme)).unwrap();
        let result = replacer.replace_in_json(text, Request { scheme, keep_first: 0 }).unwrap();
        assert!(
            !is_json(text) || result.is_none_or(|it| is_json(&it)),
            "{:?}",
            str::from_utf8(text)
        );
    }
}
