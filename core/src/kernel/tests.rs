use super::*;
use crate::Fault;
use crate::checksum::{check_digit, verify};

/// The textbook algorithm.
fn oracle(text: &[u8], doubled: u64) -> Option<u64> {
    let mut total = 0;
    for (from_right, &byte) in text.iter().rev().enumerate() {
        let mut digit = u64::from(char::from(byte).to_digit(10)?);
        if (from_right % 2 == 0) == (doubled == PAYLOAD) {
            digit *= 2;
        }
        total += if digit > 9 { digit - 9 } else { digit };
    }
    Some(total % 10)
}

/// Compares this machine's kernel and the portable one with `expected`.
fn assert_sum(text: &[u8], doubled: u64, expected: Option<u64>) {
    for kernel in [sum, word::sum] {
        let actual = kernel(text, doubled).map(|total| total % 10);
        assert_eq!(actual, expected, "{:?}", &text[..text.len().min(300)]);
    }
}

fn digits(rng: &mut fastrand::Rng, length: usize) -> Vec<u8> {
    (0..length).map(|_| rng.u8(b'0'..=b'9')).collect()
}

fn number(rng: &mut fastrand::Rng, length: usize) -> Vec<u8> {
    let mut number = digits(rng, length - 1);
    number.push(b'0' + check_digit(&number).unwrap());
    assert_eq!(verify(&number), Ok(()));
    number
}

#[test]
fn kernels_match_the_oracle_at_every_length() {
    let mut rng = fastrand::Rng::with_seed(1);
    for length in 0..=300 {
        let random = (0..50).map(|_| digits(&mut rng, length));
        for text in random.chain((b'0'..=b'9').map(|digit| vec![digit; length])) {
            assert_sum(&text, PAYLOAD, oracle(&text, PAYLOAD));
            assert_sum(&text, NUMBER, oracle(&text, NUMBER));
        }
    }
}

#[test]
fn a_non_digit_is_found_at_every_position() {
    let mut rng = fastrand::Rng::with_seed(2);
    let every_byte: Vec<u8> = (0..=255).filter(|b: &u8| !b.is_ascii_digit()).collect();
    let edges = [0, b' ', b'/', b':', b'?', 0x7f, 0x80, 0xb0, 0xb9, 0xff];
    for length in 1..=300 {
        let clean = digits(&mut rng, length);
        for offset in 0..length {
            let mut text = clean.clone();
            for &byte in if length <= 40 { &every_byte } else { &edges[..] } {
                text[offset] = byte;
                assert_sum(&text, PAYLOAD, None);
                assert_sum(&text, NUMBER, None);
                assert_eq!(check_digit(&text), Err(Fault::Character { offset }));
            }
        }
    }
}

#[test]
fn every_single_digit_error_is_caught() {
    let mut rng = fastrand::Rng::with_seed(3);
    for length in 2..=300 {
        let good = number(&mut rng, length);
        for at in 0..length {
            let mut typed = good.clone();
            for digit in (b'0'..=b'9').filter(|&digit| digit != good[at]) {
                typed[at] = digit;
                let expected = check_digit(&typed[..length - 1]).unwrap();
                let found = typed[length - 1] - b'0';
                assert_eq!(verify(&typed), Err(Fault::CheckDigit { expected, found }));
            }
        }
    }
}

#[test]
fn every_adjacent_swap_is_caught_but_09_and_90() {
    let mut rng = fastrand::Rng::with_seed(4);
    for length in 2..=300 {
        let good = number(&mut rng, length);
        for at in 0..length - 1 {
            let mut typed = good.clone();
            typed.swap(at, at + 1);
            let unseen = typed == good || matches!(&good[at..at + 2], b"09" | b"90");
            assert_eq!(verify(&typed).is_ok(), unseen);
        }
    }
}

#[test]
fn the_sum_of_a_gigabyte_of_nines_is_right() {
    // A nine counts 9, doubled or not, and the sum is past 2^32.
    let nines = vec![b'9'; (1 << 30) - 1];
    assert_sum(&nines, PAYLOAD, Some(9 * nines.len() as u64 % 10));
}

#[test]
fn a_window_is_classified_with_every_byte_in_every_place() {
    for (first, count, background) in [
        (b'0', 10, b'7'),
        (b'0', 10, 0xff),
        (b'`', 32, b'a'),
        (b'=', 1, 0),
        (0xef, 1, 0xef),
        (0, 127, 0x80),
    ] {
        for (at, byte) in (0..WINDOW).flat_map(|at| (0..=255u8).map(move |byte| (at, byte))) {
            let mut window = [background; WINDOW];
            window[at] = byte;
            let is_among = |byte: &u8| (first..first + count).contains(byte);
            let expected =
                window.iter().rfold(0, |mask, byte| mask << 1 | u64::from(is_among(byte)));
            assert_eq!(
                [among(&window, first, count), word::among(&window, first, count)],
                [expected; 2]
            );
        }
    }
}
