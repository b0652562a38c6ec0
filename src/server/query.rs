//! Writing and running SQL.
//!
//! A name is bytes in the database's encoding, which need not be UTF-8. So that `format!` can still
//! join the pieces, SQL is held in a `String` with one character for each byte.

use std::ffi::{CStr, CString};
use std::ptr::NonNull;

use pgrx::{FromDatum, pg_sys};

use super::convert::Name;

pub fn to_bytes(sql: &str) -> Vec<u8> {
    sql.chars().map(|byte| u8::try_from(byte).expect("a character is a byte")).collect()
}

pub fn identifier(name: &Name) -> String {
    // SAFETY: it reads a C string, and returns one.
    let quoted = unsafe { CStr::from_ptr(pg_sys::quote_identifier(name.0.as_ptr())) };
    quoted.to_bytes().iter().copied().map(char::from).collect()
}

/// `None` if it was dropped.
pub fn schema(oid: pg_sys::Oid) -> Option<String> {
    // SAFETY: it returns a C string, or null.
    let name = unsafe { CStr::from_ptr(NonNull::new(pg_sys::get_namespace_name(oid))?.as_ptr()) };
    Some(identifier(&Name(name.to_owned())))
}

/// The rows of a query whose columns are all `bigint`, with 0 for NULL. It sees the calling
/// statement's snapshot.
pub fn select(query: &str) -> Vec<Vec<i64>> {
    let query = CString::new(to_bytes(query)).expect("a name has no NUL");
    // SAFETY: the result has so many rows and columns, and is copied before SPI frees it. After an
    // error, the end of the transaction or subtransaction closes the connection.
    unsafe {
        pg_sys::SPI_connect();
        assert_eq!(pg_sys::SPI_execute(query.as_ptr(), true, 0), pg_sys::SPI_OK_SELECT as i32);
        let (table, count) = (&*pg_sys::SPI_tuptable, pg_sys::SPI_processed as usize);
        let cell = |row: usize, column: i32| {
            let mut is_null = false;
            let datum =
                pg_sys::SPI_getbinval(*table.vals.add(row), table.tupdesc, column, &mut is_null);
            i64::from_datum(datum, is_null).unwrap_or(0)
        };
        let row = |row| (1..=(*table.tupdesc).natts).map(|column| cell(row, column)).collect();
        let rows = (0..count).map(row).collect();
        pg_sys::SPI_finish();
        rows
    }
}
