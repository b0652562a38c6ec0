//! The thorough rule: all that the fixed rule accepts, and cards as people and programs write them.
//! It may change with each release. This file has the spellings, and `clues` the look-alikes.

use super::clues::{self, Clue, Scene};
use super::digits::{self, Runs, WINDOW};
use super::escape::{self, Read};
use super::fixed::Fixed;
use super::grouping::LONGEST;
use super::rule::{Rule, Verdict, Written};
use super::{chip, networks};
use crate::charset::{self, Decode};

/// The most bytes in a separator.
const LONGEST_GAP: usize = 16;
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
    const REACH: usize = 8 + LONGEST_GAP + 4;

    /// Where 14 digits start, or a first group that a separator may follow, or four characters that
    /// start as a full-width digit does. A group is counted back from the end of its run of digits, since
    /// an escape can put digits before a card.
    ///
    /// In this example, each row is a mask, with `x` for a bit that is set. Shifting a mask right moves its
    /// marks left.
    ///
    /// ```text
    /// window          in 2026-12-24 id%204012 8888 8888 1881
    /// digits             xxxx xx xx    xxxxxx xxxx xxxx xxxx
    /// runs.four          x             xxx    x    x    x
    /// group_ahead      xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx
    /// may_open_gap      x             x      x    x    x
    /// result                             x    x    x
    /// ```
    ///
    /// The year is left out, because the hyphen after it leads to fewer than four digits. The first mark
    /// is on the card. The scanner passes over the others once it has taken that card.
    #[inline]
    fn starts(self, window: &[u8; WINDOW]) -> u64 {
        let digits = digits::mask(window);
        let runs = Runs::of(digits);
        let width = self.wide_zero.len();
        let has_wide = width > 1 && !window.is_ascii();
        let wide = if has_wide { digits::equal(window, self.wide_zero[0]) } else { 0 };

        // Of 20 digits or more, a card can only be the start, after the two of a chip's tag.
        let deep_in_a_run = (runs.four << 3) & (runs.fourteen >> 6);
        let after_a_digit = (digits << 1) | (wide << width);
        if after_a_digit & digits::equal(window, b'=') != 0 {
            // A soft line break may have cut the first groups short.
            return (digits & !deep_in_a_run) | wide;
        }

        let two_wide = wide & (wide >> width);
        let four_wide = two_wide & (two_wide >> (2 * width));
        let unbroken = runs.fourteen & !deep_in_a_run;
        let group_ahead = within_a_gap_of(runs.four | wide);
        let first_groups = |opens_gap: u64| {
            let leads_to_group = opens_gap & group_ahead;
            (runs.four & (leads_to_group >> 4)) | (runs.eight & (leads_to_group >> 8))
        };
        // The group after one of these may be too short, or too far off, for the masks to show it.
        let long_first_groups = (runs.ten & (!digits >> 10)) | (runs.twelve & (!digits >> 12));
        // Most windows have no group at all, and so need no closer look.
        let grouped = match first_groups(!digits) {
            0 => 0,
            _ => first_groups(may_open_gap(window, digits, runs.four)),
        };
        unbroken | grouped | long_first_groups | four_wide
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

/// The places that have one of these marks from 1 to [`LONGEST_GAP`] bytes further on.
#[inline]
fn within_a_gap_of(marks: u64) -> u64 {
    // Each step doubles the distance that is covered.
    [1, 2, 4, LONGEST_GAP / 2].iter().fold(marks >> 1, |near, step| near | (near >> step))
}

/// The bytes that may be the first of a separator.
///
/// Neither a separator nor a group starts with a letter or with under four digits, as in a date or a UUID.
/// That holds after a space or a hyphen too.
#[inline]
fn may_open_gap(window: &[u8; WINDOW], digits: u64, four_digits: u64) -> u64 {
    let dead_end = digits::small_letters(window) | (digits & !four_digits);
    let space_or_hyphen = digits::equal(window, b' ') | digits::equal(window, b'-');
    !(digits | dead_end | (space_or_hyphen & (dead_end >> 1)))
}
