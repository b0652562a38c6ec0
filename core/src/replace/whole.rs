//! `replacement`: the stand-in of a value that is one number.

use super::{Key, Refusal, Replacer, Request};
use crate::{Number, checksum, number};

impl Replacer {
    /// Gives `write` the stand-in of a text. An empty one stays.
    pub fn replace<T>(
        &mut self,
        value: &[u8],
        request: Request,
        write: impl FnOnce(&[u8]) -> T,
    ) -> Result<T, Refusal> {
        let scheme = request.scheme;
        if let Some(number) = scheme.digits(value, self.rule.decode) {
            let stand_in = self.stand_in(number.as_bytes(), request)?;
            return Ok(write(
                (scheme.stand_ins.spell)(stand_in, number.as_bytes(), value).as_bytes(),
            ));
        }
        let is_plain = scheme.is_plain() && checksum::verify(value).is_ok();
        // Zeros pass `luhn_valid`, and are nobody's number.
        if value.is_empty() || is_plain && number::zeros(value) == value.len() {
            Ok(write(value))
        } else if is_plain {
            Err(Refusal::TooLong)
        } else {
            self.invalid_stand_in(value, scheme).map(write)
        }
    }

    /// The same for a `numeric` as it prints, which has lost its leading zeros.
    pub fn replace_value<T>(
        &mut self,
        printed: &[u8],
        request: Request,
        write: impl FnOnce(&[u8]) -> T,
    ) -> Result<T, Refusal> {
        let whole = match printed.iter().rposition(|byte| *byte != b'0') {
            Some(point) if printed[point] == b'.' => &printed[..point],
            _ => printed,
        };
        let is_whole = whole.len() <= Number::MAX_DIGITS && checksum::all_digits(whole);
        match is_whole.then(|| Key::of(whole).value()) {
            Some(value) if request.scheme.is_valid_value(value) => {
                request.scheme.with_digits(value, |digits| self.replace(digits, request, write))
            }
            _ => self.replace(printed, request, write),
        }
    }
}
