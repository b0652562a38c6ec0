//! The thorough rule: all that the fixed rule accepts, and cards as people and programs write them.
//! It may change with each release. This file has the spellings, and `clues` the look-alikes.

use super::clues::{self, Clue, Scene};
use super::digits::{self, WINDOW};
use super::rule::{Rule, Verdict, Written};
use super::{Fixed, LONGEST, chip, escape, networks};
use crate::charset::{self, Decode};

/// The most bytes in a separator, and the most characters in one that stays on its line or does not.
const LONGEST_GAP: usize = 16;
const WIDEST_GAP: usize = 3;
const WIDEST_WRAP: usize = 10;

#[derive(Clone, Copy)]
pub struct Thorough {
    pub decode: Decode,
    /// The full-width 0 in the text's encoding, or the ASCII one if it has none. The other nine
    /// follow it in their last byte.
    pub wide_zero: &'static [u8],
}

impl Thorough {
    pub const UTF8: Self = Self { decode: charset::utf8, wide_zero: "\u{ff10}".as_bytes() };

    pub(super) fn judge_by(self, card: &Written, in_use: impl Fn(&Clue) -> bool) -> Verdict {
        if self.fixed_rule_accepts(card) {
            Verdict::ByFixedRule
        } else if (networks::issue(card.digits) || networks::issue_rarely(card.digits))
            && clues::allow(&Scene::new(card, self.wide_zero), in_use)
        {
            Verdict::ByClues
        } else {
            Verdict::Refused
        }
    }

    fn fixed_rule_accepts(self, card: &Written) -> bool {
        let fixed = Fixed(self.decode);
        card.gaps.iter().all(|gap| fixed.separator(gap) == Some(gap.len()))
            && card.bytes.len()
                == card.digits.len() + card.gaps.iter().map(|gap| gap.len()).sum::<usize>()
            && fixed.may_start_after(card.before())
            && fixed.judge(card) == Verdict::ByFixedRule
    }
}

impl Rule for Thorough {
    const REACH: usize = 8 + LONGEST_GAP + 4;

    /// Where 14 digits start, or the last four or eight of a run that has another group nearby, or four
    /// characters that start as a full-width digit does. An escape can put digits before a card.
    #[inline]
    fn starts(self, window: &[u8; WINDOW]) -> u64 {
        let digits = digits::mask(window);
        let [four, eight, fourteen] = digits::runs(digits);
        let width = self.wide_zero.len();
        let has_wide = width > 1 && !window.is_ascii();
        let leads = if has_wide { digits::equal(window, self.wide_zero[0]) } else { 0 };
        // Neither a separator nor a group starts with a letter or with under four digits, as in a date
        // or a UUID. That holds after a space or a hyphen too.
        let dead_end = digits::small_letters(window) | digits & !four;
        let plain = digits::equal(window, b' ') | digits::equal(window, b'-');
        let may_be_gap = !(digits | dead_end | plain & dead_end >> 1);
        let widen = |near: u64, by: &usize| near | near >> by;
        let near = [1, 2, 4, LONGEST_GAP / 2].iter().fold((four | leads) >> 1, widen) & may_be_gap;
        // Of 20 digits or more, a card can only be the start, after the two of a chip's tag.
        let deep_in_a_run = four << 3 & fourteen >> 6;
        if (digits << 1 | leads << width) & digits::equal(window, b'=') != 0 {
            // A soft line break may have cut the first groups short.
            return digits & !deep_in_a_run | leads;
        }
        let ascii = fourteen & !deep_in_a_run | four & near >> 4 | eight & near >> 8;
        let two = leads & leads >> width;
        ascii | two & two >> (2 * width)
    }

    /// Not after a digit, unless that may end an escape or a chip's tag.
    #[inline]
    fn may_start_after(self, before: &[u8]) -> bool {
        !before.last().is_some_and(u8::is_ascii_digit)
            || escape::may_end(before)
            || chip::starts_track(before)
            || chip::number_length(before).is_some()
    }

    #[inline]
    fn most_digits(self, before: &[u8]) -> usize {
        chip::number_length(before).unwrap_or(LONGEST + 1)
    }

    #[inline]
    fn zero(self, first: u8) -> &'static [u8] {
        if first.is_ascii() { b"0" } else { self.wide_zero }
    }

    /// A dot, or a few blanks, dashes, slashes and pluses.
    /// A line break may bring an indent and a quote mark.
    #[inline]
    fn separator(self, text: &[u8]) -> Option<usize> {
        let (mut len, mut characters, mut wrapped, mut has_dot) = (0, 0, false, false);
        while len < text.len() && len <= LONGEST_GAP {
            let (character, size) = if text[len].is_ascii() {
                escape::first(&text[len..])
            } else {
                let character = (self.decode)(&text[len..]);
                (escape::in_ascii(character.code), character.len)
            };
            match character {
                escape::UNSEEN => {}
                _ if has_dot => break,
                b'.' if characters == 0 => has_dot = true,
                b'\n' | b'\r' => wrapped = true,
                b' ' | b'\t' | b'-' | b'+' | b'/' => {}
                b'>' if wrapped => {}
                _ => break,
            }
            (len, characters) = (len + size, characters + usize::from(character != escape::UNSEEN));
        }
        let widest = if wrapped { WIDEST_WRAP } else { WIDEST_GAP };
        (len <= LONGEST_GAP && (1..=widest).contains(&characters)).then_some(len)
    }

    #[inline]
    fn break_in_group(self, text: &[u8]) -> Option<usize> {
        escape::soft_break(text).filter(|len| text.get(*len).is_some_and(u8::is_ascii_digit))
    }

    fn judge(self, card: &Written) -> Verdict {
        self.judge_by(card, |_| true)
    }

    fn decode(self) -> Decode {
        self.decode
    }
}
