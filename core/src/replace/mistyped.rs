//! The number in a value that should have been valid, and is not.

use crate::charset::Decode;
use crate::spans::{SHORTEST, Spans};
use crate::{Number, number};

const LONGEST_VALUE: usize = 60;
const LONGEST: usize = 22;
/// Beside other characters, fewer digits may be the start of a masked card.
const SHORTEST_AMONG_WORDS: usize = 9;

/// Its longest span. A date is none, and nor are zeros.
pub fn mistyped(value: &[u8], decode: Decode) -> Option<Number> {
    if value.len() > LONGEST_VALUE {
        return None;
    }
    let is_bare = value.iter().all(|byte| b"0123456789-+. ".contains(byte));
    let shortest = if is_bare { SHORTEST } else { SHORTEST_AMONG_WORDS };
    let mut spans = Spans::new(value, shortest..=LONGEST, decode, || {});
    let mut longest = Number::default();
    while let Some(span) = spans.advance() {
        let digits = span.digits();
        if digits.len() > longest.as_bytes().len()
            && span.stands_by_itself(value)
            && number::zeros(digits) < digits.len()
        {
            longest = span.number;
        }
    }
    (longest != Number::default()).then_some(longest)
}
