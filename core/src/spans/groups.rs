//! Reading one group of digits, or the gap between two.

use std::iter;
use std::num::NonZero;

use crate::charset::{self, Decode};
use crate::escape::{self, Read, UNSEEN};
use crate::normalize::{self, Class};
use crate::{Number, Poll};

const STEPS_BETWEEN_POLLS: u32 = 1 << 12;
/// The separators. A gap is known by the last of these that it has.
const MARKS: &[u8] = b" +-./_";

/// The separators that lead to a digit. With only two fields, it is passed in registers.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    end: NonZero<usize>,
    /// Its mark, with [`WIDE`] added unless that is all there is between the digits.
    mark: u8,
}

const WIDE: u8 = 0x80;

impl Gap {
    #[inline]
    pub fn end(self) -> usize {
        self.end.get()
    }

    /// One of [`MARKS`], or 0 if nothing of it can be seen.
    #[inline]
    pub fn mark(self) -> u8 {
        self.mark & !WIDE
    }

    /// Its mark if it is one character, or else 0.
    #[inline]
    pub fn joining_mark(self) -> u8 {
        if self.mark < WIDE { self.mark } else { 0 }
    }
}

pub(super) struct Groups<'a> {
    pub text: &'a [u8],
    decode: Decode,
    poll: Poll,
    steps: u32,
}

impl<'a> Groups<'a> {
    #[inline]
    pub fn new(text: &'a [u8], decode: Decode, poll: Poll) -> Self {
        Self { text, decode, poll, steps: 0 }
    }

    /// The character or the escape here as one byte of ASCII, and its length. An escape never gives a digit.
    #[inline]
    pub fn character(&mut self, at: usize) -> (u8, usize) {
        self.steps = self.steps.wrapping_add(1);
        if self.steps.is_multiple_of(STEPS_BETWEEN_POLLS) {
            (self.poll)();
        }
        match self.text.get(at) {
            None => (0, 0),
            Some(&byte) if byte.is_ascii() && !escape::may_start(byte) => (byte, 1),
            Some(_) => self.other_character(at),
        }
    }

    #[inline(never)]
    fn other_character(&self, at: usize) -> (u8, usize) {
        if self.text[at].is_ascii() {
            let Read { byte, len } = escape::first(&self.text[at..]);
            return (if byte.is_ascii_digit() { 0 } else { byte }, len);
        }
        let character = charset::first(&self.text[at..], self.decode);
        let byte = match normalize::classify(character) {
            Class::Digit(digit) => digit,
            Class::Dot => b'.',
            _ => escape::in_ascii(character.code),
        };
        (byte, character.len)
    }

    /// Adds the digits that start at this offset to a number, as far as they fit, and moves it to their end. It gives the gap
    /// after them.
    #[inline(always)]
    pub fn read(&mut self, at: &mut usize, number: &mut Number) -> Option<Gap> {
        *at += number.extend(self.text[*at..].iter().copied().take_while(u8::is_ascii_digit));
        // Most groups end in one of these two ways.
        match self.text[*at..] {
            [mark @ (b' ' | b'-' | b'.' | b'/'), b'0'..=b'9', ..] => {
                NonZero::new(*at + 1).map(|end| Gap { end, mark })
            }
            [b':' | b',' | b'"' | b')' | b']' | b'A'..=b'Z' | b'a'..=b'z', ..]
            | [b' ', b'A'..=b'Z' | b'a'..=b'z', ..]
            | [] => None,
            _ => self.read_on(at, number),
        }
    }

    #[inline(never)]
    fn read_on(&mut self, at: &mut usize, number: &mut Number) -> Option<Gap> {
        while let (digit @ b'0'..=b'9', len) = self.character(*at) {
            number.extend(iter::once(digit));
            *at += len;
        }
        self.gap(*at)
    }

    /// The gap that starts here, if it leads to a digit and is no mask.
    #[inline]
    pub fn gap(&mut self, mut at: usize) -> Option<Gap> {
        let (mut strongest, mut characters, mut dots, mut dashes) = (None, 0, 0, 0);
        loop {
            let (byte, len) = match self.character(at) {
                (b'0'..=b'9', _) => break,
                (b'\t'..=b'\r', len) => (b' ', len),
                other => other,
            };
            at += len;
            if byte != UNSEEN {
                strongest = strongest.max(Some(MARKS.iter().position(|mark| *mark == byte)?));
                characters += 1;
                dots += usize::from(byte == b'.');
                dashes += usize::from(byte == b'-');
            }
        }
        let mark = strongest.map_or(0, |strongest| MARKS[strongest]);
        let mark = if characters == 1 { mark } else { mark | WIDE };
        NonZero::new(at).filter(|_| !normalize::is_mask(dots, dashes)).map(|end| Gap { end, mark })
    }
}
