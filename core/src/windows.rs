//! Passing over text 64 bytes at a time, to the next stretch that a search has to read.

use crate::Poll;
use crate::kernel::WINDOW;

const BYTES_BETWEEN_POLLS: usize = 1 << 16;

/// The windows of a text. They overlap, so that each sees `REACH` bytes from every place that it answers for.
pub(crate) struct Windows<'a, const REACH: usize> {
    text: &'a [u8],
    poll: Poll,
    /// Where the next one starts.
    pub next: usize,
}

impl<'a, const REACH: usize> Windows<'a, REACH> {
    const STEP: usize = WINDOW - REACH;

    #[inline]
    pub fn new(text: &'a [u8], start: usize, poll: Poll) -> Self {
        Self { text, poll, next: start }
    }

    /// The offset and the masks of the next window whose first mask is not empty. Bit `i` of each mask stands for byte `i`
    /// of the window. A rest of fewer than `shortest` bytes is not looked at.
    #[inline]
    pub fn find<const N: usize>(
        &mut self,
        shortest: usize,
        masks_of: impl Fn(&[u8; WINDOW]) -> [u64; N],
    ) -> Option<(usize, [u64; N])> {
        let (text, mut at) = (self.text, self.next);
        while let Some(window) = text[at..].first_chunk() {
            let mut masks = masks_of(window);
            masks[0] &= (1 << Self::STEP) - 1;
            if (at + Self::STEP) % BYTES_BETWEEN_POLLS < Self::STEP {
                (self.poll)();
            }
            if masks[0] != 0 {
                self.next = at + Self::STEP;
                return Some((at, masks));
            }
            at += Self::STEP;
        }
        // Less than a window is left. It is read as the end of a whole one, or else padded.
        let left = text.len() - at;
        self.next = text.len();
        if left < shortest {
            return None;
        }
        let masks = match text.last_chunk() {
            Some(window) => masks_of(window).map(|mask| mask >> (WINDOW - left)),
            None => {
                let mut window = [0; WINDOW];
                window[..left].copy_from_slice(&text[at..]);
                masks_of(&window)
            }
        };
        (masks[0] != 0).then_some((at, masks))
    }
}
