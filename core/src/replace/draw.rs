//! Drawing a stand-in. A draw is told neither the hidden digits nor which numbers are real, so it gives nothing away.

use rand::RngExt;

use super::table::invalid_key;
use super::{Key, Refusal, Replacer, Request};
use crate::charset::Characters;
use crate::scheme::{Scheme, Schemes};
use crate::{Number, OutOfMemory, TryGrow, checksum};

/// If even one number is free, so many draws for each that there is miss it less than once in 10^17 times.
const DRAWS_FOR_EACH: u64 = 40;
/// The digits that are drawn for an invalid value. So many fit any column that a scheme's numbers fit.
pub(super) const INVALID_DIGITS: usize = 9;

impl Replacer {
    /// The stand-in of a valid number's identity, which is drawn if there is none yet.
    pub(super) fn stand_in(&mut self, number: &[u8], request: Request) -> Result<Number, Refusal> {
        let Request { scheme, keep_first } = request;
        let real = scheme.identity(number);
        let (real, kept) = (real.as_bytes(), (scheme.stand_ins.kept)(keep_first, number));
        if kept.saturating_add(2) > real.len() {
            return Err(Refusal::KeepsTooMuch);
        }
        let mut start = Number::padded(&real[..kept], 0);
        if let Some(first) =
            scheme.stand_ins.starts_with.and_then(|it| Schemes::named(it.as_bytes()))
            && kept < first.lengths[0]
        {
            start =
                self.stand_in(&real[..first.lengths[0]], Request { scheme: first, keep_first })?;
        }
        if let Some(stand_in) = self.table.stand_in(real, scheme) {
            return Ok(stand_in);
        }
        let drawn = self.draw_valid(start.as_bytes(), real, scheme)?;
        self.table.pair(real, drawn.as_bytes(), scheme)?;
        Ok(drawn)
    }

    fn draw_valid(
        &mut self,
        start: &[u8],
        real: &[u8],
        scheme: &Scheme,
    ) -> Result<Number, Refusal> {
        let (rules, free) = (&scheme.stand_ins, real.len() - 1 - start.len());
        let suits = |digits: &[u8]| (rules.suits_number_column)(digits, real.len());
        // Four kept digits have settled it.
        let has_to_suit = start.len() < 4 && suits(start);
        for _ in 0..DRAWS_FOR_EACH.saturating_mul(10u64.saturating_pow(free as u32)) {
            (self.poll)();
            let mut drawn = Number::padded(start, 0);
            self.push_random(&mut drawn, free);
            let Ok(digit) = scheme.check_digit(drawn.as_bytes(), self.rule.decode) else {
                continue;
            };
            let digits = drawn.push(digit.into(), 1).as_bytes();
            if (!has_to_suit || suits(digits))
                && (rules.may_stand_in)(digits, real, start.len())
                && !self.table.is_in_use(digits, scheme)
            {
                return Ok(drawn);
            }
        }
        Err(Refusal::NoneLeft)
    }

    fn push_random(&mut self, number: &mut Number, count: usize) {
        for width in [count.min(16), count.saturating_sub(16)].into_iter().filter(|it| *it > 0) {
            number.push(self.random.random_range(..10u64.pow(width as u32)), width);
        }
    }

    /// An invalid value may be a real number with a typing error. It becomes as many digits as it has characters, and under a
    /// scheme at least nine. They are invalid in a number column too, which pads them.
    pub(super) fn invalid_stand_in(
        &mut self,
        value: &[u8],
        scheme: &Scheme,
    ) -> Result<&[u8], Refusal> {
        let key = invalid_key(value, scheme)?;
        if !self.table.invalid.contains_key(&key) {
            let drawn = self.draw_invalid(value, self.invalid_length(value, scheme), scheme)?;
            self.pair_invalid(value, drawn, scheme)?;
        }
        Ok(&self.table.invalid[&key])
    }

    pub(super) fn invalid_length(&self, value: &[u8], scheme: &Scheme) -> usize {
        let shortest = if scheme.is_plain() { 1 } else { INVALID_DIGITS };
        Characters::new(value, self.rule.decode).count().max(shortest)
    }

    fn draw_invalid(
        &mut self,
        old: &[u8],
        length: usize,
        scheme: &Scheme,
    ) -> Result<Vec<u8>, Refusal> {
        let mut drawn = Vec::new();
        drawn.try_reserve(length).map_err(OutOfMemory::from)?;
        drawn.resize(length, b'0');
        let width = length.min(INVALID_DIGITS);
        for _ in 0..DRAWS_FOR_EACH * 10u64.pow(width as u32) {
            (self.poll)();
            // With a higher first digit, it could overflow a `smallint`, an `integer` or a `bigint`.
            let highest = match length {
                5 => 2,
                10 => 1,
                _ => 8,
            };
            let mut start = *Number::default().push(self.random.random_range(1..=highest), 1);
            self.push_random(&mut start, width - 1);
            drawn[..width].copy_from_slice(start.as_bytes());
            let as_number = (length <= Number::MAX_DIGITS).then(|| Key::of(&drawn));
            if drawn != old
                && checksum::verify(&drawn).is_err()
                && !as_number.is_some_and(|key| scheme.is_valid_value(key.value()))
                && as_number.is_none_or(|key| self.table.with_real(key).next().is_none())
                && !self.table.invalid_in_use.contains(&(Key::of(start.as_bytes()), length))
            {
                return Ok(drawn);
            }
        }
        Err(Refusal::NoneLeft)
    }

    pub(super) fn pair_invalid(
        &mut self,
        old: &[u8],
        new: Vec<u8>,
        scheme: &Scheme,
    ) -> Result<(), OutOfMemory> {
        let table = &mut self.table;
        table.invalid.try_reserve(1)?;
        table.invalid_in_use.try_reserve(1)?;
        if let Some(number) = super::mistyped(old, self.rule.decode) {
            table.add(scheme.without_front(number.as_bytes()), Schemes::of(scheme))?;
        }
        table.invalid_in_use.insert((Key::of(&new[..new.len().min(INVALID_DIGITS)]), new.len()));
        table.invalid.insert(invalid_key(old, scheme)?, new);
        Ok(())
    }
}

pub(super) fn copied(bytes: &[u8]) -> Result<Vec<u8>, OutOfMemory> {
    let mut copy = Vec::new();
    copy.try_extend(bytes)?;
    Ok(copy)
}
