//! What a number is looked up by.

use std::hash::{Hash, Hasher};

use crate::{Number, integer, number};

/// The value of up to 32 digits, in the fewest bytes. So a number is the same with its leading zeros and without them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Key([u8; 14]);

impl Key {
    #[inline]
    pub fn of(digits: &[u8]) -> Self {
        Self::from_value(number::value(digits))
    }

    #[inline]
    pub fn from_value(value: u128) -> Self {
        Self(*value.to_le_bytes().first_chunk().expect("a u128 should have 16 bytes"))
    }

    #[inline]
    pub fn value(self) -> u128 {
        let mut bytes = [0; 16];
        bytes[..self.0.len()].copy_from_slice(&self.0);
        u128::from_le_bytes(bytes)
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
