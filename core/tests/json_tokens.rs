//! JSON's strings and numbers, against `serde_json` and a naive oracle.

#[path = "properties/check_json_tokens.rs"]
mod properties;

use fastrand::Rng;
use luhn_core::json::{self, Scalar};
use properties::{check, unescape};

fn digits(rng: &mut Rng) -> String {
    (0..rng.usize(1..22)).map(|_| if rng.bool() { '0' } else { rng.digit(10) }).collect()
}

fn item(rng: &mut Rng) -> String {
    let pieces: Vec<_> =
        r#"4242 e5 é 😀 , [ \" \\ \/ \n \t \b \f \r \u0034 \u0000 \uFF14 \ud83d\ude00 \ud800 u0034"#.split(' ').collect();
    if rng.bool() {
        let string: String = (0..rng.usize(..30)).map(|_| *rng.choice(&pieces).unwrap()).collect();
        return format!("\"{string}\"");
    }
    let whole = digits(rng).parse::<u128>().unwrap();
    let fraction = if rng.bool() { format!(".{}", digits(rng)) } else { String::new() };
    let exponent = match rng.choice(["", "e", "E+", "e-", "e0", "e99999999999999999999"]).unwrap() {
        "" => String::new(),
        mark => format!("{mark}{}", rng.u8(..40)),
    };
    format!("{}{whole}{fraction}{exponent}", rng.choice(["", "", "", "-"]).unwrap())
}

#[test]
fn random_documents_agree_with_the_oracles_and_may_be_cut_anywhere() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..20_000 {
        let items: Vec<_> = (0..rng.usize(1..6)).map(|_| item(&mut rng)).collect();
        let text = format!("[{}]", items.join(rng.choice([",", " ,\n"]).unwrap())).into_bytes();
        assert_eq!(check(&text), items.len());
        check(&text[rng.usize(..text.len() / 2)..rng.usize(text.len() / 2..text.len())]);
    }
}

#[test]
fn keys_count_and_words_do_not() {
    let text = br#"{"a": true, "a": [null, false, -1e2, {"\n": 3}]}"#;
    let kinds = json::scalars(text, || {}).map(|(_, scalar)| match scalar {
        Scalar::Plain(_) => 'p',
        Scalar::Escaped(_) => 'e',
        Scalar::Number(_) => 'n',
    });
    assert_eq!(kinds.collect::<String>(), "ppnen");
}

#[test]
fn a_character_that_the_encoding_lacks_gives_way_to_one_that_is_searched_alike() {
    let string = br"\uff14\u00a0\u2013\u00e9\u0034";
    assert_eq!(unescape(string, |_, _| None), br"4  \u00e94");
    let in_latin1 = unescape(string, |code, buffer| {
        buffer[0] = u8::try_from(code).ok()?;
        Some(&buffer[..1])
    });
    assert_eq!(in_latin1, b"4\xa0 \xe94");
}
