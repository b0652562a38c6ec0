//! The known numbers in one value.

use luhn_core::cards::{Cards, Thorough};
use luhn_core::scheme::Schemes;
use luhn_core::spans::SHORTEST;
use luhn_core::{Number, OutOfMemory, TryGrow, checksum};

use super::index::{Index, Lookup};
use super::stretches::{Run, Stretch};
use crate::dump::catalog::{Kind, Place};
use crate::dump::value::each_bytea;
use crate::dump::walk::Value;
use crate::known::Id;
use crate::learn::Lessons;
use crate::learn::lesson::{Lesson, each_span};

/// Amounts end so far more often than chance would have it.
const ROUND: &[u8] = b"000000";
/// A stretch has no gap, one, or more.
const KINDS_OF_GAPS: usize = 3;

/// Matches that are judged together. Chance gives many among short and scattered stretches, and those may not hide the others.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Class(pub usize);

impl Class {
    /// A number that stands by itself.
    pub const ALONE: Self = Self(0);
    pub const COUNT: usize = KINDS_OF_GAPS * Number::MAX_DIGITS;

    fn of(length: usize, gaps: usize) -> Self {
        Self(KINDS_OF_GAPS * length + gaps.min(KINDS_OF_GAPS - 1))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hit {
    pub id: Id,
    pub class: Class,
    /// Where its digits start in the value's text, or 0.
    pub offset: usize,
}

/// How the values of a place are searched.
#[derive(Clone, Copy)]
pub struct Reading<'a> {
    /// Keys, amounts and times match by chance, so only the second search reads them, unless numbers were learned there.
    has_first_search: bool,
    pub lesson: Option<&'a Lesson>,
}

impl<'a> Reading<'a> {
    pub const TEXT: Self = Self { has_first_search: true, lesson: None };

    pub fn of(place: &Place, lessons: &'a Lessons) -> Self {
        let lesson = lessons.about(place);
        Self {
            has_first_search: lesson.is_some() || !matches!(place.kind, Kind::Number | Kind::Fixed),
            lesson,
        }
    }
}

/// What a search reuses from one value to the next.
#[derive(Default)]
pub struct Hits {
    /// In the order of their numbers.
    pub hits: Vec<Hit>,
    run: Run,
}

impl Index<'_> {
    /// Finds the hits of a value. `expect` gets each stretch that could have been one, with its hash and its chance.
    pub fn find(
        &self,
        value: &Value,
        reading: Reading,
        found: &mut Hits,
        mut expect: impl FnMut(Class, u64, f64),
    ) -> Result<(), OutOfMemory> {
        let Hits { hits, run } = found;
        hits.clear();
        if let Some(id) =
            reading.lesson.and_then(|lesson| self.known.find(lesson.hidden_number(value.text)?))
        {
            hits.try_push(Hit { id, class: Class::ALONE, offset: 0 })?;
        }
        let mut search = |text: &[u8], has_first_search: bool, hits: &mut Vec<Hit>| {
            if text.len() < SHORTEST {
                return Ok(());
            } else if has_first_search {
                self.find_alone(text, hits, &mut expect)?;
            }
            run.each(text, |run| self.find_stretches(run, hits, &mut expect))
        };
        search(value.text, reading.has_first_search, hits)?;
        let in_text = hits.len();
        if value.printed != value.text {
            search(value.printed, false, hits)?;
        }
        each_bytea(value.text, |bytes| search(bytes, true, hits))?;
        hits[in_text..].iter_mut().for_each(|hit| hit.offset = 0);
        hits.sort_unstable();
        Ok(())
    }

    /// The first search reads as the replacing does.
    fn find_alone(
        &self,
        text: &[u8],
        hits: &mut Vec<Hit>,
        expect: &mut impl FnMut(Class, u64, f64),
    ) -> Result<(), OutOfMemory> {
        let mut look_up = |digits: &[u8], offset| {
            let Some(Lookup { id, share, hash }) = self.look_up_whole(digits) else {
                return Ok(());
            };
            expect(Class::ALONE, hash, share);
            id.map_or(Ok(()), |id| hits.try_push(Hit { id, class: Class::ALONE, offset }))
        };
        each_span(text, |span| {
            look_up(span.digits(), span.bytes.start)?;
            Schemes::without_front(span.digits())
                .map_or(Ok(()), |rest| look_up(rest, span.bytes.start))
        })?;
        let mut cards =
            Cards::new(if checksum::all_digits(text) { b"" } else { text }, Thorough::UTF8, || {});
        cards.try_for_each(|card| look_up(card.number.as_bytes(), card.bytes.start))
    }

    fn find_stretches(
        &self,
        run: &Run,
        hits: &mut Vec<Hit>,
        expect: &mut impl FnMut(Class, u64, f64),
    ) -> Result<(), OutOfMemory> {
        for (at, start) in run.digits().array_windows().enumerate() {
            for form in self.forms_starting(start) {
                let Some(Stretch { digits, gaps, offset }) = run.stretch(at, form.length) else {
                    continue;
                };
                let lookup = self.look_up(digits, form).filter(|_| !digits.ends_with(ROUND));
                let Some(Lookup { id, share, hash }) = lookup else { continue };
                let class = Class::of(form.length, gaps);
                expect(class, hash, share);
                if let Some(id) = id {
                    hits.try_push(Hit { id, class, offset })?;
                }
            }
        }
        Ok(())
    }
}
