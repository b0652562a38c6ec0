//! Usage: count ENTRANT TIMES. Does one piece of work so many times, for `bench/arm` to count its
//! instructions.

use std::hint::black_box;

use luhn_core::cards::{self, Cards, Fixed, Thorough};
use luhn_core::charset::utf8;
use luhn_core::checksum;

mod samples;

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    if arguments.len() < 3 {
        return eprintln!("SKIPPED: this is for make bench-arm");
    }
    let (work, length) = arguments[1].split_once(':').expect("work:length");
    let length = length.parse().expect("a length");
    let number = samples::valid_number(&mut fastrand::Rng::with_seed(0), length);
    let (text, run): (_, fn(&[u8]) -> bool) = match work {
        "core" => (number, |text| checksum::verify(text).is_ok()),
        "luhn3" => (number, luhn3::decimal::valid),
        "fixed" => (samples::log(length), |text| {
            Cards::new(text, Fixed(utf8), black_box(|| {})).next().is_none()
        }),
        "thorough" => (samples::log(length), |text| {
            !cards::holds_card(text, Thorough::UTF8, black_box(|| {}))
        }),
        _ => panic!("no such work"),
    };
    for _ in 0..arguments[2].parse().expect("a count") {
        assert!(black_box(run)(black_box(&text)));
    }
}
