//! The words, names and strings of SQL as `pg_dump` writes it. It doubles a quote, and never escapes one.

use std::iter;

/// A word, a quoted name, a string, or one other character.
#[derive(Clone, Copy, PartialEq)]
pub struct Token<'a> {
    /// As it is written, with any quotes.
    pub written: &'a [u8],
    pub offset: usize,
}

impl Token<'_> {
    pub fn is(self, word: &str) -> bool {
        self.written == word.as_bytes()
    }

    /// Its bytes without the quotes.
    pub fn content(self) -> impl Iterator<Item = u8> {
        let (quote, inner) = match self.written {
            [quote @ (b'"' | b'\''), inner @ .., _] => (*quote, inner),
            bare => (0, bare),
        };
        let mut bytes = inner.iter().copied();
        iter::from_fn(move || {
            bytes.next().and_then(|byte| if byte == quote { bytes.next() } else { Some(byte) })
        })
    }

    pub fn text(self) -> String {
        String::from_utf8_lossy(&self.content().collect::<Vec<_>>()).into_owned()
    }
}

pub fn tokens(sql: &[u8]) -> impl Iterator<Item = Token<'_>> {
    let is_in_word =
        |byte: &&u8| byte.is_ascii_alphanumeric() || b"_$".contains(byte) || !byte.is_ascii();
    let mut end = 0;
    iter::from_fn(move || {
        let offset = end + sql[end..].iter().position(|byte| !byte.is_ascii_whitespace())?;
        end = offset;
        if let quote @ (b'"' | b'\'') = sql[offset] {
            while sql.get(end) == Some(&quote) {
                end = memchr::memchr(quote, &sql[end + 1..]).map_or(sql.len(), |at| end + at + 2);
            }
        } else {
            end += sql[offset..].iter().take_while(is_in_word).count().max(1);
        }
        Some(Token { written: &sql[offset..end], offset })
    })
}

/// The names in a list in parentheses, whose opening one has been taken.
pub fn names<'a>(tokens: impl Iterator<Item = Token<'a>>) -> Vec<String> {
    tokens
        .take_while(|token| !token.is(")"))
        .filter(|token| !token.is(","))
        .map(Token::text)
        .collect()
}

#[test]
fn quotes_hold_anything() {
    let texts: Vec<_> =
        tokens(r#"COPY "a ""b"".c" (å, 'it''s (', '') x"#.as_bytes()).map(Token::text).collect();
    assert_eq!(texts, ["COPY", "a \"b\".c", "(", "å", ",", "it's (", ",", "", ")", "x"]);
}
