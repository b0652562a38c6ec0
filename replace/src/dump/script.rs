//! A script's entries, and the rows of those that have some.

use std::io::Read;
use std::mem;

use anyhow::{Result, ensure};
use luhn_core::TryGrow;

use super::entry::Entry;
use super::lines::{Decoder, Lines};
use super::row::Row;
use super::tokens::{self, tokens};

pub const TABLE_DATA: &str = "TABLE DATA";

pub struct Script<R> {
    lines: Lines<R>,
    /// Whether the current line is the first of the comment above an entry.
    is_at_entry: bool,
    is_after_dashes: bool,
}

impl<R: Read> Script<R> {
    pub fn new(input: R, decoder: Decoder) -> Self {
        Self { lines: Lines::new(input, decoder), is_at_entry: false, is_after_dashes: false }
    }

    /// All its entries, without their rows.
    pub fn entries(mut self) -> Result<Vec<Entry>> {
        std::iter::from_fn(|| self.next_entry().transpose()).collect()
    }

    /// If it is of the kind [`TABLE_DATA`], [`Self::each_row`] may be called next.
    pub fn next_entry(&mut self) -> Result<Option<Entry>> {
        if !self.is_at_entry {
            self.each_row(|_| Ok(()))?;
        }
        if !mem::take(&mut self.is_at_entry) {
            return Ok(None);
        }
        let mut entry = Entry::default();
        while entry.describe(&String::from_utf8_lossy(&self.lines.line)).is_some() {
            self.lines.advance()?;
        }
        if entry.kind == TABLE_DATA {
            return Ok(Some(entry));
        }
        // The line that ended the comment is `--`, unless that only looked like one.
        let mut sql = mem::take(&mut self.lines.line);
        while self.advance_in_entry()? {
            sql.try_push(b'\n')?;
            sql.try_extend(&self.lines.line)?;
        }
        entry.sql = String::from_utf8_lossy(&sql).into_owned();
        if !self.is_at_entry {
            entry.sql.truncate(entry.sql.rfind("\n-- Completed on ").unwrap_or(entry.sql.len()));
        }
        Ok(Some(entry))
    }

    /// Moves to the next line, and says whether that belongs to the same entry.
    fn advance_in_entry(&mut self) -> Result<bool> {
        let has_line = self.lines.advance()?;
        self.is_at_entry = self.is_after_dashes && self.lines.line.starts_with(b"-- TOC entry ");
        self.is_after_dashes = self.lines.line == b"--";
        Ok(has_line && !self.is_at_entry)
    }

    pub fn each_row(&mut self, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        let mut row = Row::default();
        while self.advance_in_entry()? {
            if self.lines.line.starts_with(b"COPY ") {
                row.columns =
                    tokens::names(tokens(&self.statement()?).skip_while(|it| !it.is("(")).skip(1));
                loop {
                    ensure!(self.lines.advance()?, "the dump ends in the middle of a table");
                    if self.lines.line == br"\." {
                        break;
                    }
                    row.read_copy(&self.lines.line)?;
                    visit(&row)?;
                }
            } else if self.lines.line.starts_with(b"INSERT INTO ") {
                let statement = self.statement()?;
                let mut tokens = tokens(&statement);
                let head = tokens.by_ref().take_while(|token| !token.is("VALUES"));
                let head: Vec<_> = head.skip_while(|token| !token.is("(")).skip(1).collect();
                row.columns = tokens::names(head.into_iter());
                while tokens.any(|token| token.is("(")) {
                    row.read_values(&mut tokens)?;
                    visit(&row)?;
                }
            }
        }
        Ok(())
    }

    /// The statement that starts with the current line. Its names and strings may have line breaks.
    fn statement(&mut self) -> Result<Vec<u8>> {
        let (mut statement, mut open_quote) = (Vec::new(), None);
        loop {
            let line = &self.lines.line;
            for quote in memchr::memchr2_iter(b'"', b'\'', line).map(|at| line[at]) {
                open_quote = match open_quote {
                    None => Some(quote),
                    open => open.filter(|open| *open != quote),
                };
            }
            statement.try_extend(line)?;
            if open_quote.is_none() && line.ends_with(b";") {
                return Ok(statement);
            }
            statement.try_push(b'\n')?;
            ensure!(self.lines.advance()?, "the dump ends in the middle of a statement");
        }
    }
}

#[cfg(test)]
pub fn header(kind: &str, name: &str) -> String {
    format!(
        "\n--\n-- TOC entry 7 (class 0 OID 0)\n-- Dependencies: 1 2\n-- Name: {name}; Type: {kind}; Schema: public; Owner: -\n--\n\n"
    )
}

#[test]
fn rows_come_from_copy_and_from_inserts_and_may_look_like_anything() {
    let data = header(TABLE_DATA, "t");
    let text = format!(
        "SET x = 1;{data}COPY public.t (\"a\nb\") FROM stdin;\n--\n-- TOC entry 9\n\\.\n\
         {data}INSERT INTO public.t (a, b) OVERRIDING SYSTEM VALUE VALUES\n\t(-1.5, 'it''s;\n--\n-- TOC entry 9'),\n\t(NULL, 'NULL') ON CONFLICT DO NOTHING;\n\
         {}CREATE FUNCTION f() AS $$\nCOPY t FROM stdin;\n$$;\n\n-- Completed on 2030-01-01\n",
        header("FUNCTION", "f(); Type: X")
    );
    let (mut script, mut rows) = (Script::new(text.as_bytes(), None), Vec::new());
    for _ in 0..2 {
        assert_eq!(script.next_entry().unwrap().unwrap().needs, [1, 2]);
        let note = |row: &Row| {
            rows.push(format!(
                "{}={}|{}",
                row.columns[0],
                row.get(0).is_some(),
                row.text(row.width() - 1)
            ));
            Ok(())
        };
        script.each_row(note).unwrap();
    }
    let expected = [
        "a\nb=true|--",
        "a\nb=true|-- TOC entry 9",
        "a=true|it's;\n--\n-- TOC entry 9",
        "a=false|NULL",
    ];
    assert_eq!(rows, expected);
    let [function] = &script.entries().unwrap()[..] else { panic!() };
    assert_eq!(function.title(), "function f(); Type: X");
    assert!(function.sql.ends_with("COPY t FROM stdin;\n$$;\n"));
}
