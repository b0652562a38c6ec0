//! The reader of digits in free text, for all that finds, learns or replaces the numbers of a scheme.
//!
//! A *span* is one or more whole groups of digits, with only separators between them. From each group, the reader goes on only
//! up to the longest length that is wanted, so its time is linear in the text.

use std::ops::{Range, RangeInclusive};

use crate::charset::Decode;
use crate::{Poll, escape};

mod groups;
mod span;
mod starts;

use groups::{Gap, Groups};
pub use span::Span;
use starts::Starts;

/// The fewest digits in a span. Shorter numbers would be found everywhere.
pub const SHORTEST: usize = 7;

/// The spans of a text, in the order of their starts and then of their ends.
pub struct Spans<'a> {
    groups: Groups<'a>,
    starts: Starts<'a>,
    lengths: RangeInclusive<usize>,
    /// Where the search goes on once `span` cannot grow.
    resume: usize,
    /// The gap after the last first group that had one.
    last_gap: Option<Gap>,
    span: Span,
    /// The gap after `span`, if digits follow that.
    next_gap: Option<Gap>,
}

impl<'a> Spans<'a> {
    /// The longest of the `lengths` is less than [`crate::Number::MAX_DIGITS`].
    #[inline]
    pub fn new(text: &'a [u8], lengths: RangeInclusive<usize>, decode: Decode, poll: Poll) -> Self {
        let lengths = SHORTEST.max(*lengths.start())..=*lengths.end();
        Self {
            groups: Groups::new(text, decode, poll),
            starts: Starts::new(text, *lengths.start(), poll),
            lengths,
            resume: 0,
            last_gap: None,
            span: Span::default(),
            next_gap: None,
        }
    }

    /// Each span takes the place of the one before it, so this is no `Iterator`.
    #[inline]
    pub fn advance(&mut self) -> Option<&Span> {
        loop {
            match self.next_gap {
                Some(gap) if self.span.digits().len() < *self.lengths.end() => {
                    self.span.add_gap(gap.mark());
                    self.read_group(gap.end());
                }
                _ => self.start_span()?,
            }
            if self.lengths.contains(&self.span.digits().len()) {
                return Some(&self.span);
            }
        }
    }

    #[inline(always)]
    fn read_group(&mut self, start: usize) {
        self.span.bytes.end = start;
        self.next_gap = self.groups.read(&mut self.span.bytes.end, &mut self.span.number);
        self.span.after = self.next_gap.map_or(0, Gap::joining_mark);
    }

    /// Reads the next group that may start a span.
    #[inline]
    fn start_span(&mut self) -> Option<()> {
        let text = self.groups.text;
        loop {
            let start = self.starts.next_from(self.resume)?;
            if !text[start].is_ascii_digit()
                && let (..b'0' | b':'.., len) = self.groups.character(start)
            {
                self.resume = start + len;
                continue;
            }
            let escape = escape::around(text, start);
            // In `pnr=200002292381` and `LIKE '%732829320%'`, what looks like an escape is none. So both readings are given.
            let is_doubtful = |escape: &Range<usize>| {
                escape.start + 1 == start && matches!(text[escape.start], b'=' | b'%')
            };
            if let Some(escape) = escape.as_ref().filter(|escape| !is_doubtful(escape)) {
                self.resume = escape.end;
                continue;
            }
            let before =
                self.last_gap.filter(|gap| gap.end() == start).map_or(0, Gap::joining_mark);
            self.span = Span::starting_at(start, before);
            self.read_group(start);
            self.last_gap = self.next_gap.or(self.last_gap);
            self.resume = escape.as_ref().map_or(self.span.bytes.end, |escape| escape.end);
            self.span.doubtful_digits = escape.map_or(0, |escape| escape.end - start);
            return Some(());
        }
    }
}

/// Where each digit of a span is written.
pub(crate) fn places(
    text: &[u8],
    span: Range<usize>,
    decode: Decode,
) -> impl Iterator<Item = Range<usize>> {
    let (mut groups, mut at) = (Groups::new(&text[..span.end], decode, || {}), span.start);
    std::iter::from_fn(move || {
        let start = if at == span.start { at } else { groups.gap(at)?.end() };
        at = start + groups.character(start).1;
        Some(start..at)
    })
}
