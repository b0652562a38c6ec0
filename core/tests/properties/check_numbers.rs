//! The search for numbers against a naive oracle. The tests and the fuzz target share it.

use luhn_core::cards::{Cards, Thorough};
use luhn_core::charset::utf8;
use luhn_core::escape::{self, Read};
use luhn_core::scheme::{self, Scheme};
use luhn_core::{Symbols, normalize, numbers};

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

fn digit(code: char) -> Option<char> {
    "0٠۰०০๐０"
        .chars()
        .find_map(|zero| char::from_digit((code as u32).wrapping_sub(zero as u32), 10))
}

/// The separators from an offset to the next digit, with their escapes read, and where they end.
fn gap(text: &str, mut at: usize) -> Option<(String, usize)> {
    let mut marks = String::new();
    loop {
        let code = text[at..].chars().next()?;
        if digit(code).is_some() {
            let count = |mark| marks.matches(mark).count();
            return (count('.') < 2 && count('.') + count('-') < 3).then_some((marks, at));
        }
        let Read { byte, len } = escape::first(&text.as_bytes()[at..]);
        let (code, len) =
            if code.is_ascii() { (byte.into(), len) } else { (code, code.len_utf8()) };
        let mut normal = [0; 8];
        let is_blank = normalize::write(code.to_string().as_bytes(), utf8, &mut normal) == Some(0);
        match code {
            '\x1b' => {}
            _ if is_blank => marks.push(' '),
            '.' | '．' => marks.push('.'),
            '+' | '/' | '_' => marks.push(code),
            _ if "-־‐‑‒–—―−﹘﹣－ー".contains(code) => marks.push('-'),
            _ => return None,
        }
        at += len;
    }
}

/// Where the groups start, each with the count of its digits that may be those of an escape.
fn starts(text: &str) -> Vec<(usize, usize)> {
    let digit_at = |at: usize| text[at..].chars().next().and_then(digit).is_some();
    let mut starts = Vec::new();
    let (mut escape_end, mut after_digit) = (0, false);
    for (at, code) in text.char_indices() {
        if digit_at(at) && at >= escape_end && (!after_digit || at == escape_end) {
            let escapes = (at.saturating_sub(12)..at).filter(|start| {
                let between = &text.as_bytes()[*start..at];
                between.iter().all(|it| it.is_ascii_hexdigit() || b"%=\\ux".contains(it))
            });
            let mut escapes =
                escapes.map(|start| start..start + escape::first(&text.as_bytes()[start..]).len);
            match escapes.find(|escape| escape.end > at) {
                None => starts.push((at, 0)),
                Some(escape) => {
                    escape_end = escape.end;
                    if ["%", "="].contains(&&text[escape.start..at]) {
                        starts.push((at, escape.end - at));
                    }
                }
            }
        }
        after_digit = digit(code).is_some();
    }
    starts
}

/// Reads on from the start of every group, with no filter.
fn oracle(text: &str, scheme: &Scheme) -> Vec<Hit> {
    let group_end =
        |at: usize| text.len() - text[at..].trim_start_matches(|it| digit(it).is_some()).len();
    let is_valid = |number: &str| scheme.is_valid(number.as_bytes(), utf8);
    let joins =
        |gap: &Option<(String, usize)>| gap.as_ref().is_some_and(|(it, _)| it == "." || it == "-");
    let (mut hits, mut last_gap) = (Vec::new(), None);
    for (start, doubtful) in starts(text) {
        let is_joined = joins(&last_gap) && last_gap.as_ref().unwrap().1 == start;
        last_gap = gap(text, group_end(start)).or(last_gap);
        let (mut written, mut at) = (String::new(), start);
        while written.len() < 70 {
            let end = group_end(at);
            written.extend(text[at..end].chars().filter_map(digit));
            let digits: String = written.chars().filter_map(digit).collect();
            let next = gap(text, end);
            let is_escape = doubtful > 0
                && text[..start].ends_with('%')
                && digits.get(doubtful..).is_some_and(is_valid);
            if digits.len() >= 7
                && is_valid(&written.replace('+', " "))
                && (written == digits || digits.len() >= 12 || !(is_joined || joins(&next)))
                && !is_escape
            {
                hits.push((start, end, digits));
            }
            let Some((marks, next_start)) = next else { break };
            written.extend("_/.-+ ".chars().find(|mark| marks.contains(*mark)));
            at = next_start;
        }
    }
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
    let count = |scheme| {
        let found = find(text, scheme);
        // Ill-formed bytes only must not panic.
        if let Ok(text) = str::from_utf8(text) {
            assert_eq!(found, oracle(text, scheme), "{} in {text:?}", scheme.name);
        }
        found.len()
    };
    schemes().map(count).sum()
}
