//! Which numbers become known, and what the list calls them.

use super::*;

/// The reason of each lesson, and how many numbers are known.
fn learned(dump: &Dump) -> (String, usize) {
    let (lessons, known) = dump.learn();
    let reasons =
        lessons.by_place.iter().map(|(place, lesson)| format!("{place} {}", lesson.reason()));
    (reasons.collect::<Vec<_>>().join("; "), known.numbers.len())
}

#[track_caller]
fn assert_learns(
    kind: Kind,
    values: impl IntoIterator<Item = impl ToString>,
    reason: &str,
    known: usize,
) {
    assert_eq!(learned(&Dump::default().with("t", kind, values)), (format!("t {reason}"), known));
}

#[test]
fn each_scheme_is_named_in_text_and_in_a_number_column_and_passes_once_it_is_replaced() {
    for scheme in Schemes::ALL.iter() {
        let numbers = fakes(scheme.name, 300);
        let printed = numbers.iter().map(|number| format!("{}.00", number.trim_start_matches('0')));
        let dump = Dump::default().text("typed", &numbers).with("number", Kind::Number, printed);
        let list = dump.copy().list();
        let is_named = |line: &String| {
            line.contains(" 300 of 300 ") && (scheme.is_plain() || line.contains(scheme.name))
        };
        assert!(list.len() == 2 && list.iter().all(is_named), "{list:?}");
        let copy =
            dump.copy().replace("typed", scheme.name, 2).update("number", |replacer, _, value| {
                String::from_utf8(
                    replacer
                        .replace_value(value.as_bytes(), request(scheme.name, 2), <[u8]>::to_vec)
                        .unwrap(),
                )
                .unwrap()
            });
        assert_eq!(copy.counts(), "", "{}", scheme.name);
    }
}

