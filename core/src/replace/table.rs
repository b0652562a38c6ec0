//! The known numbers and the stand-ins, in about 60 bytes for each number.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashMap, HashSet, HashTable};

use super::Key;
use crate::scheme::{Scheme, Schemes};
use crate::{Number, OutOfMemory, TryGrow};

/// A real number. It has one more record for each further scheme or length under which it has a stand-in.
#[derive(Clone, Copy)]
pub(super) struct Record {
    pub real: Key,
    pub new: Key,
    /// The schemes that it is known to be a number of.
    pub known: Schemes,
    /// How many digits it has with its leading zeros, and so has its stand-in.
    pub length: u8,
    /// The index of the stand-in's scheme. `None` until there is one.
    pub scheme: Option<u8>,
}

impl Record {
    pub fn is_replaced_as(&self, scheme: &Scheme) -> bool {
        self.scheme == Some(scheme.index)
    }
}

#[derive(Default)]
pub(super) struct Table {
    pub records: Vec<Record>,
    /// Each of these has places in `records`.
    by_real: HashTable<u32>,
    by_new: HashTable<u32>,
    hasher: DefaultHashBuilder,
    /// The stand-ins of values that are not valid, which may be any text. Each key starts with the index of its scheme.
    pub invalid: HashMap<Vec<u8>, Vec<u8>>,
    /// The first digits of each of those stand-ins, and its length. The other digits are zeros.
    pub invalid_in_use: HashSet<(Key, usize)>,
}

impl Table {
    fn places_of(&self, real: Key) -> impl Iterator<Item = usize> {
        let places = self.by_real.iter_hash(self.hasher.hash_one(real)).map(|at| *at as usize);
        places.filter(move |at| self.records[*at].real == real)
    }

    pub fn with_real(&self, real: Key) -> impl Iterator<Item = &Record> {
        self.places_of(real).map(|at| &self.records[at])
    }

    pub fn with_new(&self, new: Key) -> impl Iterator<Item = &Record> {
        let places = self.by_new.iter_hash(self.hasher.hash_one(new));
        places.map(|at| &self.records[*at as usize]).filter(move |record| record.new == new)
    }

    pub fn stand_in(&self, real: &[u8], scheme: &Scheme) -> Option<Number> {
        let mut records = self.with_real(Key::of(real));
        let own =
            records.find(|it| it.is_replaced_as(scheme) && usize::from(it.length) == real.len());
        own.map(|record| record.new.digits(real.len()))
    }

    pub fn is_in_use(&self, new: &[u8], scheme: &Scheme) -> bool {
        let mut records = self.with_new(Key::of(new));
        records.any(|it| it.is_replaced_as(scheme) && usize::from(it.length) == new.len())
    }

    /// Adds a record that has no stand-in yet, and gives its place.
    pub fn add(&mut self, real: &[u8], known: Schemes) -> Result<usize, OutOfMemory> {
        let Self { records, by_real, hasher, .. } = self;
        let hash_in = |records: &[Record], at: u32| hasher.hash_one(records[at as usize].real);
        by_real.try_reserve(1, |at| hash_in(records, *at))?;
        let at = u32::try_from(records.len()).map_err(|_| OutOfMemory)?;
        let (length, real) = (real.len() as u8, Key::of(real));
        records.try_push(Record { real, new: Key::default(), known, length, scheme: None })?;
        by_real.insert_unique(hasher.hash_one(real), at, |at| hash_in(records, *at));
        Ok(at as usize)
    }

    /// The two have the same length, and neither is in such a pair yet.
    pub fn pair(&mut self, real: &[u8], new: &[u8], scheme: &Scheme) -> Result<(), OutOfMemory> {
        let unpaired = self.places_of(Key::of(real)).find(|at| self.records[*at].scheme.is_none());
        let at = unpaired.map_or_else(|| self.add(real, Schemes::NONE), Ok)?;
        let Self { records, by_new, hasher, .. } = self;
        let hash_in = |records: &[Record], at: u32| hasher.hash_one(records[at as usize].new);
        // Most known numbers get a stand-in.
        let more = if by_new.is_empty() { records.len() } else { 1 };
        by_new.try_reserve(more, |at| hash_in(records, *at))?;
        let (new, length, scheme) = (Key::of(new), real.len() as u8, Some(scheme.index));
        records[at] = Record { new, length, scheme, ..records[at] };
        by_new.insert_unique(hasher.hash_one(new), at as u32, |at| hash_in(records, *at));
        Ok(())
    }
}

/// The key of a value in [`Table::invalid`].
pub(super) fn invalid_key(value: &[u8], scheme: &Scheme) -> Result<Vec<u8>, OutOfMemory> {
    let mut key = vec![scheme.index];
    key.try_extend(value)?;
    Ok(key)
}
