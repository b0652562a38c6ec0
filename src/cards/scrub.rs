//! The thorough rule on `text` and `jsonb`.

use std::collections::HashMap;

use luhn_core::cards::{Mask, Scrub};

use super::thorough;
use super::values::{jsonb_holds_card, number_holds_card, text_holds_card};
use crate::server::jsonb::{Jsonb, Key, Scalar};
use crate::server::text::Text;
use crate::server::{error, poll};

#[inline]
pub fn mask(keep_first: i32, keep_last: i32, character: &[u8]) -> Mask {
    let stars = Mask::new(keep_first, keep_last).unwrap_or_else(|| error::keeps_too_much(8));
    stars.with(character).unwrap_or_else(|| error::bad_mask())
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
    jsonb_holds_card(body).then(|| body.edited(replace, |keys| mask_keys(keys, mask)))
}

/// A masked key that would equal another gets " (2)", " (3)" and so on. No other key changes.
fn mask_keys<'a>(keys: &mut [Key<'a>], mask: Mask) {
    if !keys.iter().inspect(|_| poll()).any(|key| text_holds_card(key.get())) {
        return;
    }
    // Each name in use, with the last number that was tried after it. It is never longer than `keys`.
    let mut taken: HashMap<&'a [u8], u32> = HashMap::new();
    taken.try_reserve(keys.len()).unwrap_or_else(|_| error::out_of_memory(size_of_val(keys)));
    for key in keys.iter().map(Key::get).inspect(|_| poll()).filter(|key| !text_holds_card(key)) {
        taken.insert(key, 1);
    }
    for key in keys.iter_mut().inspect(|_| poll()) {
        let Some(masked) = text(key.get(), mask).map(Text::bytes) else { continue };
        let mut name = masked;
        while taken.contains_key(name) {
            poll();
            let count = taken.get_mut(masked).expect("the first name that was tried");
            *count += 1;
            name = Text::join(masked, format!(" ({count})").as_bytes()).bytes();
        }
        taken.insert(name, 1);
        key.set(name);
    }
}
