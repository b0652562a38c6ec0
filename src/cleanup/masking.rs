//! Masking the cards that `search` finds.

use luhn_core::cards::{Mask, Scrub};
use luhn_core::json::{self, Names};
use luhn_core::{OutOfMemory, TryGrow, lexemes};

use super::search::{jsonb_holds_card, number_holds_card, text_holds_card, thorough};
use crate::server::error::{self, require_memory};
use crate::server::text::Text;
use crate::server::values::jsonb::{Jsonb, Key};
use crate::server::values::jsonb_search::Scalar;
use crate::server::values::rebuild::Replacement;
use crate::server::values::value::Value;
use crate::server::values::walk::Part;
use crate::server::{encoding, poll};

/// The mask that these arguments ask for, or 22023.
#[inline]
pub fn mask(keep_first: i32, keep_last: i32, character: &[u8]) -> Mask {
    let stars = Mask::new(keep_first, keep_last)
        .unwrap_or_else(|| error::keeps_too_much(Mask::MOST_KEPT_FIRST));
    stars.with(character).unwrap_or_else(|| error::bad_mask())
}

/// A value of any type. In a row, a field that cannot take a mask stays as it is. Such a type by itself
/// raises 42804, since to return its card unchanged would pass for having masked it.
pub fn value(value: Value, mask: Mask) -> Value {
    if value.its_type().takes_no_mask() {
        error::takes_no_mask();
    }
    value.edited(|part| match part {
        Part::Text(old) => text(old, mask).map(Replacement::Text),
        Part::Jsonb(old) => jsonb(old, mask).map(Replacement::Jsonb),
        Part::Json(old) => {
            require_memory(json::scrub(old, thorough(), encoding::encode, mask, poll))
                .map(|new| Replacement::Text(Text::copy(&new)))
        }
        Part::SearchVector(old) => require_memory(search_vector(old)),
        _ => unreachable!("an editable type should have only parts that take a mask"),
    })
}

/// `None` if it holds no card.
#[inline]
pub fn text<'a>(text: &[u8], mask: Mask) -> Option<Text<'a>> {
    let scrub = Scrub::start(text, thorough(), poll)?;
    Some(Text::edited(text, |copy| scrub.finish(copy, mask)))
}

/// `None` if it holds no card.
pub fn jsonb(body: Jsonb, mask: Mask) -> Option<Jsonb> {
    let replace = |scalar| {
        let written = match scalar {
            Scalar::String(string) => string,
            Scalar::Number(number) => number_holds_card(number).then(|| number.print())?,
        };
        text(written, mask).map(Text::bytes)
    };
    let rename = |keys: &mut [Key]| require_memory(mask_keys(keys, mask));
    jsonb_holds_card(body).then(|| body.edited(replace, rename))
}

/// `None` if it holds no card.
fn search_vector<'a>(printed: &[u8]) -> Result<Option<Replacement<'a>>, OutOfMemory> {
    let mut texts = Vec::new();
    for lexeme in lexemes::lexemes_of_cards(printed, thorough(), poll)? {
        let fill = |out: &mut [u8]| {
            out.iter_mut().zip(lexeme.bytes()).map(|(to, byte)| *to = byte).count()
        };
        texts.try_push(Text::build(lexeme.printed.len(), fill))?;
    }
    Ok((!texts.is_empty()).then_some(Replacement::Without(texts)))
}

/// Masks the keys of one object. One that would then equal another is numbered, and no other key changes.
fn mask_keys(keys: &mut [Key], mask: Mask) -> Result<(), OutOfMemory> {
    let holds_card = |key: &Key| {
        poll();
        text_holds_card(key.get())
    };
    if !keys.iter().any(holds_card) {
        return Ok(());
    }
    let mut names = Names::default();
    for key in keys.iter().filter(|key| !holds_card(key)) {
        names.keep(key.get())?;
    }
    for key in keys {
        poll();
        if let Some(masked) = text(key.get(), mask) {
            let suffix = names.claim(masked.bytes(), poll)?;
            key.set(Text::join(&masked, &suffix).bytes());
        }
    }
    Ok(())
}
