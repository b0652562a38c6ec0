//! Looking digits up among the known numbers, together with the chance of a match.

use std::iter;

use luhn_core::replace::Key;
use luhn_core::spans::SHORTEST;
use luhn_core::{OutOfMemory, checksum};

use super::chance::{BLOCK_DIGITS, Blocks, Form};
use crate::known::{self, Id, Known, hash};

/// A number of this length is recognised without its check digit too.
const LONG: usize = 12;
/// So many first digits tell which forms are worth looking up.
const START: usize = 5;

pub struct Index<'a> {
    pub known: &'a Known,
    /// For each start, a bit for each form that has it.
    forms: Vec<u64>,
    blocks: Blocks,
}

/// Digits that are a known number, or could have been one.
pub struct Lookup {
    pub id: Option<Id>,
    /// The chance that such digits are one, and what tells them from others.
    pub share: f64,
    pub hash: u64,
}

fn without_zeros(digits: &[u8]) -> &[u8] {
    &digits[digits.iter().take_while(|digit| **digit == b'0').count()..]
}

impl<'a> Index<'a> {
    /// It finds at least the numbers that are wanted, with their leading zeros and without them.
    pub fn new(
        known: &'a Known,
        is_wanted: impl Fn(&known::Number) -> bool,
    ) -> Result<Self, OutOfMemory> {
        let mut index =
            Self { known, forms: vec![0; 10usize.pow(START as u32)], blocks: Blocks::default() };
        for number in known.numbers.iter().filter(|number| is_wanted(number)) {
            let padded = number.key.digits(number.length.into());
            let (padded, bare) = (padded.as_bytes(), without_zeros(padded.as_bytes()));
            let spellings = iter::once(padded).chain((bare != padded).then_some(bare));
            for digits in
                spellings.filter(|it| (SHORTEST..=number.length.into()).contains(&it.len()))
            {
                index.add(digits, false)?;
                if bare.len() >= LONG && checksum::verify(digits).is_ok() {
                    index.add(&digits[..digits.len() - 1], true)?;
                }
            }
        }
        Ok(index)
    }

    fn add(&mut self, digits: &[u8], lacks_check_digit: bool) -> Result<(), OutOfMemory> {
        let form = Form { length: digits.len(), lacks_check_digit };
        // Each stretch of its block has to pass, since chance is counted over those. A short one's block has many starts.
        let starts = 10usize.pow((START + BLOCK_DIGITS).saturating_sub(form.length) as u32);
        let first = Key::of(&digits[..START]).value() as usize / starts * starts;
        if self.forms[first] >> form.bit() & 1 == 0 {
            self.forms[first..][..starts].iter_mut().for_each(|forms| *forms |= 1 << form.bit());
        }
        self.blocks.add(form, Key::of(digits).value())
    }

    #[inline]
    pub fn forms_starting(&self, start: &[u8; START]) -> impl Iterator<Item = Form> {
        let mut forms = self.forms[Key::of(start).value() as usize];
        iter::from_fn(move || {
            let form = (forms != 0).then(|| Form::of_bit(forms.trailing_zeros()))?;
            forms &= forms - 1;
            Some(form)
        })
    }

    /// `None` if no known number is near these digits.
    #[inline]
    pub fn look_up(&self, digits: &[u8], form: Form) -> Option<Lookup> {
        let value = Key::of(digits).value();
        let share = self.blocks.share(form, value)?;
        let check_digit =
            form.lacks_check_digit.then(|| checksum::check_digit(digits).unwrap_or_default());
        let whole = check_digit.map_or(value, |digit| value * 10 + u128::from(digit));
        Some(Lookup {
            id: self.known.find(Key::from_value(whole)),
            share,
            hash: hash(form.tagged(value)),
        })
    }

    /// The same for a whole number, which may have any count of zeros in front.
    #[inline]
    pub fn look_up_whole(&self, digits: &[u8]) -> Option<Lookup> {
        let bare = without_zeros(digits);
        if bare.len() < SHORTEST {
            let id = self
                .known
                .find(Key::of(bare))
                .filter(|id| usize::from(self.known.get(*id).length) >= SHORTEST)?;
            return Some(Lookup { id: Some(id), share: 0.0, hash: 0 });
        }
        let is_whole = |form: &Form| form.length == bare.len() && !form.lacks_check_digit;
        self.look_up(bare, self.forms_starting(bare.first_chunk()?).find(is_whole)?)
    }
}
