//! Finding and masking the cards of JSON text, as they would be found and masked in its `jsonb`.
//!
//! Everything else stays as it is written: spacing, order, repeated keys, and escapes that `jsonb` refuses.
//! The printed form of an `hstore`, `"a"=>"b", "c"=>NULL`, is read as one object.

use std::ops::Range;

use super::keys::{Names, Suffix};
use super::tokens::{self, Scalar};
use crate::cards::{self, Mask, Scrub, Thorough};
use crate::charset::Encode;
use crate::{OutOfMemory, Poll, TryGrow, integer};

/// Whether [`scrub`] would change this text.
#[inline]
pub fn holds_card(
    text: &[u8],
    rule: Thorough,
    encode: Encode,
    poll: Poll,
) -> Result<bool, OutOfMemory> {
    let mut buffer = Vec::new();
    // A string is never longer once its escapes are read.
    let may_hold_card = |scalar: &Scalar| match scalar {
        Scalar::Plain(string) | Scalar::Escaped(string) => string.len() >= cards::SHORTEST,
        Scalar::Number(_) => true,
    };
    for scalar in tokens::scalars(text, poll).map(|(_, scalar)| scalar).filter(may_hold_card) {
        if cards::holds_card(content(scalar, &mut buffer, encode, poll)?, rule, poll) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The text with its cards masked, or `None` if it has none. A number that is a card becomes a string.
pub fn scrub(
    text: &[u8],
    rule: Thorough,
    encode: Encode,
    mask: Mask,
    poll: Poll,
) -> Result<Option<Vec<u8>>, OutOfMemory> {
    let masker = Masker { rule, encode, mask, poll };
    let (mut buffer, mut masked, mut out) = (Vec::new(), Vec::new(), Vec::new());
    // Few documents have a card in a key, so their keys are numbered only once one turns up.
    let mut suffixes = None;
    let mut copied = 0;
    for (span, scalar) in tokens::scalars(text, poll) {
        masked.clear();
        if !masker.append_masked(content(scalar, &mut buffer, encode, poll)?, &mut masked)? {
            continue;
        }
        out.try_reserve(text.len() - copied)?;
        out.try_extend(&text[copied..span.start])?;
        out.try_push(b'"')?;
        match scalar {
            Scalar::Escaped(written) => masker.keep_escapes(written, &masked, &mut out)?,
            Scalar::Plain(_) | Scalar::Number(_) => out.try_extend(&masked)?,
        }
        if is_key(text, &span) {
            let suffixes = match &mut suffixes {
                Some(suffixes) => suffixes,
                none => none.insert(masker.number_keys(text)?),
            };
            if let Ok(found) = suffixes.binary_search_by_key(&span.start, |key| key.offset) {
                out.try_extend(&suffixes[found].suffix)?;
            }
        }
        out.try_push(b'"')?;
        copied = span.end;
    }
    if copied == 0 {
        return Ok(None);
    }
    out.try_extend(&text[copied..])?;
    Ok(Some(out))
}

/// The text in which cards are looked for: a string with its escapes read, or a number as `jsonb` prints
/// it. A number gives nothing unless the digits before its point are a card.
#[inline]
fn content<'a>(
    scalar: Scalar<'a>,
    buffer: &'a mut Vec<u8>,
    encode: Encode,
    poll: Poll,
) -> Result<&'a [u8], OutOfMemory> {
    buffer.clear();
    match scalar {
        Scalar::Plain(string) => return Ok(string),
        Scalar::Escaped(string) => {
            buffer.try_extend(string)?;
            let len = tokens::unescape(string, buffer, encode, poll);
            buffer.truncate(len);
        }
        Scalar::Number(number) if is_short(number) => {}
        Scalar::Number(number) => {
            if let Some(card) = tokens::whole_part(number).filter(|whole| cards::is_card(*whole)) {
                print_number(card, number, buffer)?;
            }
        }
    }
    Ok(buffer)
}

/// Most numbers have too few digits for a card, and no exponent that could add more.
#[inline]
fn is_short(number: &[u8]) -> bool {
    number.len() < cards::SHORTEST && !number.iter().any(|byte| matches!(byte, b'e' | b'E'))
}

#[cold]
fn print_number(whole: u128, number: &[u8], out: &mut Vec<u8>) -> Result<(), OutOfMemory> {
    integer::with_digits(whole, 0, |digits| out.try_extend(digits))?;
    let mut fraction = tokens::significant_digits(number).skip(out.len()).peekable();
    if fraction.peek().is_some() {
        out.try_push(b'.')?;
    }
    fraction.try_for_each(|digit| out.try_push(digit))
}

fn is_key(text: &[u8], span: &Range<usize>) -> bool {
    matches!(text[span.end..].trim_ascii_start(), [b':', ..] | [b'=', b'>', ..])
}

/// A key of an object that is still open. Its ranges are in a buffer of names.
struct Key {
    /// Where it starts in the document.
    offset: usize,
    name: Range<usize>,
    /// Empty if it holds no card.
    masked: Range<usize>,
}

struct NumberedKey {
    offset: usize,
    suffix: Suffix,
}

