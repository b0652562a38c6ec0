//! Times the core alone, and races it against the `luhn3` crate, for `make bench`.
//!
//! Prints a CSV row per run: the entrant, the round, and nanoseconds per number.

use std::hint::black_box;
use std::time::Instant;

use luhn_core::cards::{Cards, Fixed};
use luhn_core::charset::utf8;
use luhn_core::checksum;

mod samples;

use samples::valid_number;

const ROUNDS: usize = 51;
const NUMBERS: usize = 256;
const DIGITS_PER_RUN: usize = 30_000_000;

/// As in SQL, the length is not known at compile time.
#[inline(never)]
fn time(numbers: &[Vec<u8>], valid: impl Fn(&[u8]) -> bool) -> f64 {
    let passes = DIGITS_PER_RUN.div_ceil(numbers.len() * numbers[0].len());
    let started = Instant::now();
    let pass = |_| black_box(numbers).iter().filter(|number| valid(number)).count();
    let accepted: usize = (0..passes).map(pass).sum();
    let elapsed = started.elapsed();
    assert_eq!(accepted, passes * numbers.len());
    elapsed.as_secs_f64() * 1e9 / accepted as f64
}

fn main() {
    let valid = |number: &[u8]| checksum::verify(number).is_ok();
    let mut rng = fastrand::Rng::with_seed(0);
    for length in [10, 15, 16, 19, 1000] {
        let numbers: Vec<Vec<u8>> = (0..NUMBERS).map(|_| valid_number(&mut rng, length)).collect();
        for round in 0..=ROUNDS {
            let core = time(&numbers, valid);
            let peer = time(&numbers, luhn3::decimal::valid);
            println!("core {length},{round},{core}\nluhn3 {length},{round},{peer}");
        }
    }
    // Time is linear if one long number costs what ten of a tenth of its length do.
    let whole = [valid_number(&mut rng, 1_000_000_000)];
    let tenths = vec![valid_number(&mut rng, 100_000_000); 10];
    for round in 0..=ROUNDS {
        let (whole, tenths) = (time(&whole, valid), time(&tenths, valid) * 10.0);
        println!("whole,{round},{whole}\ntenths,{round},{tenths}");
    }
    // The card scanner on one long value, against a bare search for a byte that is not there.
    let log = [samples::log(100_000_000)];
    for round in 0..=ROUNDS {
        let scan = time(&log, |text| Cards::new(text, Fixed(utf8), || {}).next().is_none()) / 1e5;
        let search = time(&log, |text| !text.contains(&0)) / 1e5;
        println!("scanner,{round},{scan}\nbyte search,{round},{search}");
    }
}
