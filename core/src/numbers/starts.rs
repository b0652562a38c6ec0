//! Passes over text in which no number can start, 64 bytes at a time.

use crate::Poll;
use crate::kernel::{WINDOW, among};

/// The quick test looks at no more bytes than this from one place. Windows overlap by so many.
const REACH: usize = 12;
const STEP: usize = WINDOW - REACH;
const BYTES_BETWEEN_POLLS: usize = 1 << 16;

/// The places where a digit starts a *stretch* of digits and separators that may have enough digits. Any byte outside
/// ASCII counts as a digit.
///
/// If a place is among them, so is each earlier digit of its stretch. So a search that moves on by whole groups and
/// characters is never sent into the middle of one.
pub(super) struct Starts<'a> {
    text: &'a [u8],
    /// From 7 to [`REACH`].
    digits_needed: usize,
    poll: Poll,
    /// Bit `i` of each mask stands for the offset `window + i`.
    found: u64,
    masks: Masks,
    window: usize,
    next_window: usize,
}

#[derive(Clone, Copy, Default)]
struct Masks {
    digits: u64,
    /// The digits and the separators.
    usable: u64,
}

impl<'a> Starts<'a> {
    #[inline]
    pub(super) fn new(text: &'a [u8], shortest: usize, poll: Poll) -> Self {
        let (digits_needed, masks) = (shortest.min(REACH), Masks::default());
        Self { text, digits_needed, poll, found: 0, masks, window: 0, next_window: 0 }
    }

    /// The first at this offset or later. The offsets of successive calls may not go down.
    #[inline]
    pub(super) fn next_from(&mut self, from: usize) -> Option<usize> {
        let passed = from.saturating_sub(self.window);
        self.found &= if passed < WINDOW { u64::MAX << passed } else { 0 };
        loop {
            while self.found != 0 {
                // Adding the first place carries through its stretch, and overflows if that goes on past the window.
                let first = self.found & self.found.wrapping_neg();
                let (carried, goes_on) = self.masks.usable.overflowing_add(first);
                let stretch = self.masks.usable & !carried;
                if goes_on
                    || (stretch & self.masks.digits).count_ones() as usize >= self.digits_needed
                {
                    return Some(self.window + first.trailing_zeros() as usize);
                }
                self.found &= !stretch;
            }
            self.move_to(self.next_window.max(from))?;
        }
    }

    /// Finds the digits from which the next bytes are all usable, in the window that starts here.
    #[inline]
    fn move_to(&mut self, start: usize) -> Option<()> {
        let rest = self.text.get(start..).filter(|rest| rest.len() >= self.digits_needed)?;
        if (start + STEP) % BYTES_BETWEEN_POLLS < STEP {
            (self.poll)();
        }
        let answered;
        (self.masks, answered, self.next_window) = match rest.first_chunk() {
            Some(window) => (Masks::of(window), (1 << STEP) - 1, start + STEP),
            None => (Masks::of_end(self.text, rest.len()), u64::MAX, self.text.len()),
        };
        let Masks { digits, usable } = self.masks;
        let two = usable & (usable >> 1);
        let six = two & (two >> 2) & (two >> 4);
        (self.window, self.found) =
            (start, answered & digits & six & (six >> (self.digits_needed - 6)));
        Some(())
    }
}

impl Masks {
    #[inline]
    fn of(window: &[u8; WINDOW]) -> Self {
        let digits = among(window, b'0', 10) | !among(window, 0, 127);
        // `-`, `.` and `/` are neighbours. The other white space is among the first 16 characters.
        let marks = among(window, b'/', 3) | among(window, b'+', 1);
        Self { digits, usable: digits | marks | among(window, b' ', 1) | among(window, 0, 16) }
    }

    /// Less than a window is read as the end of a whole one, or else padded.
    #[inline]
    fn of_end(text: &[u8], len: usize) -> Self {
        if let Some(window) = text.last_chunk() {
            let Self { digits, usable } = Self::of(window);
            return Self { digits: digits >> (WINDOW - len), usable: usable >> (WINDOW - len) };
        }
        let mut window = [b'x'; WINDOW];
        window[..len].copy_from_slice(&text[text.len() - len..]);
        Self::of(&window)
    }
}
