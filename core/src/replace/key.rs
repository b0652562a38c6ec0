//! What a number is looked up by.

use std::hash::{Hash, Hasher};

use crate::{Number, integer, number};

/// The value of up to 32 digits, in the fewest bytes. So a number is the same with its leading zeros and without them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, packed(2))]
pub struct Key {
    low: u64,
    middle: u32,
    high: u16,
}

impl Key {
    #[inline]
    pub fn of(digits: &[u8]) -> Self {
        // Multiplying 128 bits is slow.
        let (high, low) = digits.split_at(digits.len().saturating_sub(16));
        let low = low.iter().fold(0, |value, digit| value * 10 + u64::from(digit - b'0'));
        Self::from_value(number::value(high) * 10u128.pow(16) + u128::from(low))
    }

    #[inline]
    pub fn from_value(value: u128) -> Self {
        Self { low: value as u64, middle: (value >> 64) as u32, high: (value >> 96) as u16 }
    }

    #[inline]
    pub fn value(self) -> u128 {
        u128::from(self.low) | u128::from(self.middle) << 64 | u128::from(self.high) << 96
    }

    /// Its digits, with zeros in front if they are fewer than `width`.
    #[inline]
    pub fn digits(self, width: usize) -> Number {
        integer::with_digits(self.value(), width, |digits| Number::padded(digits, 0))
    }
}

impl Hash for Key {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u128(self.value());
    }
}