#[derive(Clone, Copy)]
struct Masker {
    rule: Thorough,
    encode: Encode,
    mask: Mask,
    poll: Poll,
}

impl Masker {
    /// Appends the text with its cards masked, if it has any, and says whether it has.
    #[inline]
    fn append_masked(self, text: &[u8], out: &mut Vec<u8>) -> Result<bool, OutOfMemory> {
        let Some(scrub) = Scrub::start(text, self.rule, self.poll) else { return Ok(false) };
        let start = out.len();
        out.try_extend(text)?;
        let len = scrub.finish(&mut out[start..], self.mask);
        out.truncate(start + len);
        Ok(true)
    }

    /// Appends a string as it was `written`, but for the digits that are gone from its `masked` content.
    ///
    /// `\u0034242424242424242\n` has the masked content `XXXXXXXXXXXX4242` and a line break. The first
    /// escape stood for a digit that is now masked, and the second is unchanged, so this appends
    /// `XXXXXXXXXXXX4242\n`.
    fn keep_escapes(
        self,
        mut written: &[u8],
        mut masked: &[u8],
        out: &mut Vec<u8>,
    ) -> Result<(), OutOfMemory> {
        while !written.is_empty() {
            (self.poll)();
            let (piece, rest) = written.split_at(tokens::first_piece(written));
            if piece[0] == b'\\' {
                let mut buffer = [0; tokens::LONGEST_ESCAPE];
                let len = tokens::unescape(piece, &mut buffer, self.encode, self.poll);
                let is_kept = self.take_masked(&buffer[..len], &mut masked) == &buffer[..len];
                out.try_extend(if is_kept {
                    piece
                } else {
                    std::slice::from_ref(&self.mask.character)
                })?;
            } else {
                out.try_extend(self.take_masked(piece, &mut masked))?;
            }
            written = rest;
        }
        Ok(())
    }

    /// Takes what `original` has become from the front of `masked`. A masked full-width digit is one byte.
    fn take_masked<'a>(self, original: &[u8], masked: &mut &'a [u8]) -> &'a [u8] {
        let (mut read, mut len) = (0, 0);
        while let (Some(old), Some(new)) = (original.get(read), masked.get(len)) {
            read += if old == new || old.is_ascii() { 1 } else { self.rule.wide_zero.len() };
            len += 1;
        }
        masked.split_off(..len).expect("the masked text should have as many bytes as were read")
    }

    /// The keys of the whole document that need a number, in the order of their offsets.
    fn number_keys(self, text: &[u8]) -> Result<Vec<NumberedKey>, OutOfMemory> {
        let (mut buffer, mut names, mut numbered) = (Vec::new(), Vec::new(), Vec::new());
        // The keys of all the open objects, and where those of each object start among them.
        let (mut keys, mut firsts) = (Vec::new(), Vec::new());
        let mut read_to = 0;
        for (span, scalar) in tokens::scalars(text, self.poll) {
            for byte in &text[read_to..span.start] {
                if *byte == b'{' {
                    firsts.try_push(keys.len())?;
                } else if *byte == b'}' {
                    let first = firsts.pop().unwrap_or(0);
                    self.number_object(&mut keys[first..], &names, &mut numbered)?;
                    keys.truncate(first);
                }
            }
            read_to = span.end;
            if is_key(text, &span) {
                let content = content(scalar, &mut buffer, self.encode, self.poll)?;
                let name = names.len()..names.len() + content.len();
                names.try_extend(content)?;
                self.append_masked(content, &mut names)?;
                keys.try_push(Key { offset: span.start, masked: name.end..names.len(), name })?;
            }
        }
        // The objects that close after the last scalar, and then the one without braces that an hstore is.
        for first in firsts.into_iter().rev().chain([0]) {
            self.number_object(&mut keys[first..], &names, &mut numbered)?;
            keys.truncate(first);
        }
        numbered.sort_unstable_by_key(|key| {
            (self.poll)();
            key.offset
        });
        Ok(numbered)
    }

    /// Adds the keys of one object that need a number. Keys that were equal stay equal.
    fn number_object(
        self,
        keys: &mut [Key],
        names: &[u8],
        numbered: &mut Vec<NumberedKey>,
    ) -> Result<(), OutOfMemory> {
        if keys.iter().all(|key| key.masked.is_empty()) {
            return Ok(());
        }
        let name = |key: &Key| {
            (self.poll)();
            &names[key.name.clone()]
        };
        // This is the order of `jsonb` and of `hstore`.
        keys.sort_unstable_by_key(|key| (key.name.len(), name(key)));
        let mut taken = Names::default();
        for key in keys.iter().filter(|key| key.masked.is_empty()) {
            taken.keep(name(key))?;
        }
        let groups = keys.chunk_by(|one, other| name(one) == name(other));
        for equal in groups.filter(|equal| !equal[0].masked.is_empty()) {
            let suffix = taken.claim(&names[equal[0].masked.clone()], self.poll)?;
            for key in equal.iter().filter(|_| !suffix.is_empty()) {
                numbered.try_push(NumberedKey { offset: key.offset, suffix })?;
            }
        }
        Ok(())
    }
}
