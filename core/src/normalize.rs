//! Typed or pasted text to plain digits. What is not listed here stays, for validation to refuse.

use crate::charset::{Character, Characters, Decode};

/// The most bytes that are normalized, which bounds the work of a call.
pub const MAX_BYTES: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    Digit(u8),
    Blank,
    Dash,
    Dot,
    Other,
}

/// Indexes depend on the lists here and in the next function, so they are written out rather than taken from Unicode tables.
#[inline(always)]
pub(crate) fn classify(character: Character) -> Class {
    match character.code {
        Some(digit @ '0'..='9') => Class::Digit(digit as u8),
        Some(' ' | '\t'..='\r') => Class::Blank,
        Some('-') => Class::Dash,
        Some('.') => Class::Dot,
        Some(code @ '\u{80}'..) => classify_beyond_ascii(code.into()),
        _ => Class::Other,
    }
}

#[inline(always)]
fn classify_beyond_ascii(code: u32) -> Class {
    let digit = |zero: u32| Class::Digit(b'0' + (code - zero) as u8);
    match code {
        0x0660..=0x0669 => digit(0x0660), // Arabic-Indic
        0x06F0..=0x06F9 => digit(0x06F0), // Persian
        0x0966..=0x096F => digit(0x0966), // Devanagari
        0x09E6..=0x09EF => digit(0x09E6), // Bengali
        0x0E50..=0x0E59 => digit(0x0E50), // Thai
        0xFF10..=0xFF19 => digit(0xFF10), // full-width
        // White space.
        0x0085 | 0x00A0 | 0x1680 | 0x2000..=0x200A => Class::Blank,
        0x2028 | 0x2029 | 0x202F | 0x205F | 0x3000 => Class::Blank,
        // The soft hyphen, zero-width characters and the byte-order mark.
        0x00AD | 0x180E | 0x200B..=0x200D | 0x2060..=0x2064 | 0xFEFF => Class::Blank,
        // Direction marks, embeddings, overrides and isolates.
        0x061C | 0x200E | 0x200F | 0x202A..=0x202E | 0x2066..=0x2069 => Class::Blank,
        // Hyphens (the Hebrew maqaf too), dashes, the minus sign, and their small and wide forms.
        0x05BE | 0x2010..=0x2015 | 0x2212 | 0xFE58 | 0xFE63 | 0xFF0D => Class::Dash,
        0xFF0E => Class::Dot,
        _ => Class::Other,
    }
}

/// The ASCII form of a digit of any script that is read.
#[inline]
pub fn digit(code: char) -> Option<u8> {
    match classify(Character { code: Some(code), len: 1 }) {
        Class::Digit(digit) => Some(digit),
        _ => None,
    }
}

/// Whether the text has two or more dots. A single one is a decimal point, not a separator.
pub(crate) fn is_dotted(text: &[u8], decode: Decode) -> bool {
    let classes = Characters::new(text, decode).map(|(_, character)| classify(character));
    classes.filter(|&class| class == Class::Dot).nth(1).is_some()
}

/// The blanks, dashes and dots that a text starts with.
pub(crate) struct Gap {
    pub len: usize,
    dots: usize,
    dashes: usize,
    pub ends_at_digit: bool,
}

impl Gap {
    #[inline]
    pub(crate) fn starting(text: &[u8], decode: Decode) -> Self {
        let mut gap = Self { len: 0, dots: 0, dashes: 0, ends_at_digit: false };
        for (_, character) in Characters::new(text, decode) {
            match classify(character) {
                Class::Blank => {}
                Class::Dot => gap.dots += 1,
                Class::Dash => gap.dashes += 1,
                class => return Self { ends_at_digit: class != Class::Other, ..gap },
            }
            gap.len += character.len;
        }
        gap
    }

    pub(crate) fn is_mask(&self) -> bool {
        is_mask(self.dots, self.dashes)
    }
}

/// Whether a gap with so many of each stands for hidden digits, and so separates nothing. Two hyphens are only a typed dash.
#[inline]
pub(crate) fn is_mask(dots: usize, dashes: usize) -> bool {
    dots >= 2 || dots + dashes >= 3
}

/// A character that normalization keeps.
pub(crate) struct Kept {
    pub offset: usize,
    pub len: usize,
    pub code: Option<char>,
    /// Its ASCII form, if it is a digit.
    pub digit: Option<u8>,
}

/// The characters of a text that normalization keeps.
pub(crate) struct Normalized<'a> {
    text: &'a [u8],
    decode: Decode,
    rest: Characters<'a>,
    after_digit: bool,
    /// Whether the text has two or more dots, once that has been asked.
    dotted: Option<bool>,
}

impl<'a> Normalized<'a> {
    #[inline]
    pub(crate) fn new(text: &'a [u8], decode: Decode) -> Self {
        Self { text, decode, rest: Characters::new(text, decode), after_digit: false, dotted: None }
    }

    /// Moves to the next digit, if there is one and the gap from `offset` to it is a separator.
    #[inline]
    fn skip_separator(&mut self, offset: usize) -> bool {
        let gap = Gap::starting(&self.text[offset..], self.decode);
        let separates = gap.ends_at_digit
            && !gap.is_mask()
            && (gap.dots == 0
                || *self.dotted.get_or_insert_with(|| is_dotted(self.text, self.decode)));
        if separates {
            self.rest.move_to(offset + gap.len);
        }
        separates
    }
}

impl Iterator for Normalized<'_> {
    type Item = Kept;

    #[inline]
    fn next(&mut self) -> Option<Kept> {
        loop {
            let (offset, character) = self.rest.next()?;
            let digit = match classify(character) {
                Class::Digit(digit) => Some(digit),
                Class::Blank => continue,
                // A failed look ahead clears `after_digit`, so no run is scanned a third time.
                Class::Dash | Class::Dot if self.after_digit && self.skip_separator(offset) => {
                    continue;
                }
                _ => None,
            };
            self.after_digit = digit.is_some();
            let Character { code, len } = character;
            return Some(Kept { offset, len, code, digit });
        }
    }
}

/// Writes the normal form of `text` to `out` and returns its length, or `None` if `out` is too
/// small. The normal form is never longer than `text`.
#[inline]
pub fn write(text: &[u8], decode: Decode, out: &mut [u8]) -> Option<usize> {
    let mut written = 0;
    for Kept { offset, len, digit, .. } in Normalized::new(text, decode) {
        if let Some(digit) = digit {
            *out.get_mut(written)? = digit;
            written += 1;
        } else {
            let kept = &text[offset..offset + len];
            out.get_mut(written..written + len)?.copy_from_slice(kept);
            written += len;
        }
    }
    Some(written)
}
