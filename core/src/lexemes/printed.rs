//! The lexemes of a `tsvector` or a `tsquery`, from their printed form: `'it''s':2A,7 'word':1`.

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
