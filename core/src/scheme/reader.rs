//! Takes the digits out of written text, from left to right, as `luhn_normalize` would.

use crate::charset::{self, Decode};
use crate::normalize::{self, Class, Gap};
use crate::{Fault, Number, Symbols};

pub(super) struct Reader<'a> {
    text: &'a [u8],
    decode: Decode,
    /// The offset of the next character.
    at: usize,
    taken: [u8; Number::MAX_DIGITS],
    /// This goes on past the size of `taken`, which is then of no use.
    count: usize,
    /// Whether dots are separators in this text, once that has been asked.
    dotted: Option<bool>,
}

impl<'a> Reader<'a> {
    #[inline]
    pub(super) fn new(text: &'a [u8], decode: Decode) -> Self {
        Self { text, decode, at: 0, taken: [0; _], count: 0, dotted: None }
    }

    pub(super) fn text(&self) -> &'a [u8] {
        self.text
    }

    pub(super) fn count(&self) -> usize {
        self.count
    }

    #[inline]
    pub(super) fn taken(&self) -> &[u8] {
        self.taken.get(..self.count).unwrap_or_default()
    }

    /// Takes digits, and the separators between them, up to any other character. Says how many.
    #[inline]
    pub(super) fn digits(&mut self) -> Result<usize, Fault> {
        self.run_of(Symbols::Digits)
    }

    /// The same for any symbols. Letters are taken in upper case, and no dot separates them.
    #[inline(always)]
    pub(super) fn run_of(&mut self, symbols: Symbols) -> Result<usize, Fault> {
        let letters = symbols != Symbols::Digits;
        let (text, start) = (self.text, self.count);
        let (mut at, mut count) = (self.at, start);
        // The first separator since the last digit, and the last one that was found to start no mask.
        let (mut loose_separator, mut checked) = (None, None);
        while let Some(&byte) = text.get(at) {
            // Most of a number is runs of ASCII digits, which are copied four at a time.
            if let Some(four) = text[at..].first_chunk().filter(|four| are_digits(four))
                && let Some(room) = self.taken.get_mut(count..count + 4)
            {
                room.copy_from_slice(four);
                (at, count, loose_separator) = (at + 4, count + 4, None);
                continue;
            }
            let (class, len) = match byte {
                b'0'..=b'9' => (Class::Digit(byte), 1),
                _ if symbols.has_letter(byte) => (Class::Digit(byte.to_ascii_uppercase()), 1),
                b' ' => (Class::Blank, 1),
                b'-' => (Class::Dash, 1),
                _ => self.classify(at),
            };
            match class {
                Class::Digit(digit) => {
                    self.taken[count % Number::MAX_DIGITS] = digit;
                    (count, loose_separator) = (count + 1, None);
                }
                Class::Blank => {}
                Class::Dot if letters || !self.is_dotted() => break,
                Class::Dash | Class::Dot if count > start => match loose_separator {
                    None => loose_separator = Some(at),
                    Some(offset)
                        if checked.replace(offset) != Some(offset)
                            && self.is_mask(offset, count) =>
                    {
                        return Err(Fault::Character { offset });
                    }
                    Some(_) => {}
                },
                _ => break,
            }
            at += len;
        }
        (self.at, self.count) = (at, count);
        match loose_separator {
            None => Ok(count - start),
            // The separator would be fine if what follows it were a digit.
            Some(offset) => Err(self.stray().unwrap_or(Fault::Character { offset })),
        }
    }

    /// Passes the next character if it is this ASCII one, in either case. Gives the fault that it
    /// would be, for the caller to raise if it turns out to be misplaced.
    #[inline]
    pub(super) fn skip(&mut self, mark: u8) -> Option<Fault> {
        let fault = self.stray().filter(|_| self.text[self.at].eq_ignore_ascii_case(&mark))?;
        self.at += 1;
        Some(fault)
    }

    /// The next character that is not blank, as a fault.
    #[inline]
    pub(super) fn stray(&mut self) -> Option<Fault> {
        while self.at < self.text.len() {
            match self.classify(self.at) {
                (Class::Blank, len) => self.at += len,
                _ => return Some(Fault::Character { offset: self.at }),
            }
        }
        None
    }

    /// The class and length of the character at this offset.
    #[inline(never)]
    fn classify(&self, at: usize) -> (Class, usize) {
        let character = charset::first(&self.text[at..], self.decode);
        (normalize::classify(character), character.len)
    }

    /// Whether a mask between two digits starts at this offset, after so many symbols.
    #[cold]
    fn is_mask(&self, offset: usize, count: usize) -> bool {
        let gap = Gap::starting(&self.text[offset..], self.decode);
        let after_digit = self.taken[(count - 1) % Number::MAX_DIGITS].is_ascii_digit();
        after_digit && gap.is_mask() && gap.ends_at_digit
    }

    fn is_dotted(&mut self) -> bool {
        *self.dotted.get_or_insert_with(|| normalize::is_dotted(self.text, self.decode))
    }
}

fn are_digits(four: &[u8; 4]) -> bool {
    let values = u32::from_le_bytes(*four) ^ 0x3030_3030;
    // The top bit of a value over 9 is set already, or is once 118 is added.
    (values | values.wrapping_add(0x7676_7676)) & 0x8080_8080 == 0
}
