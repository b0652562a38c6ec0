//! Rows of the system catalogs, as they are now, from the server's caches.

use std::ffi::CStr;
use std::ptr::NonNull;

use pgrx::pg_catalog::pg_proc::PgProc;
use pgrx::pg_sys::SysCacheIdentifier::{ATTNUM, RELOID, TYPEOID};
use pgrx::pg_sys::{self, FormData_pg_attribute, FormData_pg_class, FormData_pg_type, Oid};

use super::convert::Name;

/// `None` if there is no such relation.
pub(super) fn pg_class(oid: Oid) -> Option<FormData_pg_class> {
    // SAFETY: this cache has the rows of `pg_class`.
    unsafe { copy(pg_sys::SearchSysCache1(RELOID as _, oid.into())) }
}

/// The columns of a relation, or the fields of a composite type, without those that were dropped.
pub(super) fn pg_attributes(relation: Oid) -> impl Iterator<Item = FormData_pg_attribute> {
    let count = pg_class(relation).map_or(0, |class| class.relnatts);
    let attribute = move |number: i16| -> Option<FormData_pg_attribute> {
        // SAFETY: this cache has the rows of `pg_attribute`.
        unsafe { copy(pg_sys::SearchSysCache2(ATTNUM as _, relation.into(), number.into())) }
    };
    (1..=count).filter_map(attribute).filter(|attribute| !attribute.attisdropped)
}

pub(super) fn pg_type(oid: Oid) -> FormData_pg_type {
    // SAFETY: this cache has the rows of `pg_type`.
    unsafe { copy(pg_sys::SearchSysCache1(TYPEOID as _, oid.into())) }
        .expect("the type of a value should be in pg_type")
}

/// `None` if the schema was dropped.
pub(super) fn schema_name(oid: Oid) -> Option<Name> {
    // SAFETY: it returns a C string, or null.
    let name = unsafe { CStr::from_ptr(NonNull::new(pg_sys::get_namespace_name(oid))?.as_ptr()) };
    Some(Name(name.to_owned()))
}

/// Whether a function is another name for this one of the server's own.
pub(super) fn is_alias_of(function: Oid, built_in: &str) -> bool {
    PgProc::new(function).is_some_and(|function| {
        function.prolang().to_u32() == pg_sys::INTERNALlanguageId && function.prosrc() == built_in
    })
}

/// Whether a function is in the language `internal` or `c`, in which only a superuser can make one.
pub(super) fn is_compiled(function: Oid) -> bool {
    let compiled = [pg_sys::INTERNALlanguageId, pg_sys::ClanguageId];
    PgProc::new(function).is_some_and(|function| compiled.contains(&function.prolang().to_u32()))
}

/// Whether an object was made by `initdb`.
pub(super) fn is_built_in(oid: Oid) -> bool {
    oid.to_u32() < pg_sys::FirstNormalObjectId
}

/// Copies a row out of a catalog cache, and releases it.
///
/// # Safety
/// `found` is null, or a cache's row that starts with a `T`.
unsafe fn copy<T: Copy>(found: pg_sys::HeapTuple) -> Option<T> {
    // SAFETY: passed on to the caller.
    (!found.is_null()).then(|| unsafe {
        let row = *pg_sys::heap_tuple_get_struct(found);
        pg_sys::ReleaseSysCache(found);
        row
    })
}
