//! A generated or canonical number, built on the stack.

use crate::checksum;

/// Up to [`Number::MAX_DIGITS`] ASCII digits, or under some schemes letters too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Number {
    digits: [u8; Self::MAX_DIGITS],
    len: usize,
}

/// "00" to "99".
static PAIRS: [[u8; 2]; 100] = {
    let mut pairs = [[0; 2]; 100];
    let mut n = 0;
    while n < 100 {
        pairs[n as usize] = [b'0' + n / 10, b'0' + n % 10];
        n += 1;
    }
    pairs
};

impl Number {
    pub const MAX_DIGITS: usize = 32;

    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        &self.digits[..self.len]
    }

    #[inline]
    fn grow(&mut self, width: usize) -> &mut [u8] {
        self.len += width;
        &mut self.digits[self.len - width..self.len]
    }

    #[inline]
    pub(crate) fn push_digits(&mut self, digits: &[u8]) -> &mut Self {
        self.grow(digits.len()).copy_from_slice(digits);
        self
    }

    /// Appends as many of these digits as fit, and says how many that was.
    #[inline]
    pub(crate) fn extend(&mut self, digits: impl Iterator<Item = u8>) -> usize {
        let mut count = 0;
        for (place, digit) in self.digits[self.len..].iter_mut().zip(digits) {
            *place = digit;
            count += 1;
        }
        self.len += count;
        count
    }

    /// `digits`, with zeros in front if they are fewer than `width`.
    pub fn padded(digits: &[u8], width: usize) -> Self {
        *Self::default().push(0, width.saturating_sub(digits.len())).push_digits(digits)
    }

    /// Appends the last `width` digits of `value`, with leading zeros.
    #[inline]
    pub(crate) fn push(&mut self, mut value: u64, width: usize) -> &mut Self {
        let (odd, pairs) = self.grow(width).as_rchunks_mut();
        for pair in pairs.iter_mut().rev() {
            *pair = PAIRS[(value % 100) as usize];
            value /= 100;
        }
        if let [digit] = odd {
            *digit = b'0' + (value % 10) as u8;
        }
        self
    }

    /// The Luhn digit of what is there so far.
    #[inline]
    pub(crate) fn check_digit(&self) -> u8 {
        checksum::digit_after(self.as_bytes()).expect("a Number should hold only digits")
    }

    #[inline]
    pub(crate) fn push_check_digit(&mut self) -> &mut Self {
        self.push(self.check_digit().into(), 1)
    }

    /// Adds one, keeping the width.
    #[inline]
    pub(crate) fn increment(&mut self) {
        for digit in self.digits[..self.len].iter_mut().rev() {
            if *digit < b'9' {
                *digit += 1;
                return;
            }
            *digit = b'0';
        }
    }
}

/// The value of up to 38 ASCII digits.
#[inline]
pub(crate) fn value(digits: &[u8]) -> u128 {
    let push = |value: u128, digit: &u8| value * 10 + u128::from(digit - b'0');
    digits.iter().fold(0, push)
}

/// How many zeros these digits start with.
#[inline]
pub(crate) fn zeros(digits: &[u8]) -> usize {
    digits.iter().take_while(|digit| **digit == b'0').count()
}
