//! Whether a value holds a card, by the thorough rule.

use luhn_core::cards::{self, Thorough};
use luhn_core::{OutOfMemory, json, lexemes};

use super::thorough;
use crate::server::error;
use crate::server::jsonb::{Jsonb, Scalar};
use crate::server::numeric::Numeric;
use crate::server::poll;
use crate::server::value::{Part, Value};

/// `None` if no card was found, but a part could not be read.
#[inline]
pub fn holds_card(value: Value) -> Option<bool> {
    let mut is_in_doubt = false;
    let found = value.any(|part| match part {
        Part::Text(text) => text_holds_card(text),
        Part::Bytes(bytes) => cards::holds_card(bytes, Thorough::UTF8, poll),
        Part::Json(json) => enough(json::holds_card(json, thorough(), poll)),
        Part::Jsonb(jsonb) => jsonb_holds_card(jsonb),
        Part::Integer(number) => u128::try_from(number).is_ok_and(cards::is_card),
        // Past 2^53, a float has lost the last digits.
        Part::Float(number) => number < 2f64.powi(53) && cards::is_card(number as u128),
        Part::Numeric(number) => number_holds_card(number),
        Part::SearchVector(printed) => {
            enough(lexemes::vector_holds_card(printed, thorough(), poll))
        }
        Part::SearchQuery(printed) => enough(lexemes::query_holds_card(printed, thorough(), poll)),
        Part::Opaque(printed) => {
            is_in_doubt = true;
            text_holds_card(printed)
        }
    });
    (found || !is_in_doubt).then_some(found)
}

#[inline]
pub fn text_holds_card(text: &[u8]) -> bool {
    cards::holds_card(text, thorough(), poll)
}

/// As its text would: a sign or a decimal point hides the digits after it.
#[inline]
pub fn number_holds_card(number: Numeric) -> bool {
    number.whole_part().is_some_and(|(whole, _)| cards::is_card(whole))
}

pub fn jsonb_holds_card(body: Jsonb) -> bool {
    body.any(|scalar| match scalar {
        Scalar::String(string) => text_holds_card(string),
        Scalar::Number(number) => number_holds_card(number),
    })
}

fn enough(verdict: Result<bool, OutOfMemory>) -> bool {
    verdict.unwrap_or_else(|_| error::out_of_memory(0))
}
