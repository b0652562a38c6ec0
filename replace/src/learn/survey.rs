//! The first pass over one place, and the lesson that is drawn from it.

use luhn_core::charset::utf8;
use luhn_core::scheme::{Scheme, Schemes};
use luhn_core::spans::SHORTEST;
use luhn_core::{Number, OutOfMemory};

use super::checks;
use super::fields::Fields;
use super::fits::{self, Fits};
use super::lesson::{self, Lesson, Shape};
use super::position::{self, Position};
use super::sample::Sample;
use crate::dump::catalog::{Kind, Place};
use crate::known::{Teacher, hash};

/// So many numbers of a column are kept, to see later whether their stand-ins are still valid.
const EXAMPLES: usize = 100;

pub struct Survey {
    kind: Kind,
    checked_as: Vec<&'static Scheme>,
    /// The values that have a digit.
    values: Sample<Whole>,
    fields: Fields<Sample<Fits>>,
    has_cards: bool,
}

/// A value, read as one number.
#[derive(Default)]
struct Whole {
    digits: Number,
    fits: Fits,
}

impl Whole {
    fn of(text: &[u8], is_alone: bool) -> Self {
        let Some(digits) = position::digits_of(text) else { return Self::default() };
        let mut valid =
            Schemes::ALL.iter().filter(|_| is_alone).filter_map(|scheme| scheme.digits(text, utf8));
        match valid.next() {
            Some(digits) => Self { digits, fits: Fits::of(digits.as_bytes()) },
            None => Self { digits, fits: Fits::default() },
        }
    }
}

impl Survey {
    pub fn new(place: &Place) -> Self {
        let checked_as = checks::schemes(&place.checks, &place.column);
        Self {
            kind: place.kind,
            checked_as,
            values: Sample::default(),
            fields: Fields::default(),
            has_cards: false,
        }
    }

    pub fn add(&mut self, text: &[u8]) -> Result<(), OutOfMemory> {
        let mut has_number = false;
        if text.len() >= SHORTEST {
            lesson::each_span(text, |span| {
                has_number = true;
                self.fields.add(span, text)
            })?;
            if !self.has_cards {
                lesson::each_card(text, |_| {
                    self.has_cards = true;
                    Ok(())
                })?;
            }
        }
        if has_number || self.kind == Kind::Opaque || text.iter().any(u8::is_ascii_digit) {
            self.values
                .add(hash(text), || Whole::of(text, has_number || !self.checked_as.is_empty()))?;
        }
        Ok(())
    }

    /// `None` if the place has no real numbers.
    pub fn lesson(self) -> Option<Lesson> {
        let mut wholes: Vec<_> = self.values.items.iter().collect();
        wholes.sort_unstable_by_key(|(hash, _)| **hash);
        let (digits, wholes): (Vec<_>, Vec<_>) =
            wholes.into_iter().map(|(_, it)| (it.digits, it.fits)).unzip();
        let (fields, in_fields) = self.fields.judge();
        let is_checked = !self.checked_as.is_empty() && !wholes.is_empty();
        let is_half = |count: usize| count > 0 && 2 * count >= wholes.len();
        let is_half_valid = Schemes::ALL.iter().any(|scheme| is_half(fits::count(&wholes, scheme)));

        let mut named = fits::name(if is_half_valid { &wholes } else { &in_fields });
        let schemes: Schemes = named.iter().copied().collect();
        let valid = || wholes.iter().filter(|fits| !(fits.any() & schemes).is_empty());
        // A field tells more exactly where its numbers are.
        let is_explained = 2 * in_fields.len() >= wholes.len().min(1_000);
        let position =
            || (self.kind != Kind::Object && !is_explained).then(|| Position::find(&digits))?;
        let shape = if self.kind == Kind::Opaque && !wholes.is_empty() {
            Shape::Opaque
        } else if is_half(valid().count()) {
            Shape::Whole { mistyped_lengths: u64::MAX }
        } else if is_half(2 * valid().count()) {
            // Where most values are not valid, only those of about the right length are taken for mistyped ones.
            Shape::Whole {
                mistyped_lengths: valid()
                    .fold(0, |lengths, fits| lengths | 0b111 << (fits.length - 1)),
            }
        } else if let Some((position, numbers)) = position() {
            named = fits::name(&numbers);
            Shape::Built(position)
        } else if is_checked {
            Shape::Whole { mistyped_lengths: u64::MAX }
        } else if fields.has_real_ones() || self.has_cards {
            Shape::Inside
        } else {
            return None;
        };

        // A CHECK that names no scheme leaves that to the numbers.
        let is_named_by_check =
            is_checked && (named.is_empty() || !self.checked_as.iter().all(|it| it.is_plain()));
        if is_named_by_check {
            named = self.checked_as;
        }
        let examples = digits.iter().zip(&wholes).filter_map(|(digits, fits)| {
            let own = named.iter().filter(|scheme| fits.any().has(scheme));
            Some((*digits, *own.min_by_key(|scheme| scheme.length_range().count())?))
        });
        Some(Lesson {
            teacher: Teacher::NONE,
            shape,
            examples: examples.take(EXAMPLES).collect(),
            schemes: named.iter().copied().collect::<Schemes>() | schemes,
            named,
            is_named_by_check,
            is_checked,
            has_fields: fields.has_real_ones(),
            fields,
            has_cards: self.has_cards,
            different_values: self.values.population(),
        })
    }
}
