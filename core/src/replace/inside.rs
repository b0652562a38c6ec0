//! `replacement_in`: writing stand-ins over the real numbers of a text, and leaving every other byte.

use std::ops::Range;

use super::choose::{Action, Choice, Choices};
use super::draw::copied;
use super::table::invalid_key;
use super::{Key, Refusal, Replacer, Request};
use crate::json::{self, Scalar};
use crate::spans::{self, SHORTEST};
use crate::{OutOfMemory, TryGrow, number};

/// A copy of a text, in which some ranges are replaced from left to right.
struct Edited<'a> {
    text: &'a [u8],
    out: Vec<u8>,
    copied: usize,
}

impl<'a> Edited<'a> {
    fn new(text: &'a [u8]) -> Self {
        Self { text, out: Vec::new(), copied: 0 }
    }

    fn replace(&mut self, range: Range<usize>, parts: &[&[u8]]) -> Result<(), OutOfMemory> {
        self.out.try_reserve(self.text.len() - self.copied)?;
        self.out.try_extend(&self.text[self.copied..range.start])?;
        self.copied = range.end;
        parts.iter().try_for_each(|part| self.out.try_extend(part))
    }

    /// `None` if nothing was replaced.
    fn finish(mut self) -> Result<Option<Vec<u8>>, Refusal> {
        if self.copied == 0 {
            return Ok(None);
        }
        self.out.try_extend(&self.text[self.copied..])?;
        Ok(Some(self.out))
    }
}

impl Replacer {
    /// `None` if the text has no real number of the scheme.
    pub fn replace_in(
        &mut self,
        text: &[u8],
        request: Request,
    ) -> Result<Option<Vec<u8>>, Refusal> {
        let (mut edited, mut choices) =
            (Edited::new(text), Choices::new(text, request.scheme, self));
        while let Some(choice) = choices.next(self) {
            match choice.action {
                Action::Leave => {}
                Action::Replace(number) => {
                    let stand_in = self.stand_in(number.as_bytes(), request)?;
                    let replaced = request.scheme.without_front(choice.written.as_bytes());
                    self.write(&choice, replaced.len(), stand_in.as_bytes(), &mut edited)?;
                }
                Action::ReplaceMistyped => self.replace_mistyped(&choice, request, &mut edited)?,
            }
        }
        edited.finish()
    }

    /// Each spelling of an invalid value has a stand-in of its own. It gets that of its spelling if there is one.
    fn replace_mistyped(
        &mut self,
        choice: &Choice,
        request: Request,
        edited: &mut Edited,
    ) -> Result<(), Refusal> {
        let (spelled, digits) = (&edited.text[choice.bytes.clone()], choice.written.as_bytes());
        if let Some(stand_in) = self.table.invalid.get(&invalid_key(spelled, request.scheme)?) {
            return Ok(edited.replace(choice.bytes.clone(), &[stand_in])?);
        }
        let stand_in = copied(self.invalid_stand_in(digits, request.scheme)?)?;
        Ok(self.write(choice, digits.len(), &stand_in, edited)?)
    }

    /// Writes a stand-in over the last `count` digits. Zeros that the number had lost stay lost, and further ones stay.
    fn write(
        &self,
        choice: &Choice,
        count: usize,
        stand_in: &[u8],
        edited: &mut Edited,
    ) -> Result<(), OutOfMemory> {
        let written = choice.written.as_bytes().len();
        let zeros = number::zeros(stand_in);
        if stand_in.len() > count && choice.bytes.len() == count {
            return edited.replace(choice.bytes.clone(), &[&stand_in[zeros..]]);
        }
        let of_card = choice.card.iter().flat_map(|card| card.places());
        let of_span = choice
            .card
            .is_none()
            .then(|| spans::places(edited.text, choice.bytes.clone(), self.rule.decode));
        let count = count.min(stand_in.len());
        let places = of_card.chain(of_span.into_iter().flatten()).skip(written - count);
        let (extra, digits) = stand_in.split_at(stand_in.len() - count);
        let mut extra = &extra[zeros.min(extra.len())..];
        for (place, digit) in places.zip(digits) {
            edited.replace(place, &[std::mem::take(&mut extra), &[*digit]])?;
        }
        Ok(())
    }

    /// The same for each key, string and number of a JSON text.
    pub fn replace_in_json(
        &mut self,
        text: &[u8],
        request: Request,
    ) -> Result<Option<Vec<u8>>, Refusal> {
        let mut edited = Edited::new(text);
        for (bytes, scalar) in
            json::scalars(text, self.poll).filter(|(bytes, _)| bytes.len() >= SHORTEST)
        {
            let expanded = match scalar {
                Scalar::Number(number) => json::without_exponent(number),
                _ => None,
            };
            let expanded = expanded.map(|value| Key::from_value(value).digits(0));
            let old = expanded.as_ref().map_or(&text[bytes.clone()], |digits| digits.as_bytes());
            let Some(new) = self.replace_in(old, request)? else { continue };
            // JSON has no number with a leading zero, so such a stand-in becomes a string.
            let needs_quotes =
                matches!(new.strip_prefix(b"-").unwrap_or(&new), [b'0', b'0'..=b'9', ..]);
            let quote: &[u8] = if needs_quotes { b"\"" } else { b"" };
            edited.replace(bytes, &[quote, &new, quote])?;
        }
        edited.finish()
    }
}
