//! Every span of a text, found with no filter. The oracles of finding and of replacing share it.

use luhn_core::charset::utf8;
use luhn_core::escape::{self, Read};
use luhn_core::normalize;

#[derive(Clone)]
pub struct NaiveSpan {
    pub start: usize,
    pub end: usize,
    pub digits: String,
    /// The digits, with one character for each gap.
    pub written: String,
    /// The separators between it and the digits before it, and after it.
    pub joins: [String; 2],
    /// How many of its first digits may be those of an escape.
    #[allow(dead_code, reason = "only one of the oracles reads it")]
    pub doubtful: usize,
    /// The offset and the length of each digit.
    pub places: Vec<(usize, usize)>,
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

pub fn spans(text: &str) -> Vec<NaiveSpan> {
    let group = |at: usize| {
        let digits = text[at..].char_indices().take_while(|(_, code)| digit(*code).is_some());
        digits.map(|(offset, code)| (at + offset, code)).collect::<Vec<_>>()
    };
    let end_of =
        |at: usize| group(at).last().map(|(offset, code)| offset + code.len_utf8()).unwrap();
    let (mut spans, mut last_gap) = (Vec::new(), None::<(String, usize)>);
    for (start, doubtful) in starts(text) {
        let before = last_gap.clone().filter(|gap| gap.1 == start).unwrap_or_default().0;
        last_gap = gap(text, end_of(start)).or(last_gap);
        let (digits, written, places) = Default::default();
        let joins = [before, String::new()];
        let mut span = NaiveSpan { start, end: start, digits, written, joins, doubtful, places };
        let mut at = start;
        while span.digits.len() < 32 {
            for (offset, code) in group(at) {
                span.digits.extend(digit(code));
                span.written.extend(digit(code));
                span.places.push((offset, code.len_utf8()));
            }
            span.end = end_of(at);
            let next = gap(text, span.end);
            span.joins[1] = next.clone().unwrap_or_default().0;
            if (7..32).contains(&span.digits.len()) {
                spans.push(span.clone());
            }
            let Some((marks, next_start)) = next else { break };
            span.written.extend("_/.-+ ".chars().find(|mark| marks.contains(*mark)));
            at = next_start;
        }
    }
    spans
}
