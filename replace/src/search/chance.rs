//! How many matches chance would give. For each different stretch, that is the share of its neighbours that are known.

use hashbrown::HashMap;
use luhn_core::OutOfMemory;

use crate::known::hash;

/// The neighbours of a number are those with the same start and any such last digits.
pub const BLOCK_DIGITS: usize = 5;
const BLOCK: u32 = 10u32.pow(BLOCK_DIGITS as u32);
/// Numbers that are issued in order crowd more closely than that, and keys and dates can fall among them.
const SMALL_BLOCK: u32 = 100;
const FEWEST_IN_A_CROWD: u32 = 3;
/// No key or date has so many digits.
const TOO_LONG_TO_CROWD: usize = 12;
const LARGEST_SAMPLE: usize = 1 << 14;

/// A way in which known numbers are written.
#[derive(Clone, Copy)]
pub struct Form {
    pub length: usize,
    pub lacks_check_digit: bool,
}

impl Form {
    /// Each has a number of its own below 64.
    #[inline]
    pub fn bit(self) -> u32 {
        (self.length as u32) << 1 | u32::from(self.lacks_check_digit)
    }

    #[inline]
    pub fn of_bit(bit: u32) -> Self {
        Self { length: (bit >> 1) as usize, lacks_check_digit: bit & 1 == 1 }
    }

    /// A value in this form, as one number.
    #[inline]
    pub fn tagged(self, value: u128) -> u128 {
        value << 6 | u128::from(self.bit())
    }
}

/// How many known numbers each block has. A block is known by half of its hash, which saves memory and seldom adds to a count.
#[derive(Default)]
pub struct Blocks(HashMap<u32, u32>);

#[inline]
fn block(form: Form, value: u128, size: u32) -> u32 {
    // Dividing 128 bits is slow.
    let start = u64::try_from(value)
        .map_or_else(|_| value / u128::from(size), |small| (small / u64::from(size)).into());
    hash(form.tagged(start) << 1 | u128::from(size == BLOCK)) as u32
}

impl Blocks {
    pub fn add(&mut self, form: Form, value: u128) -> Result<(), OutOfMemory> {
        self.0.try_reserve(2)?;
        *self.0.entry(block(form, value, BLOCK)).or_default() += 1;
        if form.length < TOO_LONG_TO_CROWD {
            *self.0.entry(block(form, value, SMALL_BLOCK)).or_default() += 1;
        }
        Ok(())
    }

    /// The chance that a number like this one is known. `None` if none of them is.
    #[inline]
    pub fn share(&self, form: Form, value: u128) -> Option<f64> {
        let share = f64::from(*self.0.get(&block(form, value, BLOCK))?) / f64::from(BLOCK);
        let near =
            (form.length < TOO_LONG_TO_CROWD).then(|| self.0.get(&block(form, value, SMALL_BLOCK)));
        let crowd = near.flatten().filter(|count| **count >= FEWEST_IN_A_CROWD);
        Some(crowd.map_or(share, |count| share.max(f64::from(*count) / f64::from(SMALL_BLOCK))))
    }
}

/// The sum of the shares of different stretches. Of many it keeps a sample, in which each has a chance in proportion to its share.
#[derive(Default)]
pub struct Expected {
    shares: HashMap<u64, f64>,
    /// A stretch with this share or more is always in the sample, and any other there counts as this much.
    step: f64,
}

impl Expected {
    pub fn add(&mut self, stretch: u64, share: f64) {
        let is_chosen =
            |stretch: u64, share: f64, step: f64| stretch as f64 / u64::MAX as f64 * step <= share;
        if is_chosen(stretch, share, self.step) {
            self.shares.insert(stretch, share);
        }
        if self.shares.len() > LARGEST_SAMPLE {
            self.step = 2.0 * self.sum() / LARGEST_SAMPLE as f64;
            self.shares.retain(|stretch, share| is_chosen(*stretch, *share, self.step));
        }
    }

    pub fn sum(&self) -> f64 {
        self.shares.values().map(|share| share.max(self.step)).sum()
    }

    /// The sum, and four standard errors if it comes from a sample.
    pub fn at_most(&self) -> f64 {
        self.sum() + 4.0 * self.step * (self.shares.len() as f64).sqrt()
    }
}

#[test]
fn repeats_do_not_count_and_a_sample_gives_the_sum() {
    let mut expected = Expected::default();
    (0..1_000).for_each(|n| expected.add(hash(n % 10), 0.01));
    assert!((expected.at_most() - 0.1).abs() < 1e-9);
    (10..400_010).for_each(|n| expected.add(hash(n), if n % 2 == 0 { 0.00001 } else { 0.001 }));
    assert!((196.0..208.0).contains(&expected.sum()), "{}", expected.sum());
    assert!(expected.at_most() > 202.1 && expected.shares.len() <= LARGEST_SAMPLE);
}
