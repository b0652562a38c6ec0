#[path = "properties/check_mod_n.rs"]
mod properties;

use luhn_core::checksum;
use luhn_core::mod_n::Alphabet;

fn draw(rng: &mut fastrand::Rng, from: &[u8], length: usize) -> Vec<u8> {
    (0..length).map(|_| from[rng.usize(..from.len())]).collect()
}

#[test]
fn every_size_of_alphabet_agrees_with_the_oracle() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut printable: Vec<u8> = (b'!'..=b'~').collect();
    for size in 2..=94 {
        rng.shuffle(&mut printable);
        let characters = &printable[..size];
        for length in (0..40).cycle().take(200) {
            let mut text = draw(&mut rng, characters, length);
            properties::check(characters, &text);
            text.extend(Alphabet::new(characters).unwrap().check_character(&text, || {}));
            properties::check(characters, &text);
            text.insert(rng.usize(..=length), rng.u8(..));
            properties::check(characters, &text);
        }
    }
}

#[test]
fn only_distinct_printable_characters_make_an_alphabet() {
    let all: Vec<u8> = (b'!'..=b'~').collect();
    for byte in 0..=255 {
        for front in [&b""[..], b"a", b"ab", &all] {
            properties::check(&[front, &[byte]].concat(), b"a");
        }
    }
}

#[test]
fn the_ten_digits_give_the_plain_check_digit() {
    let mut rng = fastrand::Rng::with_seed(2);
    let digits = Alphabet::new(b"0123456789").unwrap();
    let past_a_stretch = [(1 << 20) - 1, 1 << 20, (1 << 20) + 1, (2 << 20) + 3];
    for length in (0..50).cycle().take(5_000).chain(past_a_stretch) {
        let from: &[u8] = if length < 50 && rng.bool() { b"0123456789:" } else { b"0123456789" };
        let text = draw(&mut rng, from, length);
        let plain = checksum::check_digit(&text).map(|digit| b'0' + digit);
        assert_eq!(digits.check_character(&text, || {}), plain);
        assert_eq!(digits.is_valid(&text, || {}), checksum::verify(&text).is_ok());
    }
}
