//! Which places of a copy are listed.

use super::*;

const SWEDISH: &str = "se_personnummer";

fn people() -> Dump {
    Dump::default().text("people", fakes(SWEDISH, 4_000))
}

/// The first of those people has 198901263387.
fn listed_beside_people(dump: impl FnOnce(Dump) -> Dump) -> String {
    dump(people()).copy().replace("people", SWEDISH, 0).counts()
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

#[test]
fn one_known_number_is_found_however_it_is_written() {
    let others = (0..2_000).map(|n| format!("order {}", random(8, n)));
    for note in [
        "?q=%228901263387%22",
        "pnr=20890126-3387",
        "890126+3387",
        "890126/3387",
        "890126_3387",
        "890126:3387",
        "89 01 26 - 33 87",
        "890126-3387-1.pdf",
        "INV0077198901263387004",
        "0.8901263387",
        "８９０１２６３３８７",
        "8901%3263387",
        r"C:\u8901263387",
        &format!(r#"("\\x{}")"#, hex(b"\x008901263387")),
    ] {
        assert_eq!(
            listed_beside_people(|it| it.text("notes", others.clone().chain([note.to_owned()]))),
            "notes 1",
            "{note}"
        );
    }
}

#[test]
fn it_is_found_in_every_type_and_in_the_schema() {
    let keys = (0..5_000).map(|n| random(10, n).to_string());
    let dump = |dump: Dump| {
        dump.with(
            "a_bigint",
            Kind::Number,
            keys.chain(["8901263387", "8906138758"].map(str::to_owned)),
        )
        .with("a_bytea", Kind::Bytea, [format!(r"\x{}", hex(b"\xe3198901263387\xff"))])
        .with("a_json", Kind::Json, [r#"["\uff18\uff19\u003012\u00363387"]"#])
        .with("a_uuid", Kind::Fixed, ["00000000-0000-4000-8000-198901263387"])
        .with("a_vector", Kind::SearchVector, ["'-3387':3 '890126':2 'born':1"])
        .object("VIEW", "v", &format!(r"SELECT '\x{}'::bytea", hex(b"8901263387")))
        .object("SEQUENCE SET", "s", "SELECT pg_catalog.setval('public.s', 198901263387, true);")
        .object("TABLE", "of_8901263387", "CREATE TABLE public.of_8901263387 ();")
    };
    let expected = "a_bigint 2, a_bytea 1, a_json 1, a_uuid 1, a_vector 1, sequence set s 1, table of_XXXXX 1, view v 1";
    assert_eq!(listed_beside_people(dump), expected);
}

#[test]
fn matches_by_chance_in_columns_of_their_own_type_do_not_stop_it() {
    let dense = Dump::default()
        .text("people", fakes(SWEDISH, 150_000))
        .text("firms", fakes("fr_siren", 150_000));
    let copy = with_harmless(dense, 50_000)
        .copy()
        .replace("people", SWEDISH, 0)
        .replace("firms", "fr_siren", 0);
    assert_eq!(copy.counts(), "");
}

#[test]
fn a_line_says_what_chance_would_give_and_where_to_look() {
    let firms = fakes("fr_siren", 200_000);
    let notes = (0..50_000).map(|n| format!("took {} ns", random(9, n)));
    let [line] = &Dump::default()
        .text("firms", firms)
        .text("notes", notes)
        .copy()
        .replace("firms", "fr_siren", 0)
        .list()[..]
    else {
        panic!()
    };
    // 200,000 of 900 million numbers are known, so 11 matches are to be expected.
    assert!(
        line.starts_with("notes has known numbers: ")
            && line.ends_with(r#" of 50,000 values, 11 by chance, after "took", known from firms"#),
        "{line}"
    );
}

#[test]
fn invoice_numbers_do_not_list_the_dates_that_are_kept() {
    let days =
        || (1..=12).flat_map(|month| (1..=28).map(move |day| format!("1985{month:02}{day:02}")));
    let invoices = days().filter(|day| luhn_core::checksum::verify(day.as_bytes()).is_ok());
    for gap in ["", "-", " "] {
        let people = days()
            .map(|day| format!("19{}", append(format!("{}123", &day[2..]))))
            .map(|it| format!("{}{gap}{}", &it[..8], &it[8..]));
        let dump = Dump::default().text("invoices", invoices.clone()).text("people", people);
        assert_eq!(
            dump.copy().replace("invoices", "plain", 0).replace_in("people", SWEDISH, 8).counts(),
            "",
            "{gap:?}"
        );
    }
}

#[test]
fn numbers_that_are_issued_in_order_do_not_list_the_keys_and_dates_among_them() {
    let dump = Dump::default()
        .text("invoices", (2_030_000..2_030_300).map(append))
        .with(
            "day",
            Kind::Fixed,
            (0..336).map(|n| format!("2030-{:02}-{:02}", 1 + n / 28, 1 + n % 28)),
        )
        .with("id", Kind::Number, 20_300_000..20_303_000);
    assert_eq!(dump.copy().replace("invoices", "plain", 0).counts(), "");
}

#[test]
fn a_column_that_is_built_from_known_numbers_is_listed_as_such() {
    let imeis = fakes("imei", 150);
    let dump = Dump::default()
        .text("imei", &imeis)
        .with("short", Kind::Number, imeis.iter().map(|it| &it[..14]))
        .text("with_version", imeis.iter().map(|it| format!("{}07", &it[..14])));
    let list = dump.copy().replace("imei", "imei", 8).list();
    assert_eq!(
        list[0],
        "short is built from known numbers: 150 of 150 values, 0 by chance, known from imei"
    );
    assert!(
        list[1].starts_with("with_version ") && list[1].contains(": 150 of 150 values"),
        "{list:?}"
    );
    let cut = |replacer: &mut Replacer, nth: usize, _: &str| {
        replacement(replacer, &imeis[nth], "imei", 8)[..14].to_owned()
    };
    assert_eq!(
        dump.copy()
            .replace("imei", "imei", 8)
            .update("short", cut)
            .update("with_version", cut)
            .counts(),
        ""
    );
}

#[test]
fn one_forgotten_row_is_listed_however_dense_its_column_is() {
    let sirens = fakes("fr_siren", 100_000);
    let dump = Dump::default()
        .with("siren", Kind::Number, &sirens)
        .text("vat", sirens.iter().map(|it| format!("FR00{it}")));
    let all_but_one = |replacer: &mut Replacer, nth: usize, value: &str| {
        let (front, siren) = value.split_at(value.len() - 9);
        if nth == 7 {
            value.to_owned()
        } else {
            format!("{front}{}", replacement(replacer, siren, "fr_siren", 0))
        }
    };
    assert_eq!(
        dump.copy().update("siren", all_but_one).update("vat", all_but_one).counts(),
        "siren 1, vat 1"
    );
}

#[test]
fn a_short_number_under_a_check_may_not_stay_in_its_column() {
    let dump = Dump::default()
        .text("t", (1_000..1_020).map(append))
        .change("t", |it| it.checks = "luhn_valid(n)".to_owned());
    let dump = dump.with("id", Kind::Number, 10_000..10_200);
    assert_eq!(dump.copy().counts(), "t 20");
    assert_eq!(dump.copy().replace("t", "plain", 0).counts(), "");
}

#[test]
fn a_mistyped_number_may_not_stay() {
    let cards: Vec<_> = fakes("card", 200)
        .iter()
        .enumerate()
        .map(|(n, it)| if n < 5 { mistype(it) } else { it.clone() })
        .collect();
    let dump =
        Dump::default().text("notes", [format!("tried {}", cards[0])]).text("wallet", &cards);
    let only_valid = |replacer: &mut Replacer, nth: usize, value: &str| {
        if nth < 5 { value.to_owned() } else { replacement(replacer, value, "card", 0) }
    };
    assert_eq!(dump.copy().update("wallet", only_valid).counts(), "notes 1, wallet 5");
    assert_eq!(
        dump.copy().replace("wallet", "card", 0).replace_in("notes", "card", 0).counts(),
        ""
    );
}

#[test]
fn a_column_of_two_identifiers_needs_both_replaced() {
    let dump = Dump::default().text("t", [fakes("fr_siret", 300), fakes("fr_siren", 100)].concat());
    let only = |scheme: &'static str, length: usize| {
        move |replacer: &mut Replacer, _, value: &str| {
            if value.len() == length {
                replacement(replacer, value, scheme, 0)
            } else {
                value.to_owned()
            }
        }
    };
    assert_eq!(dump.copy().update("t", only("fr_siret", 14)).counts(), "t 100");
    assert_eq!(
        dump.copy().update("t", only("fr_siret", 14)).update("t", only("fr_siren", 9)).counts(),
        ""
    );
}

#[test]
fn a_card_of_the_thorough_rule_is_not_lost_by_a_change_beside_it() {
    for note in [
        "/pay?c=my%204242424242424242",
        "card 5555 5555\n> 5555 4444",
        "57114242424242424242D27051010000000000",
    ] {
        let dump = Dump::default().text("t", [note]);
        assert_eq!(
            dump.copy().update("t", |_, _, value| format!("Re: {value}")).counts(),
            "t 1",
            "{note}"
        );
        assert_eq!(dump.copy().replace_in("t", "card", 0).counts(), "", "{note}");
    }
}

#[test]
fn a_stand_in_that_is_somebodys_number_may_appear_as_often_as_the_number_that_it_replaces() {
    let cards = fakes("card", 200);
    let copy = || {
        let mut copy = Dump::default().text("wallet", &cards).copy();
        let [real, new] = [1, 0].map(|nth| format!("card {}", cards[nth]));
        copy.replacer.restore(real.as_bytes(), new.as_bytes()).unwrap().unwrap();
        copy
    };
    assert_eq!(copy().replace("wallet", "card", 0).counts(), "");
    let but_the_first = |replacer: &mut Replacer, nth: usize, value: &str| {
        if nth == 0 { value.to_owned() } else { replacement(replacer, value, "card", 0) }
    };
    assert_eq!(copy().update("wallet", but_the_first).counts(), "wallet 1");
    // A match inside other digits comes first, and does not use the stand-in's turn.
    let mut copy = copy().replace("wallet", "card", 0);
    let others = (0..100_000)
        .map(|n| format!("7{}{:05}", &cards[0][..11], n))
        .filter(|it| !it.ends_with(&cards[0]));
    copy.result
        .rows
        .get_mut("wallet")
        .unwrap()
        .splice(..0, others.chain([format!("7{}", cards[0])]));
    assert_eq!(copy.counts(), "");
}

#[test]
fn where_every_number_is_somebodys_a_forgotten_column_is_still_listed() {
    let people: Vec<_> =
        (1..=999).map(|serial| format!("19{}", append(format!("850312{serial:03}")))).collect();
    let dump = Dump::default()
        .text("people", &people)
        .text("visits", people[..100].iter().map(|it| &it[2..]));
    // No check can tell the same 999 numbers in another order from a forgotten column.
    assert!(dump.copy().replace("people", SWEDISH, 8).counts().starts_with("people 999, visits "));
    assert!(
        dump.copy().replace("people", SWEDISH, 8).keep("people").counts().starts_with("visits ")
    );
    assert_eq!(
        dump.copy()
            .replace("people", SWEDISH, 8)
            .keep("people")
            .replace("visits", SWEDISH, 8)
            .counts(),
        ""
    );
}

#[test]
fn the_numbers_of_a_kept_place_are_not_known() {
    let references: Vec<_> = (0..100).map(|n| append(random(10, n))).collect();
    let dump = Dump::default()
        .text("orders", &references)
        .text("notes", [format!("about {}", references[0]), "1".into(), "2".into()]);
    assert_eq!(dump.copy().counts(), "notes 1, orders 100");
    assert_eq!(dump.copy().keep("orders").counts(), "");
    assert_eq!(dump.copy().keep("notes").counts(), "orders 100");
}

#[test]
fn numbers_of_the_users_own_making_pass() {
    let dump = Dump::default().text("wallet", fakes("card", 200));
    assert_eq!(
        dump.copy().update("wallet", |_, nth, _| append(400_000_000_000_000 + nth)).counts(),
        ""
    );
}

#[test]
fn updates_that_would_break_joins_or_validity_stop_it() {
    let dump = Dump::default().text("calls", fakes("imei", 200)).text("phones", fakes("imei", 200));
    let phones = || dump.copy().replace("phones", "imei", 0);
    let twice = phones().replace("calls", "imei", 0).replace("calls", "imei", 0);
    assert_eq!(twice.list(), ["calls was replaced twice; each column needs exactly one line"]);
    assert!(
        phones().replace("calls", "card", 0).list()[0]
            .contains("replaced both as card and as imei")
    );
    let wrong = dump.copy().replace("phones", "us_npi", 0).replace("calls", "us_npi", 0);
    assert_eq!(
        wrong.list(),
        ["calls looks like imei, and the scheme us_npi makes its numbers invalid"]
    );
}

#[test]
fn a_few_numbers_that_two_schemes_share_do_not_stop_it() {
    let all = fakes("fr_siren", 595);
    let dump = Dump::default().text("siren", &all[..300]).text("id", &all[295..]);
    assert_eq!(dump.copy().replace("siren", "fr_siren", 0).replace("id", "il_id", 0).counts(), "");
}

#[test]
fn round_amounts_do_not_match_the_first_number_of_a_series() {
    let dump = Dump::default().text("cards", (0..200).map(|n| append(400_000_000_000_000u64 + n)));
    let dump = dump.with(
        "amount",
        Kind::Number,
        (0..500).map(|n| format!("{}.{:02}00000000000000", n / 100, n % 100)),
    );
    assert_eq!(dump.copy().replace("cards", "card", 0).counts(), "");
}
