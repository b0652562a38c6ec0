//! Where in a window of text a card may start, by the thorough rule.
//!
//! Each mask has a bit for each byte of the window. In the example below, each row is a mask, with `x` for a
//! bit that is set. Shifting a mask right moves its marks left.
//!
//! ```text
//! window           in 2026-12-24 id%204012 8888 8888 1881 ok
//! digits              xxxx xx xx    xxxxxx xxxx xxxx xxxx
//! runs.four           x             xxx    x    x    x
//! group_ahead      xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx
//! opens_gap          x             x      x    x    x
//! leads_to_group     x             x      x    x    x
//! result                              x    x    x
//! ```
//!
//! The result has the places with four digits, and right after those a separator that leads to a group. The year
//! is left out, because its hyphen leads to only two digits. The first mark is on the card, and not on the `20`
//! before it: a group is counted back from its end, since an escape can put digits in front. The scanner passes over
//! the other two marks once it has taken that card.

use super::digits::{self, Runs, WINDOW};

/// The most bytes in a separator.
pub(super) const LONGEST_GAP: usize = 16;

/// Where full-width digits may be.
#[derive(Clone, Copy)]
pub(super) struct WideDigits {
    /// The bytes that equal the first byte of one.
    starts: u64,
    /// The bytes in each.
    width: usize,
}

impl WideDigits {
    pub(super) const NONE: Self = Self { starts: 0, width: 1 };

    #[inline]
    pub(super) fn of(window: &[u8; WINDOW], wide_zero: &[u8]) -> Self {
        Self { starts: digits::equal(window, wide_zero[0]), width: wide_zero.len() }
    }
}

/// Where 14 digits start, or a first group that a separator may follow, or four full-width digits.
#[inline]
pub(super) fn starts(window: &[u8; WINDOW], wide: WideDigits) -> u64 {
    let digits = digits::mask(window);
    let runs = Runs::of(digits);

    // Of 20 digits or more, a card can only be the start, after the two of a chip's tag.
    let deep_in_a_run = (runs.four << 3) & (runs.fourteen >> 6);
    let after_a_digit = (digits << 1) | (wide.starts << wide.width);
    if after_a_digit & digits::equal(window, b'=') != 0 {
        // A soft line break may have cut the first groups short.
        return (digits & !deep_in_a_run) | wide.starts;
    }

    let two_wide = wide.starts & (wide.starts >> wide.width);
    let four_wide = two_wide & (two_wide >> (2 * wide.width));
    // A group may also start so late that the window does not show four of its digits.
    let out_of_sight = 1 << (WINDOW - 3);
    let group_ahead = within_a_gap_of(runs.four | wide.starts | out_of_sight);
    let two_groups = runs.four & ((!digits & group_ahead) >> 4);
    if two_groups | runs.ten == 0 {
        // Most windows end here.
        return four_wide;
    }

    let opens_gap = may_open_gap(window, digits, runs.four);
    let leads_to_group = opens_gap & group_ahead;
    let first_group = (runs.four & (leads_to_group >> 4))
        | (runs.eight & (leads_to_group >> 8))
        | (runs.ten & (leads_to_group >> 10))
        // The only group after twelve digits may have two or three.
        | (runs.twelve & (!digits >> 12));
    let unbroken = runs.fourteen & !deep_in_a_run;
    unbroken | first_group | four_wide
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
