//! Whether a value holds a card, by the thorough rule.

use luhn_core::cards::{self, Thorough};

use super::thorough;
use crate::server::jsonb::{Jsonb, Scalar};
use crate::server::numeric::Numeric;
use crate::server::poll;
use crate::server::value::{Part, Value};

#[inline]
pub fn holds_card(value: Value) -> bool {
    value.any(|part| match part {
        Part::Text(text) => text_holds_card(text),
        Part::Bytes(bytes) => cards::holds_card(bytes, Thorough::UTF8, poll),
        Part::Json(json) => json_holds_card(json),
        Part::Jsonb(jsonb) => jsonb_holds_card(jsonb),
        Part::Integer(number) => u128::try_from(number).is_ok_and(cards::is_card),
        // Past 2^53, a float has lost the last digits.
        Part::Float(number) => number < 2f64.powi(53) && cards::is_card(number as u128),
        Part::Numeric(number) => number_holds_card(number),
    })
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

/// As written, since `jsonb` keeps only the last of two equal keys and refuses some documents, and
/// as `jsonb` too if an escape or an exponent could hide digits.
fn json_holds_card(json: &[u8]) -> bool {
    let is_coded =
        || json.windows(2).any(|pair| matches!(pair, [b'\\', _] | [b'0'..=b'9', b'e' | b'E']));
    text_holds_card(json) || is_coded() && Jsonb::parse(json).is_some_and(jsonb_holds_card)
}
