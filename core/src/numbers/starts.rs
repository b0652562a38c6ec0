//! Passes over text in which no number can start, 64 bytes at a time.

use crate::Poll;
use crate::kernel::{WINDOW, among};

/// No more bytes than this are looked at from one place. Windows overlap by so many.
const REACH: usize = 12;
const STEP: usize = WINDOW - REACH;
const BYTES_BETWEEN_POLLS: usize = 1 << 16;

/// The places where a digit is followed by enough digits and separators. Any byte outside ASCII counts as both.
///
/// If a place is among them, so is each earlier digit that only digits and separators lead on from. So a search that
/// moves on by whole groups and characters is never sent into the middle of one.
pub(super) struct Starts<'a> {
    text: &'a [u8],
    /// From 7 to [`REACH`].
    bytes_needed: usize,
    poll: Poll,
    /// Bit `i` stands for the offset `window + i`.
    found: u64,
    window: usize,
    next_window: usize,
}

impl<'a> Starts<'a> {
    #[inline]
    pub(super) fn new(text: &'a [u8], shortest: usize, poll: Poll) -> Self {
        Self { text, bytes_needed: shortest.min(REACH), poll, found: 0, window: 0, next_window: 0 }
    }

    /// The first at this offset or later. The offsets of successive calls may not go down.
    #[inline]
    pub(super) fn next_from(&mut self, from: usize) -> Option<usize> {
        let passed = from.saturating_sub(self.window);
        self.found &= if passed < WINDOW { u64::MAX << passed } else { 0 };
        while self.found == 0 {
            self.window = self.next_window.max(from);
            let rest =
                self.text.get(self.window..).filter(|rest| rest.len() >= self.bytes_needed)?;
            if (self.window + STEP) % BYTES_BETWEEN_POLLS < STEP {
                (self.poll)();
            }
            (self.found, self.next_window) = match rest.first_chunk() {
                Some(window) => (self.among(window) & ((1 << STEP) - 1), self.window + STEP),
                None => (self.among_last(rest), self.text.len()),
            };
        }
        Some(self.window + self.found.trailing_zeros() as usize)
    }

    /// Less than a window is read as the end of a whole one, or else padded.
    #[inline]
    fn among_last(&self, rest: &[u8]) -> u64 {
        if let Some(window) = self.text.last_chunk() {
            return self.among(window) >> (WINDOW - rest.len());
        }
        let mut window = [b'x'; WINDOW];
        window[..rest.len()].copy_from_slice(rest);
        self.among(&window)
    }

    #[inline]
    fn among(&self, window: &[u8; WINDOW]) -> u64 {
        let digits = among(window, b'0', 10) | !among(window, 0, 127);
        // `-`, `.` and `/` are neighbours. The other white space is among the first 16 characters.
        let marks = among(window, b'/', 3) | among(window, b'+', 1);
        let usable = digits | marks | among(window, b' ', 1) | among(window, 0, 16);
        let two = usable & (usable >> 1);
        let four = two & (two >> 2);
        let six = four & (two >> 4);
        digits & six & (six >> (self.bytes_needed - 6))
    }
}
