//! Clues that digits are a card, although something touches them.

use super::Clue;
use super::scene::split_end;
use super::words::{self, last_word, names_a_card};

/// These excuse what is just before the digits.
pub(super) const START: &[Clue] = &[
    Clue {
        name: "an item of a numbered list",
        example: "12.4242 4242 4242 4242",
        applies: |scene| {
            let item =
                split_end(scene.before.strip_suffix(b".").unwrap_or_default(), u8::is_ascii_digit)
                    .1;
            scene.is_in_fours()
                && !scene.has_gap(b".")
                && matches!(item, [b'1'..=b'9', ..] if item.len() <= 3)
        },
    },
    Clue {
        name: "a plus that is a form's space",
        example: "note=card:+4242+4242+4242+4242",
        applies: |scene| scene.before.ends_with(b"+") && scene.has_gap(b"+"),
    },
    Clue {
        name: "a dash before fours, in which no signed number is written",
        example: "-4242 4242 4242 4242",
        applies: |scene| scene.before.ends_with(b"-") && scene.is_in_fours(),
    },
    Clue {
        name: "a label, a colon and a dash",
        example: "Details:-5555555555554444",
        applies: |scene| {
            let label = scene.before.strip_suffix(b":-").unwrap_or_default();
            let word = last_word(split_end(label, |byte| b" .".contains(byte)).0);
            let may_be_signed = scene.card.digits.len() > 16 || words::names_a_signed_number(word);
            names_a_card(word) || !word.is_empty() && !may_be_signed
        },
    },
    Clue {
        name: "a word for a card",
        example: "card_no_4242424242424242",
        applies: |scene| names_a_card(scene.word_before()),
    },
    Clue {
        name: "any word before fours",
        example: "thanks4242 4242 4242 4242",
        applies: |scene| scene.is_in_fours() && !scene.word_before().is_empty(),
    },
];

/// These excuse what is just after them.
pub(super) const END: &[Clue] = &[
    Clue {
        name: "any word after fours",
        example: "4242 4242 4242 4242thanks",
        applies: |scene| {
            matches!(scene.card.sizes, [4, .., 4 | 5])
                && !scene.after.first().is_some_and(u8::is_ascii_digit)
        },
    },
    Clue {
        name: "a word for what goes with a card",
        example: "4242424242424242exp06/27",
        applies: |scene| words::goes_with_a_card(&scene.after),
    },
    Clue {
        name: "any word after a labelled card",
        example: "CARDNO=4111111111111111secret",
        applies: |scene| {
            let (label, marks) = split_end(&scene.before, |byte| b" \t=:#.-_>]\"'".contains(byte));
            let word = split_end(label, u8::is_ascii_alphabetic).1;
            // With no mark, a short word may be part of a hash.
            names_a_card(word)
                && marks.len() <= 4
                && (!marks.is_empty() || word.len() > 3)
                && !scene.after.first().is_some_and(u8::is_ascii_digit)
        },
    },
];

pub(super) const BOTH_ENDS: &[Clue] = &[];
