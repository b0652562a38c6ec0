//! What the core's benchmarks read.

use luhn_core::checksum;

pub fn valid_number(rng: &mut fastrand::Rng, length: usize) -> Vec<u8> {
    let mut number: Vec<u8> = (1..length).map(|_| rng.u8(b'0'..=b'9')).collect();
    number.push(b'0' + checksum::check_digit(&number).expect("digits"));
    number
}

/// Lines with no card.
pub fn log(length: usize) -> Vec<u8> {
    let line = "2026-01-01 00:00:01.237 INFO [worker-1] 10.1.7.13:8943 \
                request=c4ca4238-a0b9-2382-0dcc-509a6f75849b user=204729 took=31.1ms GET /orders/15485863 200\n";
    line.bytes().cycle().take(length).collect()
}
