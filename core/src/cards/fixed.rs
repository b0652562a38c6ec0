//! The fixed rule, which docs/card-rules.md states. Users keep its results in constraints and
//! indexes, so it never changes.
//!
//! In every server encoding a byte below 128 is a whole character, so text can be read backwards.

use super::digits::{self, Runs, WINDOW};
use super::networks;
use super::rule::{Rule, Verdict, Written};
use crate::charset::{self, Decode};

#[derive(Clone, Copy)]
pub struct Fixed(pub Decode);

impl Rule for Fixed {
    /// The start of each run of 14 digits, and of each run of just four that has four more after a
    /// gap of one to four bytes, the longest that a separator is in any encoding.
    #[inline]
    fn starts(self, window: &[u8; WINDOW]) -> u64 {
        let digits = digits::mask(window);
        let Runs { four, fourteen, .. } = Runs::of(digits);
        let four_within_two = four | (four >> 1);
        let four_within_four = four_within_two | (four_within_two >> 2);
        let grouped = four & !(digits >> 4) & (four_within_four >> 5);
        let after_a_digit = digits << 1;
        (fourteen | grouped) & !after_a_digit
    }

    #[inline]
    fn may_start_after(self, before: &[u8]) -> bool {
        may_start_after(before)
    }

    #[inline]
    fn separator(self, text: &[u8]) -> Option<usize> {
        match text {
            [b' ', b'-', b' ', ..] => Some(3),
            [b' ', b' ', ..] => Some(2),
            [b' ' | b'-' | b'.', ..] => Some(1),
            [0x80..=0xff, ..] => {
                let character = charset::first(text, self.0);
                // The no-break space and the en dash.
                matches!(character.code, Some('\u{a0}' | '\u{2013}')).then_some(character.len)
            }
            _ => None,
        }
    }

    #[inline]
    fn judge(self, card: &Written) -> Verdict {
        let continues = |gap: &&[u8]| continues_groups(card.before(), gap, card.last_end);
        let is_card = (card.grouping.is_unbroken() || card.grouping.is_as_printed())
            && !card.has_mixed_gaps()
            && networks::issue(card.digits)
            && may_end_before(card.after())
            && !card.gaps.first().is_some_and(continues);
        if is_card { Verdict::ByFixedRule } else { Verdict::Refused }
    }

    fn decode(self) -> Decode {
        self.0
    }
}

/// Not after a word, an underscore, a decimal point or a sign.
pub(super) fn may_start_after(before: &[u8]) -> bool {
    match before {
        [.., b'_'] | [.., b'0'..=b'9', b'.'] => false,
        // After a word, in any script, it is a hyphen and not a sign.
        [front @ .., b'+' | b'-'] => {
            front.last().is_some_and(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii())
        }
        _ => !ends_in_word(before),
    }
}

pub(super) fn may_end_before(after: &[u8]) -> bool {
    !after.first().is_some_and(|&byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// Whether the text before a grouped number has the earlier groups of an IBAN, a parcel number or
/// the like. The card before this one ended at `last_end`.
pub(super) fn continues_groups(before: &[u8], separator: &[u8], last_end: usize) -> bool {
    let Some((front, group)) = last_group(before, separator) else { return false };
    if group.iter().all(u8::is_ascii_alphabetic) {
        // A word, unless it is an IBAN's bank code, after the country and the check digits.
        return matches!(
            last_group(front, separator),
            Some((_, [first, second, b'0'..=b'9', b'0'..=b'9']))
                if first.is_ascii_alphabetic() && second.is_ascii_alphabetic()
        );
    }
    let ends_a_card = front.len() + group.len() == last_end;
    let ends_a_date_or_phone = group.iter().all(u8::is_ascii_digit)
        && matches!(front, [.., b'0'..=b'9', tie @ (b'/' | b'.' | b'-')] if separator != [*tie]);
    !ends_a_card && !ends_a_date_or_phone
}

/// Splits off just four letters and digits and then the separator, if `text` ends in those.
fn last_group<'a>(text: &'a [u8], separator: &[u8]) -> Option<(&'a [u8], &'a [u8; 4])> {
    let (front, group) = text.strip_suffix(separator)?.split_last_chunk()?;
    let starts_here = !ends_in_word(front) && ends_in_word(&text[..=front.len()]);
    (starts_here && group.iter().all(u8::is_ascii_alphanumeric)).then_some((front, group))
}

/// Whether `text` ends in a letter or digit, other than an escape's or a magnetic stripe's.
fn ends_in_word(text: &[u8]) -> bool {
    !matches!(text, [.., b'\\', b'n' | b'r' | b't'] | [.., b'%', b'B'])
        && text.last().is_some_and(u8::is_ascii_alphanumeric)
}