#[test]
fn a_few_rows_of_json_are_enough_and_their_timestamps_are_not_taken_along() {
    let people = fakes("se_personnummer", 200);
    let reason = "has se_personnummer in its text";
    assert_learns(
        Kind::Jsonb,
        people[..6].iter().map(|it| format!(r#"{{"pnr": "{it}"}}"#)),
        reason,
        6,
    );
    let among_timestamps = people.iter().enumerate().map(|(n, number)| {
        let times = (b'a'..=b't')
            .map(|key| format!(r#""{}": {}, "#, key as char, 1_901_000_000 + random(6, (n, key))));
        format!(r#"{{{}"pnr": {}}}"#, times.collect::<String>(), &number[2..])
    });
    assert_learns(Kind::Jsonb, among_timestamps, reason, 200);
}

#[test]
fn a_value_is_read_to_its_end() {
    let notes = fakes("gr_amka", 30)
        .into_iter()
        .map(|number| format!("{}AMKA {number}", "words ".repeat(5_000)));
    assert_learns(Kind::Text, notes, "has gr_amka in its text", 30);
}

#[test]
fn numbers_in_prose_are_learned_whatever_word_they_follow() {
    let word = |n: usize| format!("{:x}", hash(n)).replace(|code: char| code.is_ascii_digit(), "z");
    let notes = fakes("us_npi", 50)
        .into_iter()
        .enumerate()
        .map(|(n, number)| format!("{} {number}, order {}", word(n), random(10, n)));
    assert_learns(Kind::Text, notes, "has us_npi in its text", 50);
}

#[test]
fn a_hundred_numbers_are_found_among_a_hundred_thousand_shorter_ones() {
    let values =
        (0..100_000).map(|n| (30_000_000 + n).to_string()).chain(fakes("se_personnummer", 100));
    assert_learns(Kind::Number, values, "has se_personnummer in its text", 100);
}

#[test]
fn mistyped_numbers_are_known_in_a_column_of_numbers() {
    let people = fakes("se_personnummer", 300);
    assert_learns(
        Kind::Text,
        [people[0].clone(), mistype(&people[1])],
        "looks like se_personnummer",
        2,
    );
    let two_fifths =
        people.iter().enumerate().map(|(n, it)| if n % 5 < 2 { it.clone() } else { mistype(it) });
    assert_learns(Kind::Text, two_fifths, "looks like se_personnummer", 300);
    let with_others = people.iter().map(String::as_str).chain([
        "n/a",
        "0000000000",
        "2030-01-31",
        "41111122****1111",
    ]);
    assert_learns(Kind::Text, with_others, "looks like se_personnummer", 300);
}

#[test]
fn neither_order_nor_repeats_hide_a_column() {
    let late =
        (0..5_000).map(|n| (7_000_000_000u64 + n).to_string()).chain(fakes("us_npi", 15_000));
    assert_learns(Kind::Text, late, "looks like us_npi", 20_000);
    let repeated = vec!["9999999999999".to_owned(); 20_000].into_iter().chain(fakes("za_id", 10));
    assert_learns(Kind::Text, repeated, "looks like card or za_id", 11);
}

#[test]
fn a_column_of_several_identifiers_names_them_all() {
    let values =
        [fakes("se_personnummer", 300), fakes("se_orgnr", 200), fakes("card", 100)].concat();
    assert_learns(Kind::Text, values, "looks like se_personnummer or se_orgnr or card", 600);
}

#[test]
fn vat_numbers_are_learned_at_their_position() {
    let swedish = fakes("se_orgnr", 4).into_iter().map(|number| format!("SE{number}01"));
    assert_learns(Kind::Text, swedish, "is built from known numbers, which look like se_orgnr", 4);
    let key = |siren: &str| (12 + 3 * (siren.parse::<u64>().unwrap() % 97)) % 97;
    let french = fakes("fr_siren", 500)
        .into_iter()
        .map(|siren| format!("FR {:02} {siren}", key(&siren)).replace(' ', ""));
    assert_learns(
        Kind::Text,
        french,
        "is built from known numbers, which look like ca_sin or fr_siren or il_id",
        500,
    );
}

#[test]
fn plain_numbers_are_learned_and_get_no_schemes_name() {
    for digits in [7, 8, 10, 11] {
        let accounts = (0..200).map(|n| append(random(digits - 1, n)));
        assert_learns(Kind::Text, accounts, "looks like plain Luhn numbers", 200);
    }
}

#[test]
fn a_check_makes_a_column_known_and_names_its_scheme() {
    let checked = |check: &str, values: &[String]| {
        learned(
            &Dump::default()
                .text("t", values)
                .change("t", |place| place.checks = format!("CHECK ({check})")),
        )
    };
    let sirens = fakes("fr_siren", 9);
    let named = "t looks like fr_siren, as its CHECK says".to_owned();
    assert_eq!(checked("luhn_valid(n, 'fr_siren'::text)", &sirens), (named.clone(), 9));
    let all_wrong: Vec<_> = sirens.iter().map(|number| mistype(number)).collect();
    assert_eq!(checked("luhn_valid(n, 'fr_siren'::text)) NOT VALID", &all_wrong), (named, 9));
    assert_eq!(
        checked("luhn_valid(n)", &[append(1234), append(77)]),
        ("t looks like plain Luhn numbers".to_owned(), 2)
    );
    assert_eq!(checked("luhn_valid(n)", &fakes("card", 3)), ("t looks like card".to_owned(), 3));
}

#[test]
fn one_card_is_known_in_any_type() {
    let hex: String =
        b"\xff visa 4242424242424242".iter().map(|byte| format!("{byte:02x}")).collect();
    for (kind, value) in [
        (Kind::Text, "card 4242 4242\n> 4242 4242"),
        (Kind::Json, r#"{"paid": 4.242424242424242E15}"#),
        (Kind::Bytea, &format!(r"\x{hex}")),
        (Kind::Text, &format!(r#"(a row,"\\x{hex}")"#)),
        (Kind::SearchVector, "'4242':2,3,4,5 'paid':1"),
    ] {
        assert_learns(kind, [value, "7", "8"], "has cards in its text", 1);
    }
}

#[test]
fn keys_amounts_times_and_hashes_are_not_learned() {
    let lines = (0..20_000).map(|n| {
        format!(
            "2030-01-01 12:{:02}:07 call +4670{} from 10.{}.{}.7 took {} ns",
            n % 60,
            1_000_000 + n * 13,
            n % 256,
            n / 256,
            random(9, n)
        )
    });
    assert_eq!(
        learned(&with_harmless(Dump::default(), 20_000).text("lines", lines)),
        (String::new(), 0)
    );
}

#[test]
fn ranges_of_dates_are_not_learned() {
    let day = |n: u32| (2030 + n / 336, 1 + n / 28 % 12, 1 + n % 28);
    type Date = (u32, u32, u32);
    let spellings: [fn(Date) -> String; 4] = [
        |(y, m, d)| format!("{y}{m:02}{d:02}"),
        |(y, m, d)| format!("{:02}{m:02}{d:02}", y % 100),
        |(y, m, d)| format!("{y}-{m:02}-{d:02}"),
        |(y, m, d)| format!("{d:02}.{m:02}.{y}"),
    ];
    for (spell, days) in
        spellings.into_iter().flat_map(|spell| (0..10).map(move |days| (spell, days)))
    {
        for dash in ["-", " - ", "/"] {
            let stays: Vec<_> = (0..900)
                .map(|n| format!("stay {}{dash}{}", spell(day(n)), spell(day(n + days))))
                .collect();
            assert_eq!(
                learned(&Dump::default().text("t", &stays)),
                (String::new(), 0),
                "{}",
                stays[0]
            );
        }
    }
}
