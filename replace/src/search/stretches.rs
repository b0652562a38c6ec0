//! The reader of the second search. It shares only the escapes with the reader of the replacing, so that the two are not blind
//! in the same places.

use std::hint;

use luhn_core::escape::{self, Read, UNSEEN};
use luhn_core::{Number, charset, normalize};

/// The most characters of any kind between two digits of a stretch.
const LONGEST_GAP: usize = 3;
/// A longer gap counts as so many short ones, which is more than any stretch has.
const LONG_GAP: u16 = Number::MAX_DIGITS as u16;
/// A text is read in pieces of about so many digits.
const PIECE: usize = 1 << 10;

/// The digits of a piece of text. Any of them with only short gaps between them are a *stretch*.
pub struct Run {
    len: usize,
    digits: [u8; PIECE],
    /// For each digit, how many gaps come before it. It wraps, so only a difference has a meaning.
    gaps: [u16; PIECE],
    offsets: [usize; PIECE],
    /// The stretches that end among so many first digits were seen with the piece before this one.
    seen: usize,
}

pub struct Stretch<'a> {
    pub digits: &'a [u8],
    pub gaps: usize,
    /// Where it starts in the text.
    pub offset: usize,
}

impl Default for Run {
    fn default() -> Self {
        Self { len: 0, digits: [0; _], gaps: [0; _], offsets: [0; _], seen: 0 }
    }
}

impl Run {
    pub fn digits(&self) -> &[u8] {
        &self.digits[..self.len]
    }

    /// So many digits from this one on, if they are a stretch.
    #[inline]
    pub fn stretch(&self, at: usize, length: usize) -> Option<Stretch<'_>> {
        let digits = self.digits().get(at..at + length).filter(|_| at + length > self.seen)?;
        let gaps = self.gaps[at + length - 1].wrapping_sub(self.gaps[at]);
        (gaps < LONG_GAP).then(|| Stretch { digits, gaps: gaps.into(), offset: self.offsets[at] })
    }

    /// Shows each piece. A text that has escapes is read twice, since they may only look like some.
    pub fn each<E>(
        &mut self,
        text: &[u8],
        mut visit: impl FnMut(&Self) -> Result<(), E>,
    ) -> Result<(), E> {
        if self.read(text, true, &mut visit)? {
            self.read(text, false, &mut visit)?;
        }
        Ok(())
    }

    /// Says whether it has read an escape.
    fn read<E>(
        &mut self,
        text: &[u8],
        reads_escapes: bool,
        visit: &mut impl FnMut(&Self) -> Result<(), E>,
    ) -> Result<bool, E> {
        let (mut at, mut len, mut gap, mut gaps, mut has_escape) = (0, 0, 0, 0u16, false);
        self.seen = 0;
        while let Some(&first) = text.get(at) {
            let (byte, size) = if IS_ITSELF[usize::from(first)] {
                (first, 1)
            } else if first.is_ascii() {
                let Read { byte, len } =
                    escape::first(&text[at..if reads_escapes { text.len() } else { at + 1 }]);
                has_escape |= len > 1;
                (byte, len)
            } else {
                let character = charset::utf8(&text[at..]);
                (character.code.and_then(normalize::digit).unwrap_or(b' '), character.len)
            };
            // Each character is written, and only a digit is kept. A branch would be mispredicted all through a hash.
            let is_digit = byte.is_ascii_digit();
            let with_gap =
                gaps.wrapping_add(if gap > LONGEST_GAP { LONG_GAP } else { u16::from(gap > 0) });
            (self.digits[len], self.gaps[len], self.offsets[len]) = (byte, with_gap, at);
            (gaps, gap) = hint::select_unpredictable(
                is_digit,
                (with_gap, 0),
                (gaps, gap + usize::from(byte != UNSEEN)),
            );
            len += usize::from(is_digit);
            at += size;
            if len == PIECE {
                len = self.move_on(visit)?;
            }
        }
        self.len = len;
        visit(self).map(|()| has_escape)
    }

    /// Shows a full piece, and starts the next one with its last digits. It says how many those are.
    #[cold]
    fn move_on<E>(&mut self, visit: &mut impl FnMut(&Self) -> Result<(), E>) -> Result<usize, E> {
        self.len = PIECE;
        visit(self)?;
        let last = PIECE - Number::MAX_DIGITS..;
        self.digits.copy_within(last.clone(), 0);
        self.gaps.copy_within(last.clone(), 0);
        self.offsets.copy_within(last, 0);
        self.seen = Number::MAX_DIGITS;
        Ok(self.seen)
    }
}

/// The bytes that are a character of ASCII, and start no escape.
static IS_ITSELF: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < 128 {
        table[byte as usize] = !escape::may_start(byte);
        byte += 1;
    }
    table
};

#[cfg(test)]
fn stretches(text: &str) -> Vec<String> {
    let mut all = Vec::new();
    let note = |run: &Run| {
        let stretches = (0..run.len).filter_map(|at| run.stretch(at, 7));
        all.extend(
            stretches.map(|it| format!("{} {}", str::from_utf8(it.digits).unwrap(), it.gaps)),
        );
        Ok::<_, ()>(())
    };
    Run::default().each(text.as_bytes(), note).unwrap();
    all
}

#[test]
fn a_stretch_crosses_short_gaps_and_escapes() {
    let expected = ["1234567 3", "7654321 0", "1234562 3", "2345627 4", "7654321 0"];
    assert_eq!(stretches("12x34 - ５6%2C7 and 123456, then 7654321"), expected);
}

#[test]
fn each_stretch_of_a_long_text_is_seen_once() {
    let digits: String = (0..3_000).map(|n| (n * n % 1_009).to_string()).collect();
    let expected: Vec<_> =
        (0..=digits.len() - 7).map(|at| format!("{} 0", &digits[at..at + 7])).collect();
    assert_eq!(stretches(&digits), expected);
}
