//! A span, and what its groups and its neighbours say of it.

use std::ops::Range;
use std::{iter, mem};

use crate::Number;

/// Fewer digits than this may well be a part of a time, an address, an amount or a hash.
const UNMISTAKABLE: usize = 12;
/// Fewer digits than this, joined to more by a dash, may well be a date of birth.
const MORE_THAN_A_DATE: usize = 9;
const SHORTEST_HASH: usize = 16;

#[derive(Clone, Default)]
pub struct Span {
    /// Where it is written, with its separators.
    pub bytes: Range<usize>,
    pub(crate) number: Number,
    /// Bit `n` is set if a gap follows the first `n` digits.
    gaps: u32,
    /// The mark of each of those gaps.
    marks: [u8; Number::MAX_DIGITS],
    /// The one character that joins it to digits before it, and after it. 0 if there is none.
    pub(super) before: u8,
    pub(super) after: u8,
    /// How many of its first digits may be those of an escape instead.
    pub(crate) doubtful_digits: usize,
}

impl Span {
    #[inline]
    pub(super) fn starting_at(start: usize, before: u8) -> Self {
        Self { bytes: start..start, before, ..Self::default() }
    }

    #[inline]
    pub(super) fn add_gap(&mut self, mark: u8) {
        self.marks[self.digits().len()] = mark;
        self.gaps |= u32::from(mark != 0) << self.digits().len();
    }

    #[inline]
    pub fn digits(&self) -> &[u8] {
        self.number.as_bytes()
    }

    /// Spans of one length have the same groups if this is the same.
    #[inline]
    pub fn grouping(&self) -> u32 {
        self.gaps
    }

    /// Its groups of digits.
    pub fn groups(&self) -> impl Iterator<Item = &[u8]> {
        let (mut gaps, mut start) = (u64::from(self.gaps) | 1 << self.digits().len(), 0);
        iter::from_fn(move || {
            let end = (gaps != 0).then(|| gaps.trailing_zeros() as usize)?;
            gaps &= gaps - 1;
            Some(&self.digits()[mem::replace(&mut start, end)..end])
        })
    }

    fn marks(&self) -> impl Iterator<Item = u8> {
        self.marks.iter().copied().filter(|mark| *mark != 0)
    }

    /// Gives `read` the digits with one character for each gap. A plus is the blank of a form.
    pub(crate) fn as_written<T>(&self, read: impl FnOnce(&[u8]) -> T) -> T {
        let (mut written, mut len) = ([0; 2 * Number::MAX_DIGITS], 0);
        for (&mark, &digit) in iter::zip(&self.marks, self.digits()) {
            written[len] = if mark == b'+' { b' ' } else { mark };
            len += usize::from(mark != 0);
            written[len] = digit;
            len += 1;
        }
        read(&written[..len])
    }

    fn is_joined_by(&self, mark: u8) -> bool {
        self.before == mark || self.after == mark
    }

    /// Whether it is a few short groups that a dot or a dash joins to more, as in a time or an address.
    #[inline]
    pub(crate) fn may_be_a_part(&self) -> bool {
        self.gaps != 0
            && self.digits().len() < UNMISTAKABLE
            && (self.is_joined_by(b'.') || self.is_joined_by(b'-'))
    }

    /// Whether its groups have these sizes.
    pub(crate) fn has_groups(&self, sizes: &[usize]) -> bool {
        self.groups().map(<[u8]>::len).eq(sizes.iter().copied())
    }

    /// Whether it is laid out as people write an identifier: without dots, and with no more groups or decimals beside it.
    pub(crate) fn is_set_apart(&self, text: &[u8]) -> bool {
        !self.marks().chain([b'.', b'-']).any(|mark| self.is_joined_by(mark))
            && !self.marks().any(|mark| mark == b'.')
            && !matches!(text[self.bytes.end..], [b',', b'0'..=b'9', ..])
    }

    /// Whether it stands by itself in the text that it was found in. A date does not, nor does a short part of a decimal,
    /// a time, an address or a hash.
    pub fn stands_by_itself(&self, text: &[u8]) -> bool {
        let len = self.digits().len();
        let may_have_a_suffix = || len >= MORE_THAN_A_DATE && self.marks().all(|mark| mark == b'-');
        !self.is_date()
            && (len >= UNMISTAKABLE
                || !self.is_part_of_decimal(text)
                    && (!self.is_joined_by(b'-')
                        || self.gaps.count_ones() < 2 && may_have_a_suffix())
                    && !self.is_part_of_hash(text))
    }

    /// Whether it is a date such as `2030-01-31` or `31/01/2030`, starts with one and a blank, or has parts of two.
    #[inline]
    pub(crate) fn is_date(&self) -> bool {
        if self.gaps.count_ones() < 2 {
            return false;
        }
        let has_date = |[first, second]: [usize; 2]| {
            self.gaps & 0xff == 1 << first | 1 << second
                && self.marks[first] == self.marks[second]
                && self.marks[first] != b' '
        };
        let is_year = |group: &[u8]| matches!(group, [b'1', b'9', _, _] | [b'2', b'0', _, _]);
        (has_date([4, 6]) || has_date([2, 4]))
            && (self.digits().len() == 8 || self.marks[8] == b' ')
            || self.groups().filter(|group| group.len() == 2).count() >= 3
                && self.groups().any(is_year)
    }

    /// A whole number that went through a floating-point column ends in `.0`, and is none.
    fn is_part_of_decimal(&self, text: &[u8]) -> bool {
        let places = text[self.bytes.end..].iter().skip(1).take(Number::MAX_DIGITS);
        let has_fraction = || places.take_while(|it| it.is_ascii_digit()).any(|it| *it != b'0');
        self.before == b'.'
            || self.after == b'.' && has_fraction()
            || self.gaps != 0 && self.marks().filter(|mark| *mark == b'.').count() == 1
    }

    /// Whether it is inside a long word of hexadecimal digits and dashes.
    fn is_part_of_hash(&self, text: &[u8]) -> bool {
        let (mut len, mut letters) = (self.bytes.len(), 0);
        let mut ends_in_a_word = |side: &mut dyn Iterator<Item = &u8>| {
            let mut side = side.take(SHORTEST_HASH).skip_while(|byte| {
                let goes_on = byte.is_ascii_hexdigit() || **byte == b'-';
                len += usize::from(goes_on);
                letters += usize::from(goes_on && byte.is_ascii_alphabetic());
                goes_on
            });
            side.next().is_some_and(|byte| byte.is_ascii_alphabetic() && *byte != b'x')
        };
        !ends_in_a_word(&mut text[..self.bytes.start].iter().rev())
            && !ends_in_a_word(&mut text[self.bytes.end..].iter())
            && len >= SHORTEST_HASH
            && letters > 0
    }
}
