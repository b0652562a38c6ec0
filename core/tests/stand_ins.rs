//! `replacement`, for each scheme in the list. The numbers here are random, invented or published for testing.

use std::collections::{HashMap, HashSet};

use luhn_core::cards::Thorough;
use luhn_core::charset::utf8;
use luhn_core::checksum;
use luhn_core::replace::{Damaged, Refusal, Replacer, Request};
use luhn_core::scheme::{PLAIN, Scheme, Schemes};

fn replacer(seed: u8) -> Replacer {
    Replacer::new([seed; 32], Thorough::UTF8, || {})
}

fn named(name: &str) -> &'static Scheme {
    Schemes::named(name.as_bytes()).unwrap()
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8(bytes.to_vec()).unwrap()
}

fn replace(
    replacer: &mut Replacer,
    value: &str,
    scheme: &'static Scheme,
    keep_first: usize,
) -> Result<String, Refusal> {
    replacer.replace(value.as_bytes(), Request { scheme, keep_first }, text)
}

fn append(payload: &str, scheme: &Scheme) -> String {
    format!("{payload}{}", scheme.check_digit(payload.as_bytes(), utf8).unwrap())
}

/// All the Swedish numbers of one date.
fn one_date() -> impl Iterator<Item = String> {
    (1..=999).map(|serial| append(&format!("19850312{serial:03}"), named("se_personnummer")))
}

#[test]
fn each_scheme_gets_valid_and_distinct_numbers_that_a_number_column_can_hold() {
    for (scheme, kept) in Schemes::ALL.iter().flat_map(|scheme| [(scheme, 0), (scheme, 4)]) {
        let (mut replacer, mut seen, mut same) = (replacer(1), HashSet::new(), 0);
        for old in (1..=500).map(|n| text(scheme.fake(n, 0).unwrap().as_bytes())) {
            let new = replace(&mut replacer, &old, scheme, kept).unwrap();
            assert_eq!(
                scheme.canonical(new.as_bytes(), None, utf8).unwrap().as_bytes(),
                new.as_bytes()
            );
            assert!(new.len() == old.len() && new.starts_with(&old[..kept]), "{old} {new}");
            assert!(scheme.is_valid_value(new.parse().unwrap()), "{new}");
            assert_eq!(replace(&mut replacer, &format!(" {old}"), scheme, kept).unwrap(), new);
            let printed = format!("{}.00", old.trim_start_matches('0'));
            let of_value = replacer.replace_value(
                printed.as_bytes(),
                Request { scheme, keep_first: kept },
                text,
            );
            assert_eq!(of_value.unwrap(), new);
            same += usize::from(new == old);
            assert!(seen.insert(new));
        }
        assert!(same < 3, "{}", scheme.name);
    }
}

#[test]
fn a_full_group_has_room_and_an_overfull_one_is_refused() {
    let (mut first, swedish) = (replacer(1), named("se_personnummer"));
    let all: HashSet<_> =
        one_date().map(|old| replace(&mut first, &old, swedish, 8).unwrap()).collect();
    assert_eq!(all, one_date().collect());

    // As if a number of another date had been drawn with a smaller keep_first.
    let mut second = replacer(1);
    let taken = format!("se_personnummer {}", &one_date().next().unwrap()[2..]);
    second.restore(b"se_personnummer 8901029903", taken.as_bytes()).unwrap().unwrap();
    let outcomes: Vec<_> =
        one_date().map(|old| replace(&mut second, &old, swedish, 8).err()).collect();
    assert_eq!(outcomes.iter().flatten().collect::<Vec<_>>(), [&Refusal::NoneLeft]);
}

#[test]
fn real_numbers_turn_up_among_the_stand_ins_as_often_as_any_others() {
    let (mut times, mut same) = (HashMap::<String, usize>::new(), 0);
    for seed in 0..100 {
        let mut replacer = replacer(seed);
        for old in one_date().step_by(3) {
            let new = replace(&mut replacer, &old, named("se_personnummer"), 8).unwrap();
            same += usize::from(new == old);
            *times.entry(new).or_default() += 1;
        }
    }
    // Each number is expected 33 times, and each real one as its own stand-in 0.1 times.
    assert!(one_date().all(|number| (13..58).contains(&times[&number])));
    let of_real: usize = one_date().step_by(3).map(|number| times[&number]).sum();
    assert!((32.5..34.2).contains(&(of_real as f64 / 333.0)), "{of_real}");
    assert!((12..=58).contains(&same), "{same}");
}

