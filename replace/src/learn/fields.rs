//! Fields that have too many valid numbers for chance.
//!
//! A *field* is the numbers of one place that follow the same word, such as a key of JSON, and have the same groups. All the
//! numbers of one length are a field too, which finds those in prose.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use luhn_core::OutOfMemory;
use luhn_core::scheme::Schemes;
use luhn_core::spans::Span;

use super::fits::{self, Fits};
use super::sample::Sample;
use crate::known::hash;
use crate::odds;

/// A field is real if chance is less likely than this, divided by the count of fields in its place.
const UNLIKELY: f64 = 0.0001;
/// Past so many fields, the numbers of each length share one more.
const MOST_FIELDS: usize = 4_096;
/// A field with so many numbers can show by itself that it has no more valid ones than chance gives.
const LARGE: usize = 20;
const LONGEST_WORD: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Field {
    length: usize,
    /// A hash of its word and its groups.
    label: u64,
}

/// Something for each field of a place.
#[derive(Default)]
pub struct Fields<T>(HashMap<Field, T>);

impl<T> Fields<T> {
    fn field_of(&self, span: &Span, text: &[u8]) -> Field {
        let label = hash((word_before(text, span.bytes.start), span.grouping()));
        let field = Field { length: span.digits().len(), label };
        if self.0.len() < MOST_FIELDS || self.0.contains_key(&field) {
            field
        } else {
            Field { label: 0, ..field }
        }
    }
}

/// The letters before a number, with only a few marks between them.
pub fn word_before(text: &[u8], number: usize) -> &[u8] {
    let is_letter = |byte: &&u8| byte.is_ascii_alphabetic() || !byte.is_ascii();
    let marks = text[..number]
        .iter()
        .rev()
        .take(8)
        .take_while(|it| it.is_ascii() && !it.is_ascii_alphanumeric());
    let end = number - marks.count();
    let word =
        text[..end].iter().rev().take(LONGEST_WORD).take_while(|it| is_letter(it) || **it == b'_');
    &text[end - word.count()..end]
}

impl Fields<Sample<Fits>> {
    pub fn add(&mut self, span: &Span, text: &[u8]) -> Result<(), OutOfMemory> {
        // The two ends of a range, such as 20300101-20300108, move together, so far more than one in ten can be valid.
        if span.grouping().count_ones() == 1
            && span.groups().all(|group| 2 * group.len() == span.digits().len() && group.len() >= 6)
        {
            return Ok(());
        }
        let sample = self.0.entry(self.field_of(span, text)).or_default();
        sample.add(hash(span.digits()), || Fits::of(span.digits()))
    }

    /// For each field, the schemes under which its valid numbers are real. It also gives a sample of all those fields.
    pub fn judge(&self) -> (Fields<Schemes>, Vec<Fits>) {
        let limit = UNLIKELY / self.0.len() as f64;
        let mut real = HashMap::new();
        let mut others = BTreeMap::<usize, Vec<_>>::new();
        for (field, sample) in &self.0 {
            let schemes = beyond_chance([sample], limit);
            real.insert(*field, schemes);
            if schemes.is_empty() {
                others.entry(field.length).or_default().push((*field, sample));
            }
        }
        for of_length in others.values() {
            let samples = || of_length.iter().map(|(_, sample)| *sample);
            // A large field of timestamps may neither drown the small ones, nor be taken along with them.
            let is_small = |sample: &&Sample<Fits>| sample.items.len() < LARGE;
            let schemes =
                beyond_chance(samples(), limit) | beyond_chance(samples().filter(is_small), limit);
            for (field, sample) in of_length {
                real.insert(
                    *field,
                    if is_small(sample) {
                        schemes
                    } else {
                        schemes & beyond_chance([*sample], 0.01)
                    },
                );
            }
        }
        let samples =
            self.0.iter().filter(|(field, _)| !real[*field].is_empty()).map(|(_, sample)| sample);
        let numbers = different(samples);
        (Fields(real), numbers)
    }
}

impl Fields<Schemes> {
    pub fn has_real_ones(&self) -> bool {
        self.0.values().any(|schemes| !schemes.is_empty())
    }

    /// The schemes under which this number would be real.
    pub fn schemes_of(&self, span: &Span, text: &[u8]) -> Schemes {
        self.0.get(&self.field_of(span, text)).copied().unwrap_or_default()
    }
}

fn different<'a>(samples: impl IntoIterator<Item = &'a Sample<Fits>>) -> Vec<Fits> {
    let all: HashMap<_, _> = samples.into_iter().flat_map(|sample| &sample.items).collect();
    all.into_values().copied().collect()
}

/// The schemes under which too many of these numbers are valid.
fn beyond_chance<'a>(samples: impl IntoIterator<Item = &'a Sample<Fits>>, limit: f64) -> Schemes {
    let numbers = different(samples);
    let candidates = numbers.iter().fold(Schemes::NONE, |all, fits| all | fits.any());
    candidates.filter(|scheme| odds::of_valid(fits::count(&numbers, scheme), numbers.len()) < limit)
}
