//! The thorough rule on `text` and `jsonb`.

use std::collections::HashMap;

use luhn_core::cards::{self, Keep};

use crate::server::jsonb::{Jsonb, Key, Scalar};
use crate::server::numeric::Numeric;
use crate::server::text::Text;
use crate::server::{encoding, error, poll};

#[inline]
pub fn text_holds_card(text: &[u8]) -> bool {
    cards::holds_card(text, encoding::thorough_rule(), poll)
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

/// `None` if it holds no card.
#[inline]
pub fn text<'a>(text: &[u8], keep: Keep) -> Option<Text<'a>> {
    text_holds_card(text).then(|| {
        Text::build(text.len(), |copy| {
            copy.copy_from_slice(text);
            cards::scrub(text, copy, encoding::thorough_rule(), keep, poll)
        })
    })
}

/// `None` if it holds no card.
pub fn jsonb(body: Jsonb, keep: Keep) -> Option<Jsonb> {
    let replace = |scalar| {
        let written = match scalar {
            Scalar::String(string) => string,
            Scalar::Number(number) => number_holds_card(number).then(|| number.print())?,
        };
        text(written, keep).map(Text::bytes)
    };
    jsonb_holds_card(body).then(|| body.edited(replace, |keys| mask_keys(keys, keep)))
}

/// A masked key that would equal another gets " (2)", " (3)" and so on. No other key changes.
fn mask_keys<'a>(keys: &mut [Key<'a>], keep: Keep) {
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
        let Some(masked) = text(key.get(), keep).map(Text::bytes) else { continue };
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