#[test]
fn a_drawn_swedish_date_is_an_ordinary_one_that_exists_in_every_century() {
    let (mut replacer, swedish) = (replacer(1), named("se_personnummer"));
    for n in 1..=150_000 {
        let new =
            replace(&mut replacer, &text(&swedish.fake(n, 1).unwrap().as_bytes()[2..]), swedish, 0)
                .unwrap();
        assert!(!new.starts_with("000229") && &new[4..6] <= "31", "{new}");
    }
}

#[test]
fn invalid_values_stay_invalid_and_distinct_and_never_come_back() {
    let others = ["4242424242424243", "4242 4242 4242 4243", &"x".repeat(5000)].map(str::to_owned);
    let values =
        (1..=2000).map(|n| n.to_string()).chain(('A'..='\u{12c}').map(String::from)).chain(others);
    for scheme in Schemes::ALL.iter().filter(|scheme| !scheme.is_plain()) {
        let (mut replacer, mut seen) = (replacer(1), HashSet::new());
        for old in values.clone().filter(|old| !scheme.is_valid(old.as_bytes(), utf8)) {
            let new = replace(&mut replacer, &old, scheme, 6).unwrap();
            assert!(new != old && !scheme.is_valid(new.as_bytes(), utf8));
            assert!(!new.parse().is_ok_and(|value| scheme.is_valid_value(value)));
            assert_eq!(new.len(), old.chars().count().max(9));
            assert_eq!(replace(&mut replacer, &old, scheme, 6).unwrap(), new);
            assert!(seen.insert(new));
        }
    }
}

#[test]
fn a_plain_number_keeps_its_length_its_zeros_its_verdict_and_its_integer_type() {
    let mut replacer = replacer(1);
    let fits = |number: &str| {
        (
            number.parse::<i16>().is_ok(),
            number.parse::<i32>().is_ok(),
            number.parse::<i64>().is_ok(),
        )
    };
    let starts = ["", "3", "21474", "922337203685477", "77000000000000000000000000"];
    for payload in
        starts.iter().flat_map(|start| (1..10_000).step_by(7).map(move |n| format!("{start}{n}")))
    {
        let old = append(&payload, PLAIN);
        let new = replace(&mut replacer, &old, PLAIN, 0).unwrap();
        assert!(checksum::verify(new.as_bytes()).is_ok() && !new.starts_with('0'));
        assert_eq!((new.len(), fits(&new)), (old.len(), fits(&old)), "{old} {new}");
        if old.len() < 30 {
            assert_eq!(
                replace(&mut replacer, &format!("00{old}"), PLAIN, 2).unwrap(),
                format!("00{new}")
            );
        }
    }
    for (old, is_valid) in [("0000", true), ("12345", false), ("79927398710", false)] {
        let new = replace(&mut replacer, old, PLAIN, 0).unwrap();
        assert_eq!((new.len(), checksum::verify(new.as_bytes()).is_ok()), (old.len(), is_valid));
    }
    assert_eq!(replace(&mut replacer, &"18".repeat(20), PLAIN, 0), Err(Refusal::TooLong));
    assert_eq!(replace(&mut replacer, "79927398713", PLAIN, 10), Err(Refusal::KeepsTooMuch));
}

#[test]
fn saved_pairs_give_the_same_stand_ins_and_damaged_ones_are_refused() {
    let (mut first, mut second) = (replacer(1), replacer(2));
    let calls = || {
        Schemes::ALL
            .iter()
            .flat_map(|scheme| [scheme.example, "n/a", "1234567x"].map(|it| (it, scheme)))
    };
    let all = |replacer: &mut Replacer| {
        calls().map(|(old, scheme)| replace(replacer, old, scheme, 0)).collect::<Vec<_>>()
    };
    let expected = all(&mut first);
    for [real, new] in first.into_pairs().map(Result::unwrap) {
        assert_eq!(replacer(3).restore(&real, &new[..new.len() - 1]), Ok(Err(Damaged)));
        assert_eq!(
            replacer(3).restore(&[b"\xef\xbb\xbf", &real[..]].concat(), &new),
            Ok(Err(Damaged))
        );
        assert_eq!(second.restore(&real, &new), Ok(Ok(())));
    }
    assert_eq!(all(&mut second), expected);
    assert_eq!(
        second.restore(b"card 4242424242424242", b"card 4111111111111111"),
        Ok(Err(Damaged))
    );
}
