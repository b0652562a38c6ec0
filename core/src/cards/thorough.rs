//! The thorough rule: all that the fixed rule accepts, and cards as people and programs write them.
//! It may change with each release. This file has the spellings, `clues` the look-alikes, and
//! `thorough_starts` the quick search for where to look.

use super::clues::{self, Clue, Scene};
use super::digits::{self, WINDOW};
use super::fixed::Fixed;
use super::grouping::LONGEST;
use super::rule::{Rule, Verdict, Written};
use super::thorough_starts::{self, LONGEST_GAP, WideDigits};
use super::{chip, networks};
use crate::charset::{self, Decode};
use crate::escape::{self, Read};

/// The most characters in a separator that stays on its line.
const WIDEST_GAP: usize = 3;
/// The most characters in a separator that has a line break.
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

    /// Whether the text has an ASCII digit or a full-width one.
    pub(crate) fn has_digit(self, text: &[u8]) -> bool {
        let is_wide_digit = |bytes| digits::in_ascii(bytes, self.wide_zero).is_some();
        text.iter().any(u8::is_ascii_digit) || text.windows(self.wide_zero.len()).any(is_wide_digit)
    }

    /// The verdict, by the clues that are `in_use`. Only the test of the clues leaves one out.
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
        // Full-width digits and soft line breaks take more bytes than this.
        let plain_len = card.digits.len() + card.gaps.iter().map(|gap| gap.len()).sum::<usize>();
        card.gaps.iter().all(|gap| fixed.separator(gap) == Some(gap.len()))
            && card.bytes.len() == plain_len
            && fixed.may_start_after(card.before())
            && fixed.judge(card) == Verdict::ByFixedRule
    }
}

impl Rule for Thorough {
    #[inline]
    fn starts(self, window: &[u8; WINDOW]) -> u64 {
        if self.wide_zero.len() == 1 || window.is_ascii() {
            thorough_starts::starts(window, WideDigits::NONE)
        } else {
            thorough_starts::starts(window, WideDigits::of(window, self.wide_zero))
        }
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
            let Read { byte: character, len: size } = if text[len].is_ascii() {
                escape::first(&text[len..])
            } else {
                let character = (self.decode)(&text[len..]);
                Read { byte: escape::in_ascii(character.code), len: character.len }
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
            len += size;
            characters += usize::from(character != escape::UNSEEN);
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
