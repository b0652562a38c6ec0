//! What must hold for any bytes. The tests and the fuzz target share it.

use luhn_core::charset::utf8;
use luhn_core::{Fault, Report, checksum, scheme};

pub fn normalize(text: &[u8]) -> Vec<u8> {
    let mut out = vec![0; text.len()];
    let length = luhn_core::normalize::write(text, utf8, &mut out).unwrap();
    out.truncate(length);
    out
}

fn digit(code: char) -> Option<char> {
    let mut zeros = "0٠۰०০๐０".chars();
    zeros.find_map(|zero| char::from_digit((code as u32).wrapping_sub(zero as u32), 10))
}

/// The normal form, one rule at a time.
pub fn oracle(text: &str) -> String {
    let invisible = "\u{ad}\u{61c}\u{180e}\u{200b}\u{200c}\u{200d}\u{200e}\u{200f}\u{202a}\u{202b}\u{202c}\u{202d}\
                     \u{202e}\u{2060}\u{2061}\u{2062}\u{2063}\u{2064}\u{2066}\u{2067}\u{2068}\u{2069}\u{feff}";
    let visible = text.chars().filter(|&code| !code.is_whitespace() && !invisible.contains(code));
    let codes: Vec<char> = visible.map(|code| digit(code).unwrap_or(code)).collect();
    let dots = |codes: &[char]| codes.iter().filter(|&&code| ".．".contains(code)).count();
    let is_mark = |code: &char| "-־‐‑‒–—―−﹘﹣－.．".contains(*code);
    let dropped = |at: usize| {
        let before = codes[..at].iter().rposition(|code| !is_mark(code));
        let after = (at..codes.len()).find(|&end| !is_mark(&codes[end]));
        let (Some(before), Some(after)) = (before, after) else { return false };
        let gap = &codes[before + 1..after];
        let is_mask = dots(gap) >= 2 || gap.len() >= 3;
        let is_decimal_point = dots(gap) == 1 && dots(&codes) == 1;
        let between_digits = codes[before].is_ascii_digit() && codes[after].is_ascii_digit();
        is_mark(&codes[at]) && between_digits && !is_mask && !is_decimal_point
    };
    (0..codes.len()).filter(|&at| !dropped(at)).map(|at| codes[at]).collect()
}

fn check_report(report: Report, verdict: Result<(), Fault>, text: &[u8]) {
    assert_eq!(report.valid, verdict.is_ok());
    assert_eq!(report.valid, report.reason.is_none());
    assert!(report.valid || report.message.is_ascii() && report.message.ends_with('.'));
    assert!(report.position.is_none_or(|position| (1..=text.len()).contains(&position)));
}

pub fn check(text: &[u8]) {
    let plain = normalize(text);
    let verdict = checksum::verify(text);
    check_report(Report::new(verdict, text, utf8), verdict, text);
    for scheme in scheme::ALL {
        check_report(scheme.explain(text, utf8), scheme.verify(text, utf8), text);
        assert_eq!(scheme.is_valid(text, utf8), scheme.verify(text, utf8).is_ok());
        match scheme.canonical(text, Some(2000), utf8) {
            Ok(form) => {
                assert!(scheme.is_valid(text, utf8) && scheme.is_valid(form.as_bytes(), utf8));
                assert_eq!(scheme.canonical(form.as_bytes(), None, utf8), Ok(form));
                assert!(
                    form.as_bytes()
                        .iter()
                        .all(|byte| matches!(byte, b'0'..=b'9' | b'A'..=b'Z' | b'*' | b'@' | b'#'))
                );
            }
            // There was no 29 February in 1900.
            Err(_) if text.contains(&b'+') => {}
            Err(no_form) => assert_eq!(no_form, scheme.verify(text, utf8).unwrap_err().into()),
        }
        match scheme.check_digit(text, utf8) {
            Ok(digit) => assert_eq!(scheme.verify(&[text, &[b'0' + digit]].concat(), utf8), Ok(())),
            Err(fault) => check_report(scheme.report(Err(fault), text, utf8), Err(fault), text),
        }
    }
    // Dropping a space can join ill-formed bytes into a character, so the rest is for text.
    let Ok(string) = str::from_utf8(text) else { return };
    assert_eq!(plain, oracle(string).as_bytes());
    assert_eq!(normalize(&plain), plain);
    let kept = plain.iter().copied().filter(u8::is_ascii_digit).map(char::from);
    assert!(kept.eq(string.chars().filter_map(digit)));
    for scheme in scheme::ALL {
        // The one difference from the normal form: an identifier with letters has no dots.
        let dotted =
            ["isin", "cusip", "figi"].contains(&scheme.name) && string.contains(['.', '．']);
        assert_eq!(scheme.is_valid(text, utf8), scheme.is_valid(&plain, utf8) && !dotted);
    }
}
