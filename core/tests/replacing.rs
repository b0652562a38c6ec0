//! `replacement_in`. The numbers here are random, invented or published for testing.

#[path = "properties/check_replacing.rs"]
mod properties;

use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;
use luhn_core::cards::Thorough;
use luhn_core::replace::{Replacer, Request};
use luhn_core::scheme::Schemes;

struct Session(Replacer, Request);

impl Session {
    fn knowing(scheme: &str, keep_first: usize, numbers: &[&str]) -> Self {
        let scheme = Schemes::named(scheme.as_bytes()).unwrap();
        let mut replacer = Replacer::new([1; 32], Thorough::UTF8, || {});
        numbers.iter().for_each(|it| replacer.learn(it.as_bytes(), Schemes::of(scheme)).unwrap());
        Self(replacer, Request { scheme, keep_first })
    }

    fn whole(&mut self, value: &str) -> String {
        String::from_utf8(self.0.replace(value.as_bytes(), self.1, <[u8]>::to_vec).unwrap())
            .unwrap()
    }

    fn text(&mut self, text: &str) -> String {
        let new = self.0.replace_in(text.as_bytes(), self.1).unwrap();
        new.map_or(text.to_owned(), |new| String::from_utf8(new).unwrap())
    }

    fn json(&mut self, text: &str) -> String {
        let new = self.0.replace_in_json(text.as_bytes(), self.1).unwrap();
        new.map_or(text.to_owned(), |new| String::from_utf8(new).unwrap())
    }
}

/// The pattern with these digits for its stars.
fn filled(pattern: &str, digits: &str) -> String {
    let mut digits = digits.chars().cycle();
    pattern.chars().map(|code| if code == '*' { digits.next().unwrap() } else { code }).collect()
}

#[test]
fn random_texts_agree_with_the_oracle() {
    let mut rng = Rng::with_seed(1);
    let mut replaced = 0;
    for _ in 0..10_000 {
        let text: String =
            (0..rng.usize(1..14)).map(|_| rng.choice(properties::PIECES).unwrap()).collect();
        replaced += properties::check(text.as_bytes());
        properties::check(&text.as_bytes()[rng.usize(..text.len())..]);
        properties::check_json(format!(r#"[732829320, "{text}", -732829320.0]"#).as_bytes());
    }
    assert!(replaced > 2_000, "{replaced}");
}

#[test]
fn a_known_number_is_replaced_however_it_is_written() {
    let mut session = Session::knowing("se_personnummer", 0, &["8901263387"]);
    let stand_in = session.whole("8901263387");
    for pattern in [
        "?q=%22**********%22",
        "is=20**********",
        "pnr=19**********",
        "******+**** ******/**** ******_****",
        "******-****-1.pdf",
        "19**-**-**-****",
        "ref-**********-7",
        "000**********, **********.0",
        "******\u{a0}**** \\u003e******&#45;****",
    ] {
        assert_eq!(session.text(&filled(pattern, "8901263387")), filled(pattern, &stand_in));
    }
}

#[test]
fn what_only_passes_a_check_digit_stays() {
    let mut rng = Rng::with_seed(2);
    for scheme in Schemes::ALL.iter() {
        let mut session = Session::knowing(scheme.name, 0, &[]);
        for _ in 0..500 {
            let (day, n) = (rng.u32(10..29), rng.u64(100_000_000..1_000_000_000));
            let document = format!(
                r#"{{"at": 1900{n}, "ref": "9{n}{day}0000", "amount": {n}.{n}, "stay": "2030-01-{day} - 2030-02-{day}",
                     "days": "203001{day}-203002{day}", "id": "{:032x}", "sum": "{} {} {},50"}}"#,
                rng.u128(..),
                n / 1_000_000,
                100 + n % 900,
                100 + day
            );
            assert_eq!(session.json(&document), document, "{}", scheme.name);
        }
    }
}

