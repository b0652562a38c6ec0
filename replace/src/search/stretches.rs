//! The reader of the second search. It shares only the escapes with the reader of the replacing, so that the two are not blind
//! in the same places.

use luhn_core::escape::{self, Read, UNSEEN};
use luhn_core::spans::SHORTEST;
use luhn_core::{OutOfMemory, TryGrow, charset, normalize};

/// The most characters of any kind between two digits of a run.
const LONGEST_GAP: usize = 3;

/// Digits with at most short gaps between them. Any part of it is a *stretch*.
#[derive(Default)]
pub struct Run {
    /// Their values, from 0 to 9.
    pub digits: Vec<u8>,
    /// For each, how many gaps come before it. It wraps, so only a difference has a meaning.
    pub gaps: Vec<u8>,
    /// Where it starts in the text.
    pub offset: usize,
}

impl Run {
    /// Shows each run that is long enough. A text that has escapes is read twice, since they may only look like some.
    pub fn each(
        &mut self,
        text: &[u8],
        mut visit: impl FnMut(&Self) -> Result<(), OutOfMemory>,
    ) -> Result<(), OutOfMemory> {
        if self.read(text, true, &mut visit)? {
            self.read(text, false, &mut visit)?;
        }
        Ok(())
    }

    /// Says whether it has read an escape.
    fn read(
        &mut self,
        text: &[u8],
        reads_escapes: bool,
        visit: &mut impl FnMut(&Self) -> Result<(), OutOfMemory>,
    ) -> Result<bool, OutOfMemory> {
        let (mut at, mut gap, mut gaps, mut has_escape) = (0, 0, 0u8, false);
        while let Some(&first) = text.get(at) {
            let (byte, len) = if !first.is_ascii() {
                let character = charset::utf8(&text[at..]);
                (character.code.and_then(normalize::digit).unwrap_or(b' '), character.len)
            } else if reads_escapes && escape::may_start(first) {
                let Read { byte, len } = escape::first(&text[at..]);
                has_escape |= len > 1;
                (byte, len)
            } else {
                (first, 1)
            };
            if byte.is_ascii_digit() {
                if gap > LONGEST_GAP {
                    self.end(visit)?;
                }
                if self.digits.is_empty() {
                    self.offset = at;
                }
                gaps = gaps.wrapping_add(u8::from(gap > 0));
                self.digits.try_push(byte - b'0')?;
                self.gaps.try_push(gaps)?;
                gap = 0;
            } else {
                gap += usize::from(byte != UNSEEN);
            }
            at += len;
        }
        self.end(visit)?;
        Ok(has_escape)
    }

    fn end(
        &mut self,
        visit: &mut impl FnMut(&Self) -> Result<(), OutOfMemory>,
    ) -> Result<(), OutOfMemory> {
        if self.digits.len() >= SHORTEST {
            visit(self)?;
        }
        self.digits.clear();
        self.gaps.clear();
        Ok(())
    }
}

#[test]
fn a_run_crosses_short_gaps_and_escapes() {
    let mut runs = Vec::new();
    let note = |run: &Run| runs.try_push(run.digits.iter().map(u8::to_string).collect::<String>());
    Run::default().each("12x34 - ５6%2C7 and 123456, then 7654321".as_bytes(), note).unwrap();
    assert_eq!(runs, ["1234567", "7654321", "12345627", "7654321"]);
}
