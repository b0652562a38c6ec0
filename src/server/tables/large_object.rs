//! Reading a part of a large object.

use pgrx::pg_sys::{self, Oid};

use crate::server::text::Text;

pub const CATALOG: Oid = pg_sys::LargeObjectRelationId;

/// Gives `read` up to `len` bytes from this offset, as the caller's snapshot has them. It raises 42501 if the user may
/// not read the object.
pub fn with_part<T>(object: u32, offset: i64, len: usize, read: impl FnOnce(&[u8]) -> T) -> T {
    /// `lo_get(oid, bigint, integer)`, whose constant has another name in PostgreSQL 13.
    const LO_GET: Oid = Oid::from_u32(3459);
    // SAFETY: these are that function's arguments. It returns a new `bytea`, which is laid out as a text is, and
    // which `read` cannot keep.
    unsafe {
        let part = pg_sys::OidFunctionCall3Coll(
            LO_GET,
            pg_sys::InvalidOid,
            object.into(),
            offset.into(),
            len.into(),
        );
        let result = read(&Text::borrow(part));
        pg_sys::pfree(part.cast_mut_ptr());
        result
    }
}
