//! The words that clues look for, in lower case.

use super::ends::ending;

/// A word for a card is one of these, or ends in a long one. `no` or the like may follow it.
const SHORT_WORDS: [&str; 9] = ["cc", "ccn", "cb", "mc", "pan", "jcb", "acct", "kort", "paid"];
const LONG_WORDS: [&str; 13] = [
    "card", "visa", "amex", "maestro", "discover", "diners", "unionpay", "credit", "debit",
    "payment", "carte", "karte", "tarjeta",
];
const WORDS_FOR_NUMBER: [&str; 4] = ["number", "num", "no", "nr"];
/// What people write right after a card.
const WORDS_AFTER: [&str; 5] = ["exp", "cvv", "cvc", "valid", "card"];
/// After one of these and a colon, a dash is more likely a minus sign.
const WORDS_FOR_SIGNED: [&str; 5] = ["id", "hash", "key", "seed", "offset"];

pub(super) fn names_a_card(word: &[u8]) -> bool {
    let stem = WORDS_FOR_NUMBER.iter().find_map(|end| word.strip_suffix(end.as_bytes()));
    let name = stem.unwrap_or(word);
    let is_word_for_number = stem == Some(b"");
    is_word_for_number
        || SHORT_WORDS.iter().any(|short| name == short.as_bytes())
        || LONG_WORDS.iter().any(|long| name.ends_with(long.as_bytes()))
}

/// The letters that `text` ends in, or none if they follow a digit, as in a hash.
pub(super) fn last_word(text: &[u8]) -> &[u8] {
    let word = ending(text, u8::is_ascii_alphanumeric);
    if word.iter().all(u8::is_ascii_alphabetic) { word } else { b"" }
}

pub(super) fn names_a_signed_number(word: &[u8]) -> bool {
    WORDS_FOR_SIGNED.iter().any(|end| word.ends_with(end.as_bytes()))
}

pub(super) fn goes_with_a_card(text: &[u8]) -> bool {
    WORDS_AFTER.iter().any(|word| text.starts_with(word.as_bytes()))
}
