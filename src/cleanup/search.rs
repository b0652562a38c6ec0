//! Whether a value holds a card, by the thorough rule.

use luhn_core::cards::{self, Thorough};
use luhn_core::{json, lexemes};

use crate::server::error::require_memory;
use crate::server::numeric::Numeric;
use crate::server::text::Text;
use crate::server::values::jsonb::Jsonb;
use crate::server::values::jsonb_search::Scalar;
use crate::server::values::kinds::{Kind, Notation};
use crate::server::values::types::Type;
use crate::server::values::value::Value;
use crate::server::values::walk::Part;
use crate::server::{encoding, poll};

/// The thorough rule for this database's text.
#[inline]
pub fn thorough() -> Thorough {
    Thorough { decode: encoding::decode, wide_zero: encoding::wide_zero() }
}

/// `None` if no card was found, but a part could not be read.
#[inline]
pub fn holds_card(value: Value) -> Option<bool> {
    let mut is_in_doubt = false;
    let found = value.any(|part| {
        is_in_doubt |= matches!(part, Part::Unopened(_) | Part::Printed(_, Notation::Unknown));
        part_holds_card(part)
    });
    (found || !is_in_doubt).then_some(found)
}

/// Whether [`holds_card`] may give `None` for a value of this type.
pub fn may_be_in_doubt(its_type: Type) -> bool {
    its_type.any_part(|part| {
        // Only a value tells what is inside the first four.
        use Kind::*;
        matches!(part.kind, Array | Row | Expression | CommonValues | Printed(Notation::Unknown))
    })
}

/// Whether a value of this type may print a compressed or encoded form of what it holds.
pub fn prints_in_an_unknown_form(its_type: Type) -> bool {
    its_type.any_part(|part| part.kind == Kind::Printed(Notation::Unknown))
}

#[inline]
fn part_holds_card(part: Part) -> bool {
    match part {
        Part::Text(text) => text_holds_card(text),
        Part::Bytes(bytes) | Part::Unopened(bytes) => {
            cards::holds_card(bytes, Thorough::UTF8, poll)
        }
        Part::Json(text) => {
            require_memory(json::holds_card(text, thorough(), encoding::encode, poll))
        }
        Part::Jsonb(jsonb) => jsonb_holds_card(jsonb),
        Part::Integer(number) => u128::try_from(number).is_ok_and(cards::is_card),
        Part::Float(number) => float_is_card(number),
        Part::Numeric(number) => number_holds_card(number),
        Part::SearchVector(text) => {
            require_memory(lexemes::vector_holds_card(text, thorough(), poll))
        }
        Part::SearchQuery(text) => {
            require_memory(lexemes::query_holds_card(text, thorough(), poll))
        }
        Part::Printed(text, Notation::Plain | Notation::Unknown) => text_holds_card(text),
        Part::Printed(text, Notation::Labels) => labels_hold_card(text),
        Part::Printed(text, Notation::Floats) => floats_hold_card(text),
    }
}

#[inline]
pub fn text_holds_card(text: &[u8]) -> bool {
    cards::holds_card(text, thorough(), poll)
}

/// As its text would: a sign or a decimal point hides the digits after it.
#[inline]
pub fn number_holds_card(number: Numeric) -> bool {
    number.whole_part().is_some_and(|whole| cards::is_card(whole.value))
}

pub fn jsonb_holds_card(body: Jsonb) -> bool {
    body.any(|scalar| match scalar {
        Scalar::String(string) => text_holds_card(string),
        Scalar::Number(number) => number_holds_card(number),
    })
}

/// Past 2^53, a float has lost the last digits.
fn float_is_card(number: f64) -> bool {
    number < 2f64.powi(53) && cards::is_card(number as u128)
}

/// The labels are read as words, since a dot after a digit would pass for a decimal point.
fn labels_hold_card(path: &[u8]) -> bool {
    text_holds_card(&Text::edited(path, |copy| {
        copy.iter_mut().filter(|byte| **byte == b'.').for_each(|dot| *dot = b' ');
        copy.len()
    }))
}

fn floats_hold_card(printed: &[u8]) -> bool {
    let numbers = printed.split(|byte| !matches!(byte, b'0'..=b'9' | b'.' | b'e' | b'+' | b'-'));
    let values = numbers.filter_map(|number| str::from_utf8(number).ok()?.parse().ok());
    values.inspect(|_| poll()).any(float_is_card)
}
