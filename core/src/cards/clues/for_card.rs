//! Clues that digits are a card, although something touches them.

use super::clue::Clue;
use super::ends::{ending, split_end, without_ending};
use super::words::{self, last_word, names_a_card};
use crate::cards::chip;

/// These excuse what is just before the digits.
pub(super) const START: &[Clue] = &[
    Clue {
        name: "an item of a numbered list",
        example: "12.4242 4242 4242 4242",
        applies: |scene| {
            let item =
                ending(scene.before.strip_suffix(b".").unwrap_or_default(), u8::is_ascii_digit);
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
            let word = last_word(without_ending(label, |byte| b" .".contains(byte)));
            let may_be_signed = scene.card.digits.len() > 16 || words::names_a_signed_number(word);
            names_a_card(word) || (!word.is_empty() && !may_be_signed)
        },
    },
    Clue {
        name: "a word for a card",
        example: "card_no_4242424242424242",
        applies: |scene| names_a_card(scene.word_before()),
    },
    Clue {
        name: "the mark that starts a magnetic stripe",
        example: "%25B4242424242424242",
        applies: |scene| scene.before.ends_with(b"%b"),
    },
    Clue {
        name: "the B of track 1, where its separator follows",
        example: "swipeB4242424242424242^DOE/J",
        applies: |scene| {
            scene.before.ends_with(b"b") && scene.after.trim_ascii_start().starts_with(b"^")
        },
    },
    Clue {
        name: "an underscore before fours, as in emphasis or a form's blank",
        example: "____4242-4242-4242-4242",
        applies: |scene| scene.before.ends_with(b"_") && scene.is_in_fours(),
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
            scene.is_in_fours()
                && scene.card.grouping.last_group() >= 4
                && !scene.after.first().is_some_and(u8::is_ascii_digit)
        },
    },
    Clue {
        name: "an underscore after fours, however short their last group",
        example: "4242 4242 4242 4241 008_",
        applies: |scene| scene.after.starts_with(b"_") && scene.is_in_fours(),
    },
    Clue {
        name: "a word for what goes with a card",
        example: "4242424242424242exp06/27",
        applies: |scene| words::goes_with_a_card(&scene.after),
    },
    Clue {
        name: "track 2 with D for its separator",
        example: "4242424242424242D27051010000",
        applies: |scene| is_rest_of_track(&scene.after),
    },
    Clue {
        name: "a name that has lost track 1's separator",
        example: "%B4242424242424242DOE",
        applies: |scene| scene.before.ends_with(b"%b") && scene.after[0].is_ascii_alphabetic(),
    },
    Clue {
        name: "any word after a labelled card",
        example: "CARDNO=4111111111111111secret",
        applies: |scene| {
            let (label, marks) = split_end(&scene.before, |byte| b" \t=:#.-_>]\"'".contains(byte));
            let word = ending(label, u8::is_ascii_alphabetic);
            // With no mark, a short word may be part of a hash.
            names_a_card(word)
                && marks.len() <= 4
                && (!marks.is_empty() || word.len() > 3)
                && !scene.after.first().is_some_and(u8::is_ascii_digit)
        },
    },
];

/// These excuse both.
pub(super) const BOTH_ENDS: &[Clue] = &[
    Clue {
        name: "track 2 in hexadecimal, after a chip's tag or the stripe's start mark",
        example: "57114242424242424242D27051010000000000",
        applies: |scene| {
            let has_mark =
                chip::starts_track(scene.card.before()) || last_word(&scene.before) == b"b";
            has_mark && (is_rest_of_track(&scene.after) || scene.after.starts_with(b"="))
        },
    },
    Clue {
        name: "a chip's tag for the number",
        example: "5A0842424242424242425F24",
        applies: |scene| {
            let filled = scene.card.digits.len() + usize::from(scene.after.starts_with(b"f"));
            let length = chip::number_length(scene.card.before());
            scene.card.grouping.is_unbroken()
                && [Some(scene.card.digits.len()), Some(filled)].contains(&length)
        },
    },
];

/// Whether it is a D, and then the year and month of expiry.
fn is_rest_of_track(after: &[u8]) -> bool {
    let [b'd', b'0'..=b'9', b'0'..=b'9', month @ ..] = after else { return false };
    matches!(month, [b'0', b'1'..=b'9', ..] | [b'1', b'0'..=b'2', ..])
}
