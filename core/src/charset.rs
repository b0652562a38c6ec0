//! How the core reads characters without knowing the database's encoding.
//!
//! In every encoding that a PostgreSQL server can use, a byte below 128 is that ASCII character.
//! For the rest, the caller supplies a [`Decode`], and for the escapes of JSON an [`Encode`].

/// One character of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Character {
    /// `None` if it has no Unicode equivalent.
    pub code: Option<char>,
    /// Its length in bytes: at least 1, and no more than the input has.
    pub len: usize,
}

/// Reads the first character of text that starts with a byte over 127.
pub type Decode = fn(&[u8]) -> Character;

/// Writes a character outside ASCII into the buffer, and gives its bytes. `None` if the encoding lacks it.
pub type Encode = fn(char, &mut [u8; 4]) -> Option<&[u8]>;

pub fn encode_utf8(code: char, buffer: &mut [u8; 4]) -> Option<&[u8]> {
    Some(code.encode_utf8(buffer).as_bytes())
}

/// Decodes UTF-8. A byte that starts no well-formed sequence is a character without a code.
pub fn utf8(text: &[u8]) -> Character {
    let chunk = text[..text.len().min(4)].utf8_chunks().next();
    let code = chunk.and_then(|chunk| chunk.valid().chars().next());
    let len = code.map_or(1, char::len_utf8);
    Character { code, len }
}

/// The first character of a text that is not empty.
#[inline]
pub(crate) fn first(text: &[u8], decode: Decode) -> Character {
    match text[0] {
        byte if byte.is_ascii() => Character { code: Some(byte.into()), len: 1 },
        _ => decode(text),
    }
}

/// The characters of a text, each with its byte offset.
#[derive(Clone)]
pub(crate) struct Characters<'a> {
    text: &'a [u8],
    offset: usize,
    decode: Decode,
}

impl<'a> Characters<'a> {
    #[inline]
    pub(crate) fn new(text: &'a [u8], decode: Decode) -> Self {
        let offset = 0;
        Self { text, offset, decode }
    }

    /// A character has to start at this offset.
    #[inline]
    pub(crate) fn move_to(&mut self, offset: usize) {
        self.offset = offset;
    }
}

impl Iterator for Characters<'_> {
    type Item = (usize, Character);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let offset = self.offset;
        let rest = self.text.get(offset..).filter(|rest| !rest.is_empty())?;
        let character = first(rest, self.decode);
        self.offset += character.len;
        Some((offset, character))
    }
}
