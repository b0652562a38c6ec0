//! The valid numbers of a scheme in free text.
//!
//! A number is one or more whole groups of digits that the scheme accepts as they are written. From each group, the
//! search reads on only up to the scheme's longest length, so its time is linear in the text.

use std::iter;
use std::ops::Range;

use crate::cards::{Cards, Thorough};
use crate::charset::{self, Decode};
use crate::normalize::{self, Class};
use crate::scheme::Scheme;
use crate::{Number, Poll};

mod starts;

use starts::Starts;

/// The fewest digits in a number. Shorter ones would be found everywhere.
const SHORTEST: usize = 7;
/// Groups with fewer digits than this in all may well be a part of a time or an address.
const UNMISTAKABLE: usize = 12;
const STEPS_BETWEEN_POLLS: u32 = 1 << 12;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    /// Where it is written, with its separators.
    pub bytes: Range<usize>,
    pub number: Number,
}

/// The numbers of a scheme of digits, in the order of their starts and then of their ends. They may overlap. Under
/// `card`, the cards of the thorough rule are among them.
#[inline]
pub fn find<'a>(
    text: &'a [u8],
    scheme: &'a Scheme,
    rule: Thorough,
    poll: Poll,
) -> impl Iterator<Item = Found> {
    let mut groups = Groups::new(text, scheme, rule.decode, poll).peekable();
    let cards = Cards::new(if scheme.name == "card" { text } else { b"" }, rule, poll);
    let mut cards = cards.map(|card| Found { bytes: card.bytes, number: card.number }).peekable();
    let place = |found: &Found| (found.bytes.start, found.bytes.end);
    iter::from_fn(move || match (groups.peek().map(place), cards.peek().map(place)) {
        (Some(ours), Some(card)) if ours == card => cards.next().and(groups.next()),
        (Some(ours), Some(card)) if card < ours => cards.next(),
        (Some(_), _) => groups.next(),
        (None, _) => cards.next(),
    })
}

/// The numbers that are whole groups.
struct Groups<'a> {
    text: &'a [u8],
    scheme: &'a Scheme,
    decode: Decode,
    poll: Poll,
    steps: u32,
    starts: Starts<'a>,
    /// Where the search goes on once `candidate` is used up.
    resume: usize,
    /// Where the last first group's next one starts, if a dot or a dash joins the two.
    joined_start: Option<usize>,
    candidate: Option<Candidate>,
}

/// The groups that have been read from one start.
struct Candidate {
    found: Found,
    /// Whether a dot or a dash joins its first group to digits before it.
    is_joined: bool,
}

impl<'a> Groups<'a> {
    #[inline]
    fn new(text: &'a [u8], scheme: &'a Scheme, decode: Decode, poll: Poll) -> Self {
        let starts = Starts::new(text, scheme.lengths[0].max(SHORTEST), poll);
        let (steps, resume, joined_start, candidate) = (0, 0, None, None);
        Self { text, scheme, decode, poll, steps, starts, resume, joined_start, candidate }
    }

    /// The class and the length of the character here. A `+` or a `/` is a separator under some schemes, so it is
    /// read as a blank, and the scheme then judges it.
    #[inline]
    fn character(&mut self, at: usize) -> (Class, usize) {
        self.steps = self.steps.wrapping_add(1);
        if self.steps.is_multiple_of(STEPS_BETWEEN_POLLS) {
            (self.poll)();
        }
        match self.text.get(at) {
            None => (Class::Other, 0),
            Some(&digit @ b'0'..=b'9') => (Class::Digit(digit), 1),
            Some(b' ' | b'\t'..=b'\r' | b'+' | b'/') => (Class::Blank, 1),
            Some(b'-') => (Class::Dash, 1),
            Some(b'.') => (Class::Dot, 1),
            Some(..0x80) => (Class::Other, 1),
            Some(_) => {
                let character = charset::first(&self.text[at..], self.decode);
                (normalize::classify(character), character.len)
            }
        }
    }

    /// Adds the digits that start here to a number, as far as they fit, and says where they end.
    #[inline]
    fn read_group(&mut self, mut at: usize, number: &mut Number) -> usize {
        at += number.extend(self.text[at..].iter().copied().take_while(u8::is_ascii_digit));
        while let (Class::Digit(digit), len) = self.character(at) {
            number.extend(iter::once(digit));
            at += len;
        }
        at
    }

    /// Where the next group starts, if only separators lead to it.
    #[inline]
    fn next_group(&mut self, mut at: usize) -> Option<usize> {
        loop {
            match self.character(at) {
                (Class::Digit(_), _) => return Some(at),
                (Class::Other, _) => return None,
                (_, len) => at += len,
            }
        }
    }

    /// Where the next group starts, if just one dot or dash leads to it.
    #[inline]
    fn joined_group(&mut self, at: usize) -> Option<usize> {
        let (Class::Dot | Class::Dash, len) = self.character(at) else { return None };
        matches!(self.character(at + len), (Class::Digit(_), _)).then_some(at + len)
    }

    /// The next group that may start a number.
    #[inline]
    fn first_group(&mut self) -> Option<Candidate> {
        loop {
            let start = self.starts.next_from(self.resume)?;
            let mut number = Number::default();
            let end = self.read_group(start, &mut number);
            if end == start {
                self.resume = start + self.character(start).1;
                continue;
            }
            let is_joined = self.joined_start == Some(start);
            (self.resume, self.joined_start) = (end, self.joined_group(end));
            return Some(Candidate { found: Found { bytes: start..end, number }, is_joined });
        }
    }

    /// Adds a group, unless there is none or no number could be so long.
    #[inline]
    fn extend(&mut self, Candidate { found, is_joined }: &mut Candidate) -> bool {
        let longest = self.scheme.lengths[self.scheme.lengths.len() - 1];
        if found.number.as_bytes().len() >= longest || *is_joined && longest < UNMISTAKABLE {
            return false;
        }
        let Some(start) = self.next_group(found.bytes.end) else { return false };
        found.bytes.end = self.read_group(start, &mut found.number);
        true
    }

    #[inline]
    fn is_number(&mut self, Candidate { found, is_joined }: &Candidate) -> bool {
        let digits = found.number.as_bytes();
        if digits.len() < SHORTEST || !self.scheme.lengths.contains(&digits.len()) {
            return false;
        }
        let may_be_a_part = found.bytes.end > self.resume && digits.len() < UNMISTAKABLE;
        // The digits alone are quicker to judge, and refuse nine in ten.
        !(may_be_a_part && (*is_joined || self.joined_group(found.bytes.end).is_some()))
            && self.scheme.is_valid(digits, self.decode)
            && self.scheme.is_valid(&self.text[found.bytes.clone()], self.decode)
    }
}

impl Iterator for Groups<'_> {
    type Item = Found;

    #[inline]
    fn next(&mut self) -> Option<Found> {
        let mut last = self.candidate.take();
        loop {
            if !last.as_mut().is_some_and(|candidate| self.extend(candidate)) {
                last = self.first_group();
            }
            let candidate = last.as_ref()?;
            if self.is_number(candidate) {
                let found = candidate.found.clone();
                self.candidate = last;
                return Some(found);
            }
        }
    }
}
