//! Learning which numbers of a dump are real. It takes two passes, so that memory grows only with those.
//!
//! The first, in `survey`, samples each place and ends in its `lesson`. The second, here, collects the numbers that the lessons
//! point to.

use std::collections::{BTreeMap, HashMap};

use anyhow::Result;

use crate::dump::catalog::{Kind, Place};
use crate::dump::walk::{Pass, Value};
use crate::known::{Known, Teacher};

mod checks;
mod fields;
mod fits;
pub mod lesson;
mod position;
mod sample;
mod survey;

pub use fields::word_before;
use lesson::Lesson;
use survey::Survey;

/// The lessons, by the names of their places.
#[derive(Default)]
pub struct Lessons {
    pub by_place: BTreeMap<String, Lesson>,
    /// For each family, its teacher and the first of its places that has a lesson.
    families: HashMap<String, (Teacher, String)>,
}

impl Lessons {
    /// The family that is this teacher.
    pub fn family_of(&self, teacher: Teacher) -> Option<&String> {
        self.families.iter().find(|(_, (own, _))| *own == teacher).map(|(family, _)| family)
    }

    /// That of the place, or else that of another partition.
    pub fn about(&self, place: &Place) -> Option<&Lesson> {
        let of_family = || self.by_place.get(&self.families.get(&place.source_family)?.1);
        self.by_place.get(&place.source_name).or_else(of_family)
    }
}

impl Pass for Lessons {
    type Tally = Survey;

    fn open(&mut self, place: &Place) -> Option<Survey> {
        (place.kind != Kind::Fixed).then(|| Survey::new(place))
    }

    fn add(&mut self, survey: &mut Survey, value: &Value) -> Result<()> {
        Ok(survey.add(value.text)?)
    }

    fn close(&mut self, place: &Place, survey: Survey) -> Result<()> {
        let Some(mut lesson) = survey.lesson() else { return Ok(()) };
        let next = Teacher(self.families.len() as u32);
        lesson.teacher =
            self.families.entry(place.family.clone()).or_insert((next, place.name.clone())).0;
        self.by_place.insert(place.name.clone(), lesson);
        Ok(())
    }
}

pub struct Collecting<'a> {
    pub lessons: &'a Lessons,
    pub known: &'a mut Known,
}

impl<'a> Pass for Collecting<'a> {
    type Tally = &'a Lesson;

    fn open(&mut self, place: &Place) -> Option<&'a Lesson> {
        self.lessons.by_place.get(&place.name)
    }

    fn add(&mut self, lesson: &mut &'a Lesson, value: &Value) -> Result<()> {
        Ok(lesson.collect(value.text, self.known)?)
    }

    fn close(&mut self, _: &Place, _: &'a Lesson) -> Result<()> {
        Ok(())
    }
}
