//! Where the separators of a card may stand.
//!
//! Cards are printed in fours, with a shorter last group, or as 4-6-4 and 4-6-5. People leave any of those
//! separators out, so a grouping is right if each of its separators is in one of those places.

/// The fewest digits in a card.
pub(crate) const SHORTEST: usize = 14;
/// The most digits in a card.
pub(super) const LONGEST: usize = 19;
/// The most groups in a card.
pub(crate) const MOST_GROUPS: usize = 5;

/// The places of the separators in each printed form, as in [`Grouping::separators`].
const IN_FOURS: u32 = 1 << 4 | 1 << 8 | 1 << 12 | 1 << 16;
const FOUR_AND_SIX: u32 = 1 << 4 | 1 << 10;
const LONGEST_FOUR_AND_SIX: usize = 15;

/// How the digits that have been read so far are grouped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Grouping {
    digits: usize,
    /// Bit `n` is set if a separator follows the first `n` digits. `4012 88888888 1881` has bits 4 and 12.
    separators: u32,
}

impl Grouping {
    /// The grouping with groups of these sizes.
    pub(super) const fn of<const N: usize>(sizes: [usize; N]) -> Self {
        let (mut grouping, mut group) = (Self { digits: sizes[0], separators: 0 }, 1);
        while group < N {
            grouping.separators |= 1 << grouping.digits;
            grouping.digits += sizes[group];
            group += 1;
        }
        grouping
    }

    #[inline]
    pub(super) fn add_digits(&mut self, count: usize) {
        self.digits += count;
    }

    /// This grouping with a separator next, if a card can have one there.
    #[inline]
    pub(super) fn with_separator(self) -> Option<Self> {
        let next = Self { separators: self.separators | 1 << self.digits, ..self };
        (next.keeps_to(IN_FOURS) || next.keeps_to(FOUR_AND_SIX)).then_some(next)
    }

    /// Whether a card can end here.
    #[inline]
    pub(super) fn may_end(self) -> bool {
        let longest = if self.keeps_to(IN_FOURS) { LONGEST } else { LONGEST_FOUR_AND_SIX };
        (SHORTEST..=longest).contains(&self.digits)
    }

    pub(super) fn is_unbroken(self) -> bool {
        self.separators == 0
    }

    /// Whether it has every separator of a printed form.
    #[inline]
    pub(super) fn is_as_printed(self) -> bool {
        let all_fours = IN_FOURS & ((1 << self.digits) - 1);
        self.separators == all_fours || self.separators == FOUR_AND_SIX
    }

    pub(super) fn is_two_eights(self) -> bool {
        self == Self::of([8, 8])
    }

    /// Whether some separators of a printed form are there, and some are not. Two groups of eight do
    /// not count, since programs write cards that way.
    #[inline]
    pub(super) fn lacks_a_separator(self) -> bool {
        !self.is_unbroken() && !self.is_as_printed() && !self.is_two_eights()
    }

    #[inline]
    pub(super) fn groups(self) -> usize {
        self.separators.count_ones() as usize + 1
    }

    /// How many digits the first group has.
    pub(super) fn first_group(self) -> usize {
        self.digits.min(self.separators.trailing_zeros() as usize)
    }

    /// How many digits the last group has.
    pub(super) fn last_group(self) -> usize {
        self.digits - self.separators.checked_ilog2().unwrap_or(0) as usize
    }

    #[inline]
    fn keeps_to(self, form: u32) -> bool {
        self.separators & !form == 0
    }
}
