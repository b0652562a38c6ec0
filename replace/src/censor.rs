//! Keeping real numbers out of what is printed.

use luhn_core::normalize;

const HIDDEN: &str = "XXXXX";

/// A name as the list prints it. A partition may be named after a real number, but more often after a date.
pub fn printable(name: &str) -> String {
    hide(name, 7, |gap| gap.len() <= 1 && "-+_ ".contains(gap), |_, run| is_date(run))
}

/// What to show of a line that one of PostgreSQL's programs wrote to its standard error. An error can quote a row or a value,
/// so this keeps the start of each message and its HINT, and hides five or more digits.
pub fn message(line: &str) -> Option<String> {
    let (label, text) = line.split_once(':').unwrap_or_default();
    let is_error = ["pg_restore", "pg_dump", "createdb", "dropdb"].contains(&label)
        && text.starts_with(" error: ");
    // The server's labels may be in any language.
    let has_label = text.starts_with("  ") && !label.trim_end().contains(' ') && !label.is_empty();
    let is_quotation = ["DETAIL", "CONTEXT", "QUERY", "STATEMENT"].contains(&label);
    let is_shown = label == "psql"
        || is_error
        || has_label && !is_quotation
        || line.starts_with("connection to server was lost");
    // A name may end in a date or in up to six digits, as a partition's does.
    let ends_a_name = |before: &str, run: &str| {
        before.trim_end_matches(|code: char| code.is_ascii_lowercase()).ends_with('_')
            && (is_date(run)
                || run.replace('_', "").len() <= 6
                    && run.bytes().all(|it| it == b'_' || it.is_ascii_digit()))
    };
    is_shown.then(|| {
        hide(line, 5, |gap| !gap.contains(|code: char| code.is_ascii_alphabetic()), ends_a_name)
    })
}

/// Such as `20300131` or `2030_01_31`.
fn is_date(run: &str) -> bool {
    matches!(
        run.replace('_', "").as_bytes(),
        [b'1', b'9', rest @ ..] | [b'2', b'0', rest @ ..] if matches!(rest, [_, _, b'0' | b'1', _, b'0'..=b'3', _]) && rest.iter().all(u8::is_ascii_digit)
    )
}

/// Hides each run of so many digits or more, in any script, unless it may stay after what is before it.
fn hide(
    text: &str,
    fewest: usize,
    joins: fn(&str) -> bool,
    may_stay: fn(&str, &str) -> bool,
) -> String {
    let digits = text.char_indices().filter(|(_, code)| normalize::digit(*code).is_some());
    let digits: Vec<_> = digits.map(|(at, code)| at..at + code.len_utf8()).collect();
    let (mut shown, mut copied) = (String::new(), 0);
    for run in digits
        .chunk_by(|one, next| joins(&text[one.end..next.start]))
        .filter(|run| run.len() >= fewest)
    {
        let (start, end) = (run[0].start, run[run.len() - 1].end);
        if !may_stay(&text[..start], &text[start..end]) {
            shown.extend([&text[copied..start], HIDDEN]);
            copied = end;
        }
    }
    shown + &text[copied..]
}

#[test]
fn a_name_keeps_a_date_and_loses_a_number() {
    for name in
        ["pay_2030_01_31.card", "pay_20300131", "t123456", "function f(numeric) in schema s1"]
    {
        assert_eq!(printable(name), name);
    }
    assert_eq!(printable("table attach of_890102-9903 (c1)"), "table attach of_XXXXX (c1)");
}

#[test]
fn an_error_keeps_its_names_in_any_language_and_loses_its_numbers() {
    let german = "psql:updates.sql:1: FEHLER:  neue Zeile für Relation »pay_20300101« verletzt »pay_p2030_01«";
    for (line, shown) in [
        (german, Some(german)),
        ("HINT:  Name a schema.", Some("HINT:  Name a schema.")),
        (
            "psql: error: FATAL:  no card 4242 4242 4242 4242 or ４２４２４２４２ in pay_8901029903",
            Some("psql: error: FATAL:  no card XXXXX or XXXXX in pay_XXXXX"),
        ),
        ("DETAIL:  Fehlgeschlagene Zeile enthält (Åsa).", None),
        ("LINE 1: SELECT 'Åsa'", None),
        ("pg_restore: creating TABLE \"public.t\"", None),
    ] {
        assert_eq!(message(line).as_deref(), shown);
    }
}
