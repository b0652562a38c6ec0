//! In how many values of each place the watched numbers appear.

use std::ops::AddAssign;

use anyhow::Result;
use hashbrown::HashMap;
use luhn_core::OutOfMemory;

use super::finder::{Class, Hits, Reading};
use super::index::Index;
use crate::dump::catalog::Place;
use crate::dump::walk::{Pass, Value};
use crate::known::{Id, hash};
use crate::learn::Lessons;

/// In how many values a number appears.
#[derive(Clone, Copy, Default)]
pub struct Times {
    pub in_all: u64,
    /// Those in which it stands by itself.
    pub alone: u64,
}

impl AddAssign for Times {
    fn add_assign(&mut self, more: Self) {
        *self = Self { in_all: self.in_all + more.in_all, alone: self.alone + more.alone };
    }
}

#[derive(Default)]
pub struct Counts {
    /// Its name and its family in the source.
    pub name: String,
    pub family: String,
    pub watched: HashMap<Id, Times>,
    pub values: u64,
    /// The same for the same values in any order.
    pub digest: u64,
}

impl Counts {
    pub fn new(place: &Place) -> Self {
        Self {
            name: place.source_name.clone(),
            family: place.source_family.clone(),
            ..Self::default()
        }
    }

    pub fn add(&mut self, value: &Value, found: &Hits, index: &Index) -> Result<(), OutOfMemory> {
        self.values += 1;
        self.digest = self.digest.wrapping_add(hash(value.printed));
        for same in found.hits.chunk_by(|one, other| one.id == other.id) {
            if index.known.get(same[0].id).is_watched {
                self.watched.try_reserve(1)?;
                *self.watched.entry(same[0].id).or_default() +=
                    Times { in_all: 1, alone: (same[0].class == Class::ALONE).into() };
            }
        }
        Ok(())
    }
}

/// The places that have a watched number.
#[derive(Default)]
pub struct Census(pub Vec<Counts>);

impl Census {
    pub fn add(&mut self, counts: Counts) {
        if !counts.watched.is_empty() {
            self.0.push(counts);
        }
    }

    /// The counts of the partitions of each column together.
    pub fn by_family(&self) -> Result<HashMap<&str, HashMap<Id, Times>>, OutOfMemory> {
        let mut families = HashMap::<_, HashMap<_, _>>::new();
        for counts in &self.0 {
            let family = families.entry(counts.family.as_str()).or_default();
            family.try_reserve(counts.watched.len())?;
            counts.watched.iter().for_each(|(id, count)| *family.entry(*id).or_default() += *count);
        }
        Ok(families)
    }
}

/// The pass that takes the census of the source.
pub struct Counting<'a> {
    index: &'a Index<'a>,
    lessons: &'a Lessons,
    found: Hits,
    pub census: Census,
}

impl<'a> Counting<'a> {
    pub fn new(index: &'a Index<'a>, lessons: &'a Lessons) -> Self {
        Self { index, lessons, found: Hits::default(), census: Census::default() }
    }
}

impl<'a> Pass for Counting<'a> {
    type Tally = (Reading<'a>, Counts);

    fn open(&mut self, place: &Place) -> Option<Self::Tally> {
        Some((Reading::of(place, self.lessons), Counts::new(place)))
    }

    fn add(&mut self, (reading, counts): &mut Self::Tally, value: &Value) -> Result<()> {
        self.index.find(value, *reading, &mut self.found, |_, _, _| {})?;
        Ok(counts.add(value, &self.found, self.index)?)
    }

    fn close(&mut self, _: &Place, (_, counts): Self::Tally) -> Result<()> {
        self.census.add(counts);
        Ok(())
    }
}
