//! The known numbers in one value.

use luhn_core::cards::{Cards, Thorough};
use luhn_core::replace::Key;
use luhn_core::scheme::Schemes;
use luhn_core::spans::SHORTEST;
use luhn_core::{Number, OutOfMemory, TryGrow, checksum};

use super::chance::{BLOCK_DIGITS, Blocks, Form};
use super::stretches::{Run, Stretch};
use crate::dump::catalog::{Kind, Place};
use crate::dump::value::unhex;
use crate::dump::walk::Value;
use crate::known::{self, Id, Known, hash};
use crate::learn::Lessons;
use crate::learn::lesson::{Lesson, each_span};

/// A number of this length is recognised without its check digit too.
const LONG: usize = 12;
/// So many first digits tell which lengths are worth looking up.
const START: usize = 5;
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
    bytes: Vec<u8>,
}

pub struct Finder<'a> {
    pub known: &'a Known,
    /// For each start, a bit for each length of a form that has it. Those without a check digit are in the upper half.
    lengths: Vec<u64>,
    blocks: Blocks,
}

impl<'a> Finder<'a> {
    /// It finds at least the numbers that are wanted.
    pub fn new(
        known: &'a Known,
        is_wanted: impl Fn(&known::Number) -> bool,
    ) -> Result<Self, OutOfMemory> {
        let mut finder =
            Self { known, lengths: vec![0; 10usize.pow(START as u32)], blocks: Blocks::default() };
        for number in known
            .numbers
            .iter()
            .filter(|number| is_wanted(number) && usize::from(number.length) >= SHORTEST)
        {
            let padded = number.key.digits(number.length.into());
            let (padded, value) = (padded.as_bytes(), number.key.value());
            let bare = &padded[padded.iter().take_while(|digit| **digit == b'0').count()..];
            let is_long = bare.len() >= LONG && checksum::verify(padded).is_ok();
            for digits in
                [Some(padded), Some(bare).filter(|it| (SHORTEST..padded.len()).contains(&it.len()))]
                    .into_iter()
                    .flatten()
            {
                finder.add(
                    digits,
                    Form { length: digits.len(), lacks_check_digit: false },
                    value,
                )?;
                if is_long {
                    finder.add(
                        digits,
                        Form { length: digits.len() - 1, lacks_check_digit: true },
                        value / 10,
                    )?;
                }
            }
        }
        Ok(finder)
    }

    fn add(&mut self, digits: &[u8], form: Form, value: u128) -> Result<(), OutOfMemory> {
        let bit = form.length + 32 * usize::from(form.lacks_check_digit);
        // Each stretch of its block has to pass, since chance is counted over those. A short one's block has many starts.
        let starts = 10usize.pow((START + BLOCK_DIGITS).saturating_sub(form.length) as u32);
        let first = Key::of(&digits[..START]).value() as usize / starts * starts;
        if self.lengths[first] >> bit & 1 == 0 {
            self.lengths[first..][..starts].iter_mut().for_each(|lengths| *lengths |= 1 << bit);
        }
        self.blocks.add(form, value)
    }

    /// Finds the hits of a value. `expect` gets each stretch that could have been one, with its hash and its chance.
    pub fn find(
        &self,
        value: &Value,
        reading: Reading,
        found: &mut Hits,
        mut expect: impl FnMut(Class, u64, f64),
    ) -> Result<(), OutOfMemory> {
        let Hits { hits, run, bytes } = found;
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
        // A `bytea` prints in hexadecimal, also inside a row, JSON or a view.
        for at in memchr::memchr_iter(b'\\', value.text)
            .filter(|at| value.text.get(at + 1) == Some(&b'x'))
        {
            bytes.clear();
            unhex(&value.text[at + 2..], bytes)?;
            search(bytes, true, hits)?;
        }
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
            let bare = &digits[digits.iter().take_while(|digit| **digit == b'0').count()..];
            if bare.len() >= SHORTEST
                && self.lengths[Key::of(&bare[..START]).value() as usize] >> bare.len() & 1 == 0
            {
                return Ok(());
            }
            let key = Key::of(bare);
            if let Some(share) = self
                .blocks
                .share(Form { length: bare.len(), lacks_check_digit: false }, key.value())
            {
                expect(Class::ALONE, hash(key), share);
            }
            let id = self
                .known
                .find(key)
                .filter(|id| usize::from(self.known.get(*id).length) >= SHORTEST);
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
        for (at, start) in run.digits().array_windows::<START>().enumerate() {
            let mut forms = self.lengths[Key::of(start).value() as usize];
            while forms != 0 {
                let bit = forms.trailing_zeros() as usize;
                forms &= forms - 1;
                let form = Form { length: bit % 32, lacks_check_digit: bit >= 32 };
                let Some(Stretch { digits, gaps, offset }) = run.stretch(at, form.length) else {
                    continue;
                };
                let value = Key::of(digits).value();
                let Some(share) = self.blocks.share(form, value) else { continue };
                let class = Class::of(form.length, gaps);
                expect(class, hash(form.tagged(value)), share);
                let whole = if form.lacks_check_digit { with_check_digit(digits) } else { value };
                if let Some(id) = self.known.find(Key::from_value(whole)) {
                    hits.try_push(Hit { id, class, offset })?;
                }
            }
        }
        Ok(())
    }
}

fn with_check_digit(payload: &[u8]) -> u128 {
    Key::of(payload).value() * 10 + u128::from(checksum::check_digit(payload).unwrap_or_default())
}
