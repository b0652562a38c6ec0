//! Luhn mod N against the textbook algorithm. The tests and a fuzz target share this.

use luhn_core::Fault;
use luhn_core::mod_n::Alphabet;

fn oracle(alphabet: &[u8], payload: &[u8]) -> Result<u8, Fault> {
    let n = alphabet.len();
    let mut sum = 0;
    for (offset, byte) in payload.iter().enumerate() {
        let value =
            alphabet.iter().position(|other| other == byte).ok_or(Fault::Character { offset })?;
        let term = if (payload.len() - offset) % 2 == 1 { 2 * value } else { value };
        sum += term / n + term % n;
    }
    if payload.is_empty() { Err(Fault::Empty) } else { Ok(alphabet[(n - sum % n) % n]) }
}

pub fn check(characters: &[u8], text: &[u8]) {
    let distinct = (1..characters.len()).all(|at| !characters[..at].contains(&characters[at]));
    let good =
        distinct && characters.len() >= 2 && characters.iter().all(|byte| (33..127).contains(byte));
    assert_eq!(Alphabet::new(characters).is_ok(), good);
    let Ok(alphabet) = Alphabet::new(characters) else { return };
    assert_eq!(alphabet.check_character(text, || {}), oracle(characters, text));
    let valid = match text {
        [] => false,
        [only] => *only == characters[0],
        [payload @ .., last] => oracle(characters, payload) == Ok(*last),
    };
    assert_eq!(alphabet.is_valid(text, || {}), valid);
}
