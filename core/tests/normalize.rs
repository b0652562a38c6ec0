#[path = "properties/check_any_bytes.rs"]
mod properties;

use properties::normalize;

#[test]
fn the_properties_hold_on_random_text() {
    let mut rng = fastrand::Rng::with_seed(1);
    let noise: Vec<char> =
        " -.+xE,\t\u{a0}\u{2013}\u{200b}\u{ff0e}\u{ff17}\u{660}é😀".chars().collect();
    for _ in 0..50_000 {
        let share = rng.u8(..);
        let character = |_| {
            if rng.u8(..) < share / 2 {
                rng.choice(&noise).copied().unwrap()
            } else {
                rng.digit(10)
            }
        };
        let text: String = (0..share % 24).map(character).collect();
        properties::check(text.as_bytes());
    }
}

#[test]
fn the_properties_hold_on_each_example_and_its_typos() {
    let mut rng = fastrand::Rng::with_seed(3);
    let noise: Vec<char> = "0169 -.+/FfITux*'\u{a0}\u{ff17}é".chars().collect();
    for scheme in luhn_core::scheme::ALL {
        for edits in (0..4).cycle().take(3_000) {
            let mut codes: Vec<char> = scheme.example.chars().collect();
            for _ in 0..edits {
                let at = rng.usize(..codes.len());
                codes.splice(
                    at..at + rng.usize(..2),
                    rng.choice(&noise).copied().filter(|_| rng.u8(..4) > 0),
                );
            }
            properties::check(codes.iter().collect::<String>().as_bytes());
        }
    }
}

#[test]
fn the_properties_hold_on_ill_formed_bytes() {
    let mut rng = fastrand::Rng::with_seed(2);
    for length in (0..20).cycle().take(20_000) {
        let bytes = (0..length).map(|_| *rng.choice(b"12 -.\xc2\xa0\xe2\x80\xf0\xff").unwrap());
        properties::check(&bytes.collect::<Vec<_>>());
    }
}

#[test]
fn only_the_listed_characters_change() {
    for code in '\0'..=char::MAX {
        let text = format!("1{code}2");
        assert_eq!(normalize(text.as_bytes()), properties::oracle(&text).as_bytes(), "{code:?}");
    }
}

#[test]
fn the_properties_hold_on_each_example_with_each_short_gap() {
    let marks = ["", "-", ".", " ", "\u{2013}", "\u{ff0e}"];
    for scheme in luhn_core::scheme::ALL {
        for (at, choice) in
            (0..scheme.example.len()).flat_map(|at| (0..216).map(move |it| (at, it)))
        {
            let gap = [choice % 6, choice / 6 % 6, choice / 36].map(|mark| marks[mark]).concat();
            let (front, back) = scheme.example.split_at(at);
            properties::check(format!("{front}{gap}{back}").as_bytes());
        }
    }
}

#[test]
fn a_long_gap_is_kept_or_dropped_whole() {
    // Quadratic look-ahead would never finish these.
    assert_eq!(normalize(format!("1-{}2", " ".repeat(800_000)).as_bytes()), b"12");
    for text in ["1@2", "1@x", "US@1"].map(|text| text.replace('@', &"--".repeat(400_000))) {
        assert_eq!(normalize(text.as_bytes()), text.as_bytes());
        for scheme in luhn_core::scheme::ALL {
            assert!(!scheme.explain(text.as_bytes(), luhn_core::charset::utf8).valid);
        }
    }
}
