//! The lexemes of a `tsvector` or a `tsquery`, from their printed form: `'it''s':2A,7 'word':1`.

use crate::{OutOfMemory, TryGrow};

#[derive(Clone, Copy)]
pub struct Lexeme<'a> {
    /// All that is printed of it, with its quotes and its positions.
    pub printed: &'a [u8],
    /// What is between the quotes, with any quote or backslash in it still doubled.
    pub(super) word: &'a [u8],
}

impl Lexeme<'_> {
    /// Its bytes, as the vector stores them.
    pub fn bytes(self) -> impl Iterator<Item = u8> {
        let mut printed = self.word.iter().copied();
        std::iter::from_fn(move || match printed.next()? {
            b'\'' | b'\\' => printed.next(),
            byte => Some(byte),
        })
    }

    pub(super) fn positions(self) -> impl Iterator<Item = usize> {
        let list = &self.printed[self.word.len() + 2..];
        let numbers = list.split(|byte| !byte.is_ascii_digit());
        numbers.filter_map(|digits| str::from_utf8(digits).ok()?.parse().ok())
    }
}

pub(super) fn lexemes(mut rest: &[u8]) -> impl Iterator<Item = Lexeme<'_>> {
    std::iter::from_fn(move || {
        rest = &rest[memchr::memchr(b'\'', rest)?..];
        let mut closing_quote = 1 + memchr::memchr(b'\'', &rest[1..])?;
        while rest.get(closing_quote + 1) == Some(&b'\'') {
            closing_quote += 2 + memchr::memchr(b'\'', &rest[closing_quote + 2..])?;
        }
        let positions = rest[closing_quote..].iter().take_while(|byte| **byte != b' ').count();
        let printed = rest.split_off(..closing_quote + positions)?;
        Some(Lexeme { printed, word: &printed[1..closing_quote] })
    })
}

/// Appends the words of a `tsvector` as its text had them. A blank stands between neighbours, and a comma between others.
pub fn words_in_order(printed: &[u8], out: &mut Vec<u8>) -> Result<(), OutOfMemory> {
    let mut words = Vec::new();
    for lexeme in lexemes(printed) {
        let unplaced = lexeme.positions().next().is_none().then_some(0);
        lexeme.positions().chain(unplaced).try_for_each(|it| words.try_push((it, lexeme.word)))?;
    }
    words.sort_unstable();
    let mut next = None;
    for (position, word) in words {
        if let Some(next) = next.replace(position + 1) {
            out.try_push(if position == next { b' ' } else { b',' })?;
        }
        out.try_extend(word)?;
    }
    Ok(())
}

#[test]
fn a_vector_gives_its_words_in_their_order() {
    let mut words = Vec::new();
    words_in_order(b"'-9903':3 '890102':2 'born':1,7 'loose'", &mut words).unwrap();
    assert_eq!(words, b"loose born 890102 -9903,born");
}

#[test]
fn words_and_positions_are_read_from_any_prefix() {
    let words = |printed: &'static [u8]| {
        let read = lexemes(printed).map(|lexeme| (lexeme.word, lexeme.positions().collect()));
        read.collect::<Vec<(_, Vec<_>)>>()
    };
    let vector = b"'''':3 'a b':1A,16383 'it''s' '7':2";
    let expected =
        [(&b"''"[..], vec![3]), (b"a b", vec![1, 16383]), (b"it''s", vec![]), (b"7", vec![2])];
    assert_eq!(words(vector), expected);
    assert_eq!(words(b"!( 'a':*B <2> 'b' )"), [(&b"a"[..], vec![]), (b"b", vec![])]);
    (0..vector.len()).for_each(|len| assert!(words(&vector[..len]).len() <= expected.len()));
}
