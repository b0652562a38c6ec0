//! Payment cards: 12 to 19 digits.
//!
//! Source: ISO/IEC 7812-1 sets the check digit and the upper bound. The shortest cards in use are
//! Maestro's.

use super::*;

pub struct Card;

impl Identifier for Card {
    const NAME: &str = "card";
    const EXAMPLE: &str = "4242 4242 4242 4242";
    const LENGTHS: &[usize] = &[12, 13, 14, 15, 16, 17, 18, 19];
    const GROUPINGS: &[&[usize]] = &[&[4, 4, 4, 4], &[4, 6, 5]];
    const PADDED: Range<u128> = 0..0;

    const FAKE_SIZES: [u64; 2] = [10_000_000, 10_000_000];
    fn fake(payload: &mut Number, [high, low]: [u64; 2]) -> &mut Number {
        payload.push(4, 1).push(high, 7).push(low, 7)
    }

    fn suits_number_column(start: &[u8], length: usize) -> bool {
        !matches!((start, length), ([b'0', ..], _) | ([b'9', ..], 19))
    }
}
