//! A row of a table, from a line of COPY or from an INSERT.

use std::ops::Range;

use luhn_core::{OutOfMemory, TryGrow};

use super::tokens::Token;

#[derive(Default)]
pub struct Row {
    /// The names of its columns. An INSERT may have none, and then has a value for each column.
    pub columns: Vec<String>,
    bytes: Vec<u8>,
    values: Vec<Option<Range<usize>>>,
}

impl Row {
    pub fn width(&self) -> usize {
        self.values.len()
    }

    /// `None` for NULL.
    pub fn get(&self, column: usize) -> Option<&[u8]> {
        Some(&self.bytes[self.values.get(column)?.clone()?])
    }

    /// NULL is an empty text.
    pub fn text(&self, column: usize) -> String {
        String::from_utf8_lossy(self.get(column).unwrap_or_default()).into_owned()
    }

    pub fn read_copy(&mut self, line: &[u8]) -> Result<(), OutOfMemory> {
        self.clear(line.len())?;
        let (mut start, mut copied, mut is_null) = (0, 0, false);
        for at in memchr::memchr2_iter(b'\t', b'\\', line).chain([line.len()]) {
            // This one was escaped.
            if at < copied {
                continue;
            }
            self.bytes.extend_from_slice(&line[copied..at]);
            if let [b'\\', letter, ..] = line[at..] {
                let control = b"btnvfr".iter().position(|known| *known == letter);
                self.bytes.push(control.map_or(letter, |nth| 8 + nth as u8));
                (copied, is_null) = (at + 2, letter == b'N');
            } else {
                self.values.push((!is_null).then_some(start..self.bytes.len()));
                (start, copied, is_null) = (self.bytes.len(), at + 1, false);
            }
        }
        Ok(())
    }

    /// Reads the values of an INSERT up to their closing parenthesis.
    pub fn read_values<'a>(
        &mut self,
        tokens: impl Iterator<Item = Token<'a>>,
    ) -> Result<(), OutOfMemory> {
        self.clear(0)?;
        let (mut start, mut is_null) = (0, false);
        for token in tokens {
            if token.is(",") || token.is(")") {
                self.values.push((!is_null).then_some(start..self.bytes.len()));
                start = self.bytes.len();
                if token.is(")") {
                    break;
                }
            } else {
                is_null = token.is("NULL") || token.is("DEFAULT");
                token.content().try_for_each(|byte| self.bytes.try_push(byte))?;
            }
        }
        Ok(())
    }

    pub fn clear(&mut self, room: usize) -> Result<(), OutOfMemory> {
        self.bytes.clear();
        self.values.clear();
        Ok(self.bytes.try_reserve(room)?)
    }
}

#[test]
fn a_line_of_copy_gives_its_values() {
    let mut row = Row::default();
    row.read_copy(b"a\\tb\\n\t\\N\t\\\\N\t\t\\\\\\\\x").unwrap();
    let values: Vec<_> = (0..row.width()).map(|column| row.get(column)).collect();
    assert_eq!(values, [Some(&b"a\tb\n"[..]), None, Some(b"\\N"), Some(b""), Some(b"\\\\x")]);
}
