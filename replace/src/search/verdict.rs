//! Which places still have real numbers.

use std::collections::BTreeMap;

use anyhow::Result;
use hashbrown::{HashMap, HashSet};
use luhn_core::OutOfMemory;

use super::census::{Census, Counts, Times};
use super::chance::Expected;
use super::finder::{Class, Hit, Hits, Reading};
use super::index::Index;
use crate::censor::printable;
use crate::dump::catalog::{Kind, Place};
use crate::dump::walk::{Pass, Value};
use crate::kept::Kept;
use crate::known::Id;
use crate::learn::lesson::{Lesson, Shape};
use crate::learn::{Lessons, word_before};
use crate::list::{Example, Finding};
use crate::odds;
use crate::stand_ins::StandIns;

/// A place is listed if chance is less likely than this to give its matches.
const UNLIKELY: f64 = 0.001;
const LONGEST_KEY: usize = 64;

/// A bit for each [`Class`].
type Classes = u128;
/// Stands for the values whose known numbers may all be stand-ins.
const EXCUSED: Classes = 0;

/// The pass that searches.
pub struct Searching<'a> {
    index: &'a Index<'a>,
    lessons: &'a Lessons,
    kept: &'a Kept,
    stand_ins: &'a StandIns,
    before: &'a Census,
    /// For each family, how many more values may have each real number, since that is a stand-in too.
    allowed: HashMap<String, HashMap<Id, Times>>,
    found: Hits,
    pub after: Census,
    pub findings: Vec<Finding>,
}

pub struct Tally<'a> {
    reading: Reading<'a>,
    is_generated: bool,
    counts: Counts,
    allowed: HashMap<Id, Times>,
    /// For each class, what chance would give, and the different numbers that were found.
    classes: Vec<(Expected, HashSet<Id>)>,
    /// The values that have hits, by the classes of those.
    values: BTreeMap<Classes, (u64, Example)>,
}

fn of_class<T: Default>(classes: &mut Vec<T>, class: Class) -> &mut T {
    if classes.is_empty() {
        classes.resize_with(Class::COUNT, T::default);
    }
    &mut classes[class.0]
}

impl<'a> Searching<'a> {
    pub fn new(
        index: &'a Index<'a>,
        lessons: &'a Lessons,
        kept: &'a Kept,
        stand_ins: &'a StandIns,
        before: &'a Census,
    ) -> Result<Self, OutOfMemory> {
        let (allowed, found, after, findings) =
            (stand_ins.allowances(before)?, Hits::default(), Census::default(), vec![]);
        Ok(Self { index, lessons, kept, stand_ins, before, allowed, found, after, findings })
    }

    /// Takes over what a search of other tables has found.
    pub fn absorb(&mut self, other: Self) {
        self.findings.extend(other.findings);
        self.after.0.extend(other.after.0);
    }

    /// A stand-in can be somebody's real number, and may then appear as often as the number that it replaces did.
    fn is_excused(&self, tally: &mut Tally, Hit { id, class, .. }: Hit) -> bool {
        // A match by chance inside other digits may not use up what the stand-in itself needs.
        let times = tally.allowed.get_mut(&id);
        let left =
            times.map(|it| if class == Class::ALONE { &mut it.alone } else { &mut it.in_all });
        match left.filter(|left| **left > 0) {
            Some(left) => *left -= 1,
            // The source's values of such a column are gone by now. The columns that it is computed from are counted exactly.
            None => return tally.is_generated && self.stand_ins.is_real_too(id),
        }
        true
    }

    fn example(&self, value: &Value, hit: Option<Hit>, lesson: Option<&Lesson>) -> Example {
        let before = &value.text[..hit.map_or(0, |hit| hit.offset)];
        let word = String::from_utf8_lossy(word_before(before, before.len())).into_owned();
        let needs_scheme = lesson.is_none_or(|lesson| matches!(lesson.shape, Shape::Inside));
        let teachers = hit
            .iter()
            .filter(|_| needs_scheme)
            .flat_map(|hit| self.index.known.get(hit.id).teachers);
        let mut others =
            teachers.filter(|teacher| lesson.is_none_or(|own| own.teacher != *teacher));
        let known_from = others.find_map(|teacher| self.lessons.family_of(teacher)).cloned();
        Example { word, key: self.key(value), known_from }
    }

    /// The primary key of a value's row, unless that could show a real number.
    fn key(&self, value: &Value) -> Option<String> {
        let (row, columns) = value.row.filter(|(_, columns)| !columns.is_empty())?;
        let part = |(nth, place): &(usize, &Place)| {
            let (text, mut found) = (row.get(*nth)?, Hits::default());
            self.index
                .find(
                    &Value { text, printed: text, row: None },
                    Reading::TEXT,
                    &mut found,
                    |_, _, _| {},
                )
                .ok()?;
            let is_harmless = found.hits.is_empty()
                && self.lessons.about(place).is_none()
                && text.len() <= LONGEST_KEY;
            is_harmless.then(|| {
                format!("{} = {}", printable(&place.column), row.text(*nth).escape_debug())
            })
        };
        Some(columns.iter().map(part).collect::<Option<Vec<_>>>()?.join(" and "))
    }

