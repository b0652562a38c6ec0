use luhn_core::charset::utf8;
use luhn_core::scheme::{self, Scheme};
use luhn_core::{checksum, integer};

#[test]
fn integers_agree_with_their_text() {
    let mut rng = fastrand::Rng::with_seed(1);
    let random = (0..200_000).map(|_| rng.u64(..) >> rng.u32(1..64));
    let edges = (1..19).map(|power| 10u64.pow(power)).chain([1 << 53, i64::MAX as u64 / 10]);
    let edges = edges.flat_map(|edge| edge - 10..edge + 10);
    for value in (0..100_000).chain(random).chain(edges).chain([i64::MAX as u64]) {
        let text = value.to_string();
        let digit = checksum::check_digit(text.as_bytes()).unwrap();
        assert_eq!(integer::check_digit(value), digit);
        assert_eq!(integer::append(value), format!("{text}{digit}").parse().ok());
        assert_eq!(integer::valid(value as i64), checksum::verify(text.as_bytes()).is_ok());
        assert!(!integer::valid(-1 - value as i64));
    }
}

#[test]
fn a_number_column_is_padded_to_the_shortest_length() {
    let mut rng = fastrand::Rng::with_seed(2);
    let random = (0..100_000).map(|_| rng.u128(..10u128.pow(32)) >> rng.u32(..107));
    let edges = (1..=32).flat_map(|power| [10u128.pow(power) - 1, 10u128.pow(power - 1)]);
    let fours = (0..10_000).map(|four| four * 1_0001_0001_0001);
    for value in fours.chain(random).chain(edges) {
        for (name, width) in [("card", 1), ("fr_siren", 9), ("iccid", 18)] {
            let digits = Scheme::named(name.as_bytes()).unwrap().with_digits(value, <[u8]>::to_vec);
            assert_eq!(digits, format!("{value:0width$}").as_bytes());
        }
    }
}

#[test]
fn an_imei_and_a_siret_get_only_the_zeros_that_an_issued_one_has() {
    for (name, width) in [("imei", 15), ("fr_siret", 14)] {
        let scheme = Scheme::named(name.as_bytes()).unwrap();
        let edges = (1..16).flat_map(|power| [1, 2, 5].map(|first| first * 10u128.pow(power)));
        for value in edges.flat_map(|edge| edge - 10..edge + 1_000) {
            let (plain, padded) = (value.to_string(), format!("{value:0width$}"));
            let lacks_check_digit = name == "imei" && plain.len() == 14 && !plain.starts_with('1');
            let expected =
                if padded.starts_with("0000") || lacks_check_digit { &plain } else { &padded };
            assert_eq!(scheme.with_digits(value, <[u8]>::to_vec), expected.as_bytes());
            let is_valid = scheme.is_valid(expected.as_bytes(), utf8);
            assert_eq!(scheme.is_valid_value(value), is_valid, "{name} {value}");
            let hint = scheme.explain(plain.as_bytes(), utf8).hint.unwrap_or_default();
            assert_eq!(
                hint.contains("leading zero"),
                is_valid && plain != padded,
                "{name} {value}"
            );
        }
    }
}

#[test]
fn a_value_is_valid_if_its_digits_are() {
    for scheme in scheme::ALL {
        for n in 1..2_000 {
            let fake = scheme.fake(n, 0).unwrap();
            let value: u128 = str::from_utf8(fake.as_bytes()).unwrap().parse().unwrap_or(n as u128);
            for value in [value, value + 1, value / 100, value * 10, value % 10_000_000_000] {
                let by_digits = scheme.with_digits(value, |digits| scheme.is_valid(digits, utf8));
                assert_eq!(scheme.is_valid_value(value), by_digits, "{} {value}", scheme.name);
            }
        }
    }
}
