//! The known numbers, in under 40 bytes each.

use std::hash::{BuildHasher, Hash};

use foldhash::quality::FixedState;
use hashbrown::HashTable;
use luhn_core::replace::Key;
use luhn_core::scheme::Schemes;
use luhn_core::{OutOfMemory, TryGrow};

/// The place of a number among the known ones.
pub type Id = u32;

/// A column that numbers were learned from, with all its partitions, or an object.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Teacher(pub u32);

impl Teacher {
    pub const NONE: Self = Self(u32::MAX);
    /// `replacement()`, or more places than a number has room for. No `keep` takes that back.
    pub const CERTAIN: Self = Self(u32::MAX - 1);
}

pub struct Number {
    pub key: Key,
    /// How many digits it has with its leading zeros.
    pub length: u8,
    /// Whether its appearances in each place are counted.
    pub is_watched: bool,
    pub schemes: Schemes,
    pub teachers: [Teacher; 2],
}

impl Number {
    /// One that is not real is only watched, or was learned from places that are kept.
    pub fn is_real(&self) -> bool {
        self.teachers != [Teacher::NONE; 2]
    }
}

/// The same on every run, so that samples are too.
pub fn hash(value: impl Hash) -> u64 {
    FixedState::default().hash_one(value)
}

#[derive(Default)]
pub struct Known {
    pub numbers: Vec<Number>,
    index: HashTable<Id>,
}

impl Known {
    pub fn get(&self, id: Id) -> &Number {
        &self.numbers[id as usize]
    }

    pub fn find(&self, key: Key) -> Option<Id> {
        self.index.find(hash(key), |id| self.get(*id).key == key).copied()
    }

    /// Adds a number, or more that is known of it.
    pub fn add(
        &mut self,
        key: Key,
        length: usize,
        schemes: Schemes,
        teacher: Teacher,
    ) -> Result<Id, OutOfMemory> {
        let id = self.find(key).map_or_else(|| self.push(key), Ok)?;
        let number = &mut self.numbers[id as usize];
        number.length = number.length.max(length as u8);
        number.schemes |= schemes;
        if teacher != Teacher::NONE && !number.teachers.contains(&teacher) {
            match number.teachers.iter_mut().find(|free| **free == Teacher::NONE) {
                Some(free) => *free = teacher,
                None => number.teachers[1] = Teacher::CERTAIN,
            }
        }
        Ok(id)
    }

    fn push(&mut self, key: Key) -> Result<Id, OutOfMemory> {
        let Self { numbers, index } = self;
        let id = Id::try_from(numbers.len()).map_err(|_| OutOfMemory)?;
        index.try_reserve(1, |id| hash(numbers[*id as usize].key))?;
        let teachers = [Teacher::NONE; 2];
        numbers.try_push(Number {
            key,
            length: 0,
            is_watched: false,
            schemes: Schemes::NONE,
            teachers,
        })?;
        index.insert_unique(hash(key), id, |id| hash(numbers[*id as usize].key));
        Ok(id)
    }

    pub fn watch(&mut self, id: Id) {
        self.numbers[id as usize].is_watched = true;
    }

    /// Takes back what these teachers have taught.
    pub fn forget(&mut self, is_kept: impl Fn(Teacher) -> bool) {
        let teachers = self.numbers.iter_mut().flat_map(|number| &mut number.teachers);
        teachers.filter(|teacher| is_kept(**teacher)).for_each(|teacher| *teacher = Teacher::NONE);
    }
}

#[test]
fn a_number_stays_real_until_all_its_teachers_are_kept() {
    let mut known = Known::default();
    for (number, teachers) in [(18, &[1, 1][..]), (26, &[1, 2]), (34, &[1, 3]), (42, &[1, 2, 3])] {
        for teacher in teachers {
            known.add(Key::from_value(number), 2, Schemes::NONE, Teacher(*teacher)).unwrap();
        }
    }
    known.forget(|teacher| [1, 2].contains(&teacher.0));
    assert_eq!(
        known.numbers.iter().map(Number::is_real).collect::<Vec<_>>(),
        [false, false, true, true]
    );
}
