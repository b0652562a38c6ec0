use luhn_core::charset::utf8;
use luhn_core::scheme::Scheme;
use luhn_core::{Report, checksum};

fn assert_hint(Report { valid, hint, .. }: Report, expected: Option<&str>, text: &str) {
    assert!(!valid, "{text}");
    assert_eq!(hint.is_some(), expected.is_some(), "{text}: {hint:?}");
    assert!(hint.unwrap_or("").contains(expected.unwrap_or("")), "{text}: {hint:?}");
}

#[test]
fn hints_name_the_cause() {
    for (text, expected) in [
        ("4242 4242", Some("luhn_normalize")),
        ("8.96529E+19", Some("spreadsheet")),
        (" 4,24242e15 ", Some("spreadsheet")),
        ("4E+15", Some("spreadsheet")),
        ("12344.0", Some("floating-point")),
        ("12344,00", Some("floating-point")),
        ("12344.5", None),
        ("4242E4242", None),
        ("-26", None),
        ("E.", None),
        ("4242424242424240", Some("15 digits")),
        ("8946000000000010000", Some("15 digits")),
        ("424242424242420", None),
        ("4242424242424243", None),
        ("'4242", Some("text marker")),
        (" =\"0042\"", Some("text marker")),
        ("'tis", None),
        ("=42", None),
        ("************4242", Some("masked")),
        ("4242-XXXX-XXXX-4242", Some("masked")),
        ("Visa •••• 4242", Some("masked")),
        ("42xx42", Some("masked")),
        ("4242 4242 .... 4242", Some("masked")),
        ("4242 - - - 4242", Some("masked")),
        ("4242…4242", Some("masked")),
        ("Visa ...4242", Some("masked")),
        ("4242--4242", Some("luhn_normalize")),
        ("---", None),
        ("42x242", None),
        ("Exxon 42", None),
    ] {
        let bytes = text.as_bytes();
        assert_hint(Report::new(checksum::verify(bytes), bytes, utf8), expected, text);
    }
}

#[test]
fn a_scheme_adds_what_it_knows() {
    for (name, text, expected) in [
        ("fr_siren", "12 345 674", Some("leading zeros")),
        ("fr_siren", "12 345 675", None),
        ("gr_amka", "1013099997", Some("leading zeros")),
        ("card", "4242 4242", None),
        ("card", "4242 4242 4242 4240", Some("15 digits")),
        ("imei", "35209900176148", Some("no check digit")),
        ("imei", "35/209900/176148/01", Some("no check digit")),
        ("imei", "12345678901237", Some("leading zero")),
        ("imei", "35209900123452", Some("use luhn_append()")),
        ("imei", "3520990017614", None),
        ("fr_siret", "732 829 320", Some("SIREN")),
        ("fr_siret", "32517500016", Some("leading zeros")),
        ("us_npi", "80840 1234567893", Some("80840")),
        ("iccid", "8986 00c7 2215 4000 1234", Some("hexadecimal")),
        ("iccid", "898600F7221540001234", Some("hexadecimal")),
        ("iccid", "898600G7221540001234", None),
        ("iccid", "89860007221540001FFF", None),
        ("iccid", "894900000000004321", Some("without their check digit")),
        ("iccid", "8946000000000010000", Some("15 digits")),
        ("se_orgnr", "se 559912-0002 01", Some("VAT")),
        ("se_orgnr", "SE5599120002", None),
        ("us_npi", "80841 1234567893", None),
    ] {
        assert_hint(
            Scheme::named(name.as_bytes()).unwrap().explain(text.as_bytes(), utf8),
            expected,
            text,
        );
    }
}
