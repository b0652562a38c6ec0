//! SQL text. A name is bytes in the database's encoding, which need not be UTF-8, so it is no `String`.

use std::ffi::{CStr, CString};

use pgrx::pg_sys::{self, Oid};

use crate::server::catalog;
use crate::server::convert::Name;

#[derive(Clone, Default)]
pub struct Sql(Vec<u8>);

/// Joins its arguments, each an [`Sql`] or a string in ASCII, into one [`Sql`].
macro_rules! sql {
    ($($piece:expr),* $(,)?) => {
        $crate::server::tables::sql::Sql::join(&[$($piece.as_ref()),*])
    };
}

pub(crate) use sql;

impl Sql {
    pub fn join(pieces: &[&[u8]]) -> Self {
        Self(pieces.concat())
    }

    pub fn push(&mut self, more: Self) {
        self.0.extend(more.0);
    }

    /// The name, in double quotes if it needs them.
    pub fn identifier(name: &Name) -> Self {
        // SAFETY: it reads a C string, and returns one.
        Self(unsafe { CStr::from_ptr(pg_sys::quote_identifier(name.0.as_ptr())) }.to_bytes().into())
    }

    /// The name of a schema. `None` if it was dropped.
    pub fn schema(oid: Oid) -> Option<Self> {
        catalog::schema_name(oid).as_ref().map(Self::identifier)
    }

    /// This text as a string constant.
    pub fn as_literal(&self) -> Self {
        let text = self.to_c_string();
        // SAFETY: it reads a C string, and returns one.
        Self(unsafe { CStr::from_ptr(pg_sys::quote_literal_cstr(text.as_ptr())) }.to_bytes().into())
    }

    /// This text as a comment of one line. A line break in a name would end that, so it is spelled out.
    pub fn as_comment(&self) -> Self {
        let mut comment = b"-- ".to_vec();
        for byte in &self.0 {
            match byte {
                b'\n' => comment.extend(br"\n"),
                b'\r' => comment.extend(br"\r"),
                _ => comment.push(*byte),
            }
        }
        Self(comment)
    }

    pub(super) fn to_c_string(&self) -> CString {
        CString::new(self.0.clone()).expect("SQL text should have no NUL, since no name can")
    }
}

impl AsRef<[u8]> for Sql {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}
