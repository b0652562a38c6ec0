//! Passes over text in which no number can start.

use crate::kernel::{WINDOW, among};
use crate::windows::Windows;
use crate::{Poll, escape};

/// The quick test looks at no more bytes than this from one place.
const REACH: usize = 12;

/// The places where a digit starts a *stretch* of digits and separators that may have enough digits. Any byte outside
/// ASCII counts as a digit, and so do the bytes after what may start an escape in a stretch.
///
/// If a place is among them, so is each earlier digit of its stretch. So a search that moves on by whole groups and
/// characters is never sent into the middle of one.
pub(super) struct Starts<'a> {
    windows: Windows<'a, REACH>,
    /// From 7 to [`REACH`].
    digits_needed: usize,
    /// Bit `i` of each mask stands for the offset `window + i`.
    window: usize,
    found: u64,
    digits: u64,
    /// The digits and the separators.
    usable: u64,
}

impl<'a> Starts<'a> {
    #[inline]
    pub(super) fn new(text: &'a [u8], shortest: usize, poll: Poll) -> Self {
        let (windows, digits_needed) = (Windows::new(text, 0, poll), shortest.min(REACH));
        Self { windows, digits_needed, window: 0, found: 0, digits: 0, usable: 0 }
    }

    /// The first at this offset or later. The offsets of successive calls may not go down.
    #[inline]
    pub(super) fn next_from(&mut self, from: usize) -> Option<usize> {
        let (passed, needed) = (from.saturating_sub(self.window), self.digits_needed);
        self.found &= if passed < WINDOW { u64::MAX << passed } else { 0 };
        loop {
            while self.found != 0 {
                // Adding the first place carries through its stretch, and overflows if that goes on past the window.
                let first = self.found & self.found.wrapping_neg();
                let (carried, goes_on) = self.usable.overflowing_add(first);
                let stretch = self.usable & !carried;
                if goes_on || (stretch & self.digits).count_ones() as usize >= needed {
                    return Some(self.window + first.trailing_zeros() as usize);
                }
                self.found &= !stretch;
            }
            self.windows.next = self.windows.next.max(from);
            (self.window, [self.found, self.digits, self.usable]) =
                self.windows.find(needed, |window| masks(window, needed))?;
        }
    }
}

/// The digits from which the next bytes are all usable, what counts as a digit, and what is usable.
#[inline]
fn masks(window: &[u8; WINDOW], needed: usize) -> [u64; 3] {
    let digits = among(window, b'0', 10) | !among(window, 0, 127);
    // `-`, `.` and `/` are neighbours. The other white space is among the characters 8 to 15.
    let marks = among(window, b'/', 3) | among(window, b'+', 1) | among(window, b'_', 1);
    let plain = digits | marks | among(window, b' ', 1) | among(window, 8, 8);
    // Each digit is carried to the first byte after its stretch.
    let mut ends = plain.wrapping_add(digits) & !plain;
    let mut escapes = 0;
    while ends != 0 {
        let at = ends.trailing_zeros() as usize;
        if escape::may_start(window[at]) {
            escapes |= ((1 << REACH) - 1) << at;
        }
        ends &= ends - 1;
    }
    let usable = plain | escapes;
    let two = usable & (usable >> 1);
    let six = two & (two >> 2) & (two >> 4);
    [digits & six & (six >> (needed - 6)), digits | escapes, usable]
}