#[test]
fn a_known_number_stays_where_it_is_a_part_of_something_else() {
    let mut session = Session::knowing("plain", 0, &["732829320", "20300109"]);
    for text in [
        "0.732829320 732829320.50 7328293.20",
        "10.732.829.320",
        "9f732829320bd51a7c3e",
        "2030-01-09, 20300109-1234",
        "1732829320",
    ] {
        assert_eq!(session.text(text), text);
    }
    assert_ne!(session.text("invoice 20300109"), "invoice 20300109");
}

#[test]
fn an_unknown_number_is_replaced_only_in_its_usual_groups() {
    let mut session = Session::knowing("se_personnummer", 8, &[]);
    assert_eq!(session.text("8901029903 8901-029903"), "8901029903 8901-029903");
    let replaced = session.text("born 890102-9903");
    assert_eq!(replaced, filled("born ******-****", &session.whole("8901029903")));
    assert_eq!(session.text(&replaced), replaced);
}

#[test]
fn a_number_that_has_lost_its_zeros_still_joins() {
    for (scheme, keep_first, number) in
        [("gr_amka", 6, "01013099997"), ("imei", 0, "012345678901237")]
    {
        let mut session = Session::knowing(scheme, keep_first, &[number]);
        let replaced = session.json(&format!(r#"{{"n": {}, "s": "{number}"}}"#, &number[1..]));
        let stand_in = session.whole(number);
        let expected =
            format!(r#"{{"n": {}, "s": "{stand_in}"}}"#, stand_in.trim_start_matches('0'));
        assert_eq!(replaced, expected);
    }
}

#[test]
fn a_number_with_an_exponent_is_replaced_in_json() {
    let mut session = Session::knowing("card", 6, &[]);
    let replaced = session.json("[4.242424242424242E15, 4.2424242424242425e15]");
    assert_eq!(replaced, format!("[{}, 4.2424242424242425e15]", session.whole("4242424242424242")));
}

#[test]
fn a_mistyped_number_gets_the_stand_in_of_its_column() {
    let mut session = Session::knowing("se_personnummer", 0, &["8901029904"]);
    let in_text = session.text("tried 890102 9904");
    assert_eq!(in_text, filled("tried ****** ****", &session.whole("8901029904")));
    let spelled = session.whole("890102-9904");
    assert_eq!(session.text("tried 890102-9904"), format!("tried {spelled}"));
}

#[test]
fn a_number_of_another_scheme_is_left_to_that_call() {
    let mut session = Session::knowing("fr_siret", 0, &[]);
    let siret = filled("*** *** *** *****", &session.whole("73282932000074"));
    session.1.scheme = Schemes::named(b"fr_siren").unwrap();
    // As if that stand-in started with somebody's real SIREN.
    session.whole(&siret[..11]);
    for name in ["fr_siren", "card"] {
        session.1.scheme = Schemes::named(name.as_bytes()).unwrap();
        let text = format!("732 829 320 00074, {siret}");
        assert_eq!(session.text(&text), text);
    }
}

#[test]
fn a_known_siret_is_not_taken_apart_by_the_call_for_its_siren() {
    let mut session = Session::knowing("fr_siren", 0, &["732829320"]);
    session.0.learn(b"73282932000074", Schemes::of(Schemes::named(b"fr_siret").unwrap())).unwrap();
    assert_eq!(session.text("732 829 320 00074"), "732 829 320 00074");
}

#[test]
fn a_long_text_takes_linear_time_and_can_be_stopped() {
    static POLLS: AtomicUsize = AtomicUsize::new(0);
    let poll = || _ = POLLS.fetch_add(1, Ordering::Relaxed);
    let request = Request { scheme: Schemes::named(b"card").unwrap(), keep_first: 6 };
    for unit in ["4242 ", "4242424242424242, ", "1%20", "%", "\u{a0}", "x"] {
        // A quadratic search would never finish these.
        let text = format!("1{} 4111111111111111", unit.repeat((1 << 20) / unit.len()));
        POLLS.store(0, Ordering::Relaxed);
        let new = Replacer::new([1; 32], Thorough::UTF8, poll).replace_in(text.as_bytes(), request);
        assert_eq!(new.unwrap().unwrap().len(), text.len(), "{unit}");
        assert!(POLLS.load(Ordering::Relaxed) >= 15, "{unit}");
    }
}