    /// Where every number is somebody's, the stand-ins would excuse a place that was forgotten.
    fn is_unchanged(&self, tally: &Tally) -> bool {
        let is_same =
            |was: &Counts| (&was.name, was.digest) == (&tally.counts.name, tally.counts.digest);
        tally.reading.lesson.is_some() && self.before.0.iter().any(is_same)
    }
}

impl<'a> Pass for Searching<'a> {
    type Tally = Tally<'a>;

    fn open(&mut self, place: &Place) -> Option<Tally<'a>> {
        (!self.kept.has(place)).then(|| Tally {
            reading: Reading::of(place, self.lessons),
            is_generated: place.is_generated,
            counts: Counts::new(place),
            allowed: self.allowed.remove(&place.source_family).unwrap_or_default(),
            classes: Vec::new(),
            values: BTreeMap::new(),
        })
    }

    fn add(&mut self, tally: &mut Tally<'a>, value: &Value) -> Result<()> {
        let expect =
            |class, stretch, share| of_class(&mut tally.classes, class).0.add(stretch, share);
        self.index.find(value, tally.reading, &mut self.found, expect)?;
        tally.counts.add(value, &self.found, self.index)?;

        let (mut classes, mut first, mut has_real_one) = (EXCUSED, None, false);
        for same in self.found.hits.chunk_by(|one, other| one.id == other.id) {
            let (hit, number) = (same[0], self.index.known.get(same[0].id));
            if !number.is_real() || self.stand_ins.keep_digits_of(number, value.text) {
                continue;
            }
            has_real_one = true;
            if self.is_excused(tally, hit) {
                continue;
            }
            first = first.or(Some(hit));
            if hit.class == Class::ALONE {
                classes |= 1 << Class::ALONE.0;
                continue;
            }
            for hit in same {
                let numbers = &mut of_class(&mut tally.classes, hit.class).1;
                numbers.try_reserve(1).map_err(OutOfMemory::from)?;
                numbers.insert(hit.id);
                classes |= 1 << hit.class.0;
            }
        }
        if has_real_one {
            tally
                .values
                .entry(classes)
                .or_insert_with(|| (0, self.example(value, first, tally.reading.lesson)))
                .0 += 1;
        }
        Ok(())
    }

    fn close(&mut self, place: &Place, tally: Tally<'a>) -> Result<()> {
        // Each class in which chance can give a match adds to the risk of listing a harmless place.
        let risks = tally.classes.iter().skip(1).map(|(expected, _)| expected.sum().min(UNLIKELY));
        let limit = UNLIKELY * (UNLIKELY / risks.sum::<f64>().max(UNLIKELY));
        let is_beyond_chance = |(expected, numbers): &(Expected, HashSet<Id>)| {
            odds::of_matches(numbers.len(), expected.at_most()) < limit
        };
        let beyond_chance =
            tally.classes.iter().enumerate().filter(|(_, class)| is_beyond_chance(class));
        let listed = beyond_chance
            .fold(1 << Class::ALONE.0, |listed: Classes, (class, _)| listed | 1 << class);
        let is_unchanged = tally.values.contains_key(&EXCUSED) && self.is_unchanged(&tally);
        let is_listed =
            |classes: Classes| classes & listed != 0 || classes == EXCUSED && is_unchanged;
        let values: Vec<_> =
            tally.values.into_iter().filter(|(classes, _)| is_listed(*classes)).collect();

        let count = values.iter().map(|(_, (count, _))| count).sum();
        let seen = values.iter().fold(0, |seen, (classes, _)| seen | classes) & listed;
        let expected = tally.classes.iter().enumerate().filter(|(class, _)| seen >> class & 1 == 1);
        let by_chance = expected.map(|(_, (expected, _))| expected.sum()).sum();
        if let Some((_, (_, example))) = values.into_iter().max_by_key(|(_, (count, _))| *count) {
            let is_built = seen >> Class::ALONE.0 & 1 == 0
                && place.kind != Kind::Object
                && 2 * count > tally.counts.values;
            let otherwise =
                if is_built { "is built from known numbers" } else { "has known numbers" };
            let reason = tally.reading.lesson.map_or(otherwise.to_owned(), Lesson::reason);
            self.findings.push(Finding::Values {
                place: place.name.clone(),
                reason,
                count,
                total: tally.counts.values,
                by_chance,
                example,
            });
        }
        self.allowed.insert(place.source_family.clone(), tally.allowed);
        self.after.add(Counts { name: place.name.clone(), ..tally.counts });
        Ok(())
    }
}
