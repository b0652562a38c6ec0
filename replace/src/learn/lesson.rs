//! What a place teaches, and which numbers of a value are real by that.

use luhn_core::cards::{Cards, Thorough};
use luhn_core::charset::utf8;
use luhn_core::replace::{Key, mistyped};
use luhn_core::scheme::{Scheme, Schemes};
use luhn_core::spans::{SHORTEST, Span, Spans};
use luhn_core::{Number, OutOfMemory, checksum};

use super::fields::Fields;
use super::fits::Fits;
use super::position::{self, Position};
use crate::dump::value::each_bytea;
use crate::known::{Known, Teacher, hash};

pub enum Shape {
    /// Each value is one number. Bit `n` is set if an invalid one of `n` digits is taken for a mistyped one.
    Whole {
        mistyped_lengths: u64,
    },
    Built(Position),
    /// Only its fields and its cards are real.
    Inside,
    /// Each value may hide a card, and so counts as a number itself.
    Opaque,
}

pub struct Lesson {
    pub teacher: Teacher,
    pub shape: Shape,
    /// The schemes to report, and those together with any others that its numbers fit.
    pub named: Vec<&'static Scheme>,
    pub schemes: Schemes,
    pub is_named_by_check: bool,
    pub is_checked: bool,
    /// Some of its values, each with the narrowest of those schemes that it fits.
    pub examples: Vec<(Number, &'static Scheme)>,
    pub different_values: usize,
    pub(super) fields: Fields<Schemes>,
    pub(super) has_fields: bool,
    pub(super) has_cards: bool,
}

/// Shows each span that stands by itself.
pub fn each_span<E>(text: &[u8], mut visit: impl FnMut(&Span) -> Result<(), E>) -> Result<(), E> {
    let mut spans = Spans::new(text, SHORTEST..=Number::MAX_DIGITS - 1, utf8, || {});
    while let Some(span) = spans.advance() {
        if span.stands_by_itself(text) {
            visit(span)?;
        }
    }
    Ok(())
}

/// Shows the digits of each card that `luhn_audit_value` would find.
pub(super) fn each_card(
    text: &[u8],
    mut visit: impl FnMut(&[u8]) -> Result<(), OutOfMemory>,
) -> Result<(), OutOfMemory> {
    let mut search = |text: &[u8]| {
        Cards::new(text, Thorough::UTF8, || {}).try_for_each(|card| visit(card.number.as_bytes()))
    };
    search(text)?;
    each_bytea(text, search)
}

impl Lesson {
    /// Why the place has real numbers, as the list says it.
    pub fn reason(&self) -> String {
        let name =
            |scheme: &&Scheme| if scheme.is_plain() { "plain Luhn numbers" } else { scheme.name };
        let names = self.named.iter().map(name).collect::<Vec<_>>().join(" or ");
        match self.shape {
            Shape::Whole { .. } if self.is_named_by_check => {
                format!("looks like {names}, as its CHECK says")
            }
            Shape::Whole { .. } => format!("looks like {names}"),
            Shape::Built(_) => format!("is built from known numbers, which look like {names}"),
            Shape::Inside if self.has_fields && names != "card" => {
                format!("has {names} in its text")
            }
            Shape::Inside => "has cards in its text".to_owned(),
            Shape::Opaque => "has a type that may hide cards".to_owned(),
        }
    }

    /// Adds the real numbers of a value.
    pub fn collect(&self, text: &[u8], known: &mut Known) -> Result<(), OutOfMemory> {
        match self.shape {
            Shape::Whole { mistyped_lengths } => {
                if let Some(digits) = self.schemes.iter().find_map(|scheme| whole(text, scheme)) {
                    return self.learn(digits.as_bytes(), self.schemes, known);
                }
                let has_length =
                    |digits: &Number| mistyped_lengths >> digits.as_bytes().len() & 1 == 1;
                if let Some(digits) = mistyped(text, utf8).filter(has_length) {
                    self.learn(digits.as_bytes(), self.schemes, known)?;
                }
            }
            Shape::Built(position) => {
                let digits = position::digits_of(text).unwrap_or_default();
                let schemes =
                    position.number_in(&digits).map(|it| (it, Fits::valid(it, Schemes::ALL)));
                if let Some((number, schemes)) = schemes.filter(|(_, schemes)| !schemes.is_empty())
                {
                    self.learn(number, schemes, known)?;
                }
            }
            Shape::Opaque => _ = known.add(opaque_key(text), 0, Schemes::NONE, self.teacher)?,
            Shape::Inside => {}
        }
        if self.has_fields {
            each_span(text, |span| {
                let real = self.fields.schemes_of(span, text);
                let valid = Fits::valid(span.digits(), real);
                if valid.is_empty() { Ok(()) } else { self.learn(span.digits(), valid, known) }
            })?;
        }
        if self.has_cards {
            each_card(text, |card| self.learn(card, Schemes::NONE, known))?;
        }
        Ok(())
    }

    /// It belongs to each scheme that it fits. If it fits none of the `likely` ones, it is a mistyped number of those.
    fn learn(&self, digits: &[u8], likely: Schemes, known: &mut Known) -> Result<(), OutOfMemory> {
        let shortest =
            likely.iter().map(|scheme| scheme.without_front(digits)).min_by_key(|it| it.len());
        let digits = shortest.unwrap_or(digits);
        let key = Key::of(digits);
        let may_have_lost_zeros = |scheme: &Scheme| digits.len() < *scheme.length_range().start();
        let padded =
            self.schemes.filter(|it| may_have_lost_zeros(it) && it.is_valid_value(key.value()));
        let fits = Fits::valid(digits, Schemes::ALL) | padded;
        let schemes = if (fits & likely).is_empty() { fits | likely } else { fits };
        known.add(key, digits.len(), schemes, self.teacher).map(drop)
    }

    /// The number of a value that only this lesson can point to, since it is short or stands inside other digits.
    pub fn hidden_number(&self, text: &[u8]) -> Option<Key> {
        match self.shape {
            Shape::Whole { .. } if self.is_checked => position::digits_of(text)
                .filter(|it| it.as_bytes().len() < SHORTEST)
                .map(|it| Key::of(it.as_bytes())),
            Shape::Built(position) => position.number_in(&position::digits_of(text)?).map(Key::of),
            Shape::Opaque => Some(opaque_key(text)),
            _ => None,
        }
    }
}

/// The digits of a value that is valid, with any zeros that it has lost.
fn whole(text: &[u8], scheme: &Scheme) -> Option<Number> {
    scheme.digits(text, utf8).or_else(|| {
        let is_number =
            (SHORTEST..Number::MAX_DIGITS).contains(&text.len()) && checksum::all_digits(text);
        let value = is_number
            .then(|| Key::of(text).value())
            .filter(|value| scheme.is_valid_value(*value))?;
        Some(scheme.with_digits(value, |digits| Number::padded(digits, 0)))
    })
}

fn opaque_key(value: &[u8]) -> Key {
    Key::from_value(1 << 100 | u128::from(hash(value)))
}
