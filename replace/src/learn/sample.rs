//! A sample of different things. Their hashes choose them, so neither their order nor their repeats count.

use hashbrown::HashMap;
use luhn_core::OutOfMemory;

/// It has all of them up to this count, and then between half as many and as many.
const LARGEST: usize = 4_000;

pub struct Sample<T> {
    pub items: HashMap<u64, T>,
    /// It has those whose hashes start with so many zero bits.
    zeros: u32,
}

impl<T> Default for Sample<T> {
    fn default() -> Self {
        Self { items: HashMap::new(), zeros: 0 }
    }
}

impl<T> Sample<T> {
    /// The item is only made if it is chosen.
    pub fn add(&mut self, hash: u64, item: impl FnOnce() -> T) -> Result<(), OutOfMemory> {
        if hash.leading_zeros() >= self.zeros {
            self.items.try_reserve(1)?;
            self.items.entry(hash).or_insert_with(item);
        }
        if self.items.len() > LARGEST {
            self.zeros += 1;
            self.items.retain(|hash, _| hash.leading_zeros() >= self.zeros);
        }
        Ok(())
    }

    /// About how many different ones it has been shown.
    pub fn population(&self) -> usize {
        self.items.len() << self.zeros
    }
}

#[test]
fn it_stays_small_and_fair() {
    let mut sample = Sample::default();
    for n in (0..100_000).chain([7; 1_000]) {
        sample.add(crate::known::hash(n), || n).unwrap();
    }
    let late = sample.items.values().filter(|n| **n >= 50_000).count();
    assert!(sample.items.len() <= LARGEST && (1_400..1_750).contains(&late), "{late}");
    assert!((95_000..105_000).contains(&sample.population()));
}
