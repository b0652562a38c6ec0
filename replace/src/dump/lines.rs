//! The lines of a program's output, in UTF-8.

use std::io::{BufRead, BufReader, Read};

use anyhow::Result;
use encoding_rs::Encoding;
use luhn_core::TryGrow;

/// How to read text in one of PostgreSQL's encodings. `None` leaves the bytes as they are, which serves UTF8, SQL_ASCII and the
/// few that have no decoder.
pub type Decoder = Option<&'static Encoding>;

pub fn decoder(encoding: &str) -> Decoder {
    let label = match encoding {
        "UTF8" => return None,
        "EUC_JIS_2004" => "euc-jp",
        "SHIFT_JIS_2004" => "sjis",
        "EUC_CN" => "gbk",
        "UHC" => "euc-kr",
        "KOI8R" => "koi8-r",
        "KOI8U" => "koi8-u",
        "WIN866" => "ibm866",
        "LATIN7" => "iso-8859-13",
        "LATIN8" => "iso-8859-14",
        "LATIN9" => "iso-8859-15",
        "LATIN10" => "iso-8859-16",
        other => &other.replace("WIN", "windows-").replace('_', "-"),
    };
    Encoding::for_label(label.as_bytes())
}

pub struct Lines<R> {
    input: BufReader<R>,
    decoder: Decoder,
    /// The current one, without its line break.
    pub line: Vec<u8>,
}

impl<R: Read> Lines<R> {
    pub fn new(input: R, decoder: Decoder) -> Self {
        Self { input: BufReader::with_capacity(1 << 16, input), decoder, line: Vec::new() }
    }

    /// Moves to the next line, and says whether there is one. Unlike `read_until`, it reports a lack of memory.
    pub fn advance(&mut self) -> Result<bool> {
        self.line.clear();
        loop {
            let buffer = self.input.fill_buf()?;
            if buffer.is_empty() && self.line.is_empty() {
                return Ok(false);
            }
            let (end, len) = (memchr::memchr(b'\n', buffer), buffer.len());
            self.line.try_extend(&buffer[..end.unwrap_or(len)])?;
            self.input.consume(end.map_or(len, |end| end + 1));
            if end.is_some() || len == 0 {
                break;
            }
        }
        if let Some(decoder) = self.decoder.filter(|_| !self.line.is_ascii()) {
            self.line = decoder.decode_without_bom_handling(&self.line).0.into_owned().into_bytes();
        }
        Ok(true)
    }
}

#[test]
fn each_encoding_is_read_as_utf8() {
    for (encoding, bytes, text) in [
        ("LATIN1", &b"1\xa02"[..], "1\u{a0}2"),
        ("WIN1252", b"1\x962", "1–2"),
        ("ISO_8859_8", b"\xe0", "א"),
        ("EUC_JP", b"\xa3\xb4", "４"),
        ("SJIS", b"\x95\x5c", "表"),
        ("SQL_ASCII", "é".as_bytes(), "é"),
    ] {
        let mut lines = Lines::new(bytes, decoder(encoding));
        assert!(lines.advance().unwrap());
        assert_eq!(lines.line, text.as_bytes(), "{encoding}");
        assert!(!lines.advance().unwrap());
    }
}
