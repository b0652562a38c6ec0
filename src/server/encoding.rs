//! Characters of the database's encoding as Unicode, by PostgreSQL's own conversions.

use std::collections::HashMap;
use std::ffi::CStr;
use std::hash::{BuildHasherDefault, DefaultHasher, Hash};
use std::sync::{Mutex, OnceLock, PoisonError};

use luhn_core::charset::{self, Character};
use pgrx::pg_sys::pg_enc::{self, *};
use pgrx::prelude::*;

/// PostgreSQL 19 has dropped this encoding, and leaves its number unused.
#[cfg(feature = "pg19")]
const PG_MULE_INTERNAL: pg_enc::Type = PG_UNUSED_1;

/// The core's [`charset::Decode`] for this database.
///
/// SQL_ASCII declares no encoding. It is read as UTF-8, so that a dump of it restored into a
/// UTF-8 database keeps its results.
pub fn decode(text: &[u8]) -> Character {
    let encoding = database_encoding();
    if matches!(encoding, PG_UTF8 | PG_SQL_ASCII) {
        return charset::utf8(text);
    }
    static KNOWN: Cache<u32, Option<char>> = Cache::new();
    let bytes = &text[..first_len(text, encoding)];
    // No character has more than four bytes.
    let key = bytes.iter().fold(0, |key, &byte| (key << 8) | u32::from(byte));
    let code = KNOWN.get(key, || to_unicode(bytes, encoding));
    Character { code, len: bytes.len() }
}

/// The core's [`charset::Encode`] for this database. It gives the bytes that `jsonb` stores for an escape.
pub fn encode(code: char, buffer: &mut [u8; 4]) -> Option<&[u8]> {
    let encoding = database_encoding();
    if matches!(encoding, PG_UTF8 | PG_SQL_ASCII) {
        return charset::encode_utf8(code, buffer);
    }
    static KNOWN: Cache<char, Option<([u8; 4], u8)>> = Cache::new();
    // No other encoding has a character of another plane. Passing those over keeps this map small.
    if !matches!(u32::from(code) >> 16, 0 | 2) {
        return None;
    }
    let (bytes, len) = KNOWN.get(code, || {
        let converted = convert_by_any_way(code.to_string().as_bytes(), PG_UTF8, encoding)?;
        let mut bytes = [0; 4];
        bytes[..converted.len()].copy_from_slice(&converted);
        Some((bytes, converted.len() as u8))
    })?;
    *buffer = bytes;
    Some(&buffer[..len.into()])
}

/// The conversions that were made so far. A backend has one encoding for life, so they stay true.
struct Cache<K, V>(Mutex<HashMap<K, V, BuildHasherDefault<DefaultHasher>>>);

impl<K: Eq + Hash, V: Copy> Cache<K, V> {
    const fn new() -> Self {
        Self(Mutex::new(HashMap::with_hasher(BuildHasherDefault::new())))
    }

    fn get(&self, key: K, convert: impl FnOnce() -> V) -> V {
        // An error in a conversion leaves the map as it was.
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        // Without room for more, the conversion is only not remembered.
        if known.try_reserve(1).is_err() {
            return convert();
        }
        *known.entry(key).or_insert_with(convert)
    }
}

/// The full-width 0 in this database's encoding, or the ASCII one if it has none.
#[inline]
pub fn wide_zero() -> &'static [u8] {
    static WIDE_ZERO: OnceLock<&[u8]> = OnceLock::new();
    WIDE_ZERO.get_or_init(|| match database_encoding() {
        PG_UTF8 | PG_SQL_ASCII => "\u{ff10}".as_bytes(),
        PG_EUC_JP | PG_EUC_JIS_2004 | PG_EUC_CN | PG_EUC_KR => b"\xa3\xb0",
        PG_EUC_TW => b"\xa4\xa1",
        // That of its Japanese part.
        PG_MULE_INTERNAL => b"\x92\xa3\xb0",
        _ => b"0",
    })
}

/// The characters in `text`, as `length` and `substr` count them: in SQL_ASCII, one for each byte.
pub fn length(text: &[u8]) -> usize {
    if text.is_ascii() {
        return text.len();
    }
    let encoding = database_encoding();
    // SAFETY: it looks a valid encoding up in a table.
    if unsafe { pg_sys::pg_encoding_max_length(encoding as i32) } == 1 {
        return text.len();
    } else if encoding == PG_UTF8 {
        let continues_a_character = |byte: &u8| (byte >> 6) == 0b10;
        return text.iter().filter(|byte| !continues_a_character(byte)).count();
    }
    let (mut at, mut count) = (0, 0);
    while let Some(byte) = text.get(at) {
        at += if byte.is_ascii() { 1 } else { first_len(&text[at..], encoding) };
        count += 1;
    }
    count
}

fn database_encoding() -> pg_enc::Type {
    // SAFETY: it reads a setting of the backend.
    unsafe { pg_sys::GetDatabaseEncoding() as pg_enc::Type }
}

/// The bytes in the first character. Long work calls this often, so it also lets a query be cancelled.
fn first_len(text: &[u8], encoding: pg_enc::Type) -> usize {
    check_for_interrupts!();
    // SAFETY: in a server encoding, it reads only the first byte.
    let len = unsafe { pg_sys::pg_encoding_mblen(encoding as i32, text[..1].as_ptr().cast()) };
    text.len().min(len as usize)
}

fn to_unicode(bytes: &[u8], encoding: pg_enc::Type) -> Option<char> {
    str::from_utf8(&convert_by_any_way(bytes, encoding, PG_UTF8)?).ok()?.parse().ok()
}

/// MULE_INTERNAL converts only to and from the encodings that it is made of.
fn convert_by_any_way(bytes: &[u8], from: pg_enc::Type, to: pg_enc::Type) -> Option<Vec<u8>> {
    if ![from, to].contains(&PG_MULE_INTERNAL) {
        return convert(bytes, from, to);
    }
    let parts = [PG_LATIN1, PG_LATIN2, PG_LATIN3, PG_LATIN4, PG_KOI8R];
    let mut parts = parts.into_iter().chain([PG_EUC_JP, PG_EUC_CN, PG_EUC_KR, PG_EUC_TW]);
    parts.find_map(|part| convert(&convert(bytes, from, part)?, part, to))
}

/// `None` if the character has no equivalent.
fn convert(bytes: &[u8], from: pg_enc::Type, to: pg_enc::Type) -> Option<Vec<u8>> {
    let (source, len) = (bytes.as_ptr().cast_mut(), bytes.len() as i32);
    // SAFETY: the source is only read. Between two different real encodings, the result for a
    // non-empty source is a fresh C string. A conversion that fails holds no lock or pin, so its
    // error can be caught without a subtransaction, which a parallel worker could not start.
    PgTryBuilder::new(|| unsafe {
        let result = pg_sys::pg_do_encoding_conversion(source, len, from as i32, to as i32);
        let converted = CStr::from_ptr(result.cast()).to_bytes().to_vec();
        pg_sys::pfree(result.cast());
        Some(converted)
    })
    .catch_when(PgSqlErrorCode::ERRCODE_UNTRANSLATABLE_CHARACTER, |_| None)
    .catch_when(PgSqlErrorCode::ERRCODE_CHARACTER_NOT_IN_REPERTOIRE, |_| None)
    .execute()
}
