//! What the CHECK constraints of a column require of it.

use luhn_core::scheme::{PLAIN, Scheme, Schemes};

use crate::dump::tokens::{Token, tokens};

/// The schemes that they name in calls for this column. A call that names none counts as the plain Luhn number.
pub fn schemes(checks: &str, column: &str) -> Vec<&'static Scheme> {
    let tokens: Vec<_> = tokens(checks.as_bytes()).collect();
    // The arguments of a user's function have other names.
    let first_function =
        tokens.iter().position(|token| token.is("FUNCTION")).unwrap_or(tokens.len());
    let mut named = Vec::<&Scheme>::new();
    for (at, token) in tokens.iter().enumerate() {
        let is_call = ["luhn_valid", "luhn_canonical", "luhn_try_canonical"]
            .iter()
            .any(|name| token.is(name));
        let is_denied = match tokens[..at] {
            [.., not, _, dot] if dot.is(".") => not.is("NOT"),
            [.., not] => not.is("NOT"),
            [] => false,
        };
        let arguments = arguments(&tokens[at + 1..]);
        let reads_column = |token: &Token| token.is("VALUE") || token.text() == column;
        if !is_call || is_denied || at < first_function && !arguments.iter().any(reads_column) {
            continue;
        }
        let mut strings = arguments.iter().filter(|token| token.written.starts_with(b"'"));
        let has_letters = |token: &Token| Scheme::named(token.text().as_bytes()).is_some();
        let scheme = strings.clone().find_map(|token| Schemes::named(token.text().as_bytes()));
        // The codes of securities are public.
        let Some(scheme) = scheme.or((!strings.any(has_letters)).then_some(PLAIN)) else {
            continue;
        };
        if named.iter().all(|known| known.name != scheme.name) {
            named.push(scheme);
        }
    }
    named
}

/// What is in the parentheses that these tokens start with.
fn arguments<'a>(tokens: &'a [Token<'a>]) -> &'a [Token<'a>] {
    let mut depth = 0;
    let inside = tokens.iter().take_while(|token| {
        depth += i32::from(token.is("(")) - i32::from(token.is(")"));
        depth > 0
    });
    &tokens[..inside.count()]
}

#[test]
fn a_check_names_the_scheme_of_its_own_column() {
    for (checks, expected) in [
        ("CHECK (luhn_valid(n)) NOT VALID", "plain"),
        ("CHECK (tools.luhn_valid((VALUE)::numeric, 'IMEI'::text))", "imei"),
        ("CHECK ((NOT (n IS DISTINCT FROM luhn_try_canonical(n, 'card'::text))))", "card"),
        (
            "CHECK ((luhn_valid(n, 'se_orgnr'::text) OR luhn_valid(n, 'se_personnummer'::text)))",
            "se_orgnr se_personnummer",
        ),
        ("CHECK (luhn_valid(replace(n, '-'::text, ''::text)))", "plain"),
        ("CHECK (is_ok(n)) FUNCTION SELECT luhn_valid($1, 'us_npi')", "us_npi"),
        ("CHECK (((n IS NULL) OR luhn_valid(other, 'card'::text)))", ""),
        ("CHECK ((NOT luhn_valid(n))) CHECK ((NOT tools.luhn_valid(n)))", ""),
        ("CHECK (luhn_valid(n, 'isin'::text))", ""),
    ] {
        let names: Vec<_> = schemes(checks, "n").iter().map(|scheme| scheme.name).collect();
        assert_eq!(names.join(" "), expected, "{checks}");
    }
}
