//! A relation as the catalog now describes it, and a scan of its rows without the planner.

use std::ptr;

use pgrx::PgRelation;
use pgrx::pg_sys::SysCacheIdentifier::{ATTNUM, RELOID};
use pgrx::pg_sys::{self, FormData_pg_attribute, FormData_pg_class, Oid};

use super::convert::Name;
use super::types::Types;
use super::value::Value;
use super::{poll, query};

pub struct Table {
    pub oid: Oid,
    /// As SQL, with its schema.
    pub name: String,
    /// `relkind`.
    pub kind: u8,
    pub file: Oid,
    /// It may stay true for a while after the last one is gone.
    pub has_heirs: bool,
    pub is_populated: bool,
    pub is_of_another_session: bool,
    pub is_unlogged_on_standby: bool,
    /// Whether row security applies to the current user.
    pub hides_rows: bool,
    /// Whether a query may see rows that [`Self::scan`] does not. An extension that keeps rows in
    /// another place has to add its own ways to scan a table, or its own storage.
    pub may_have_rows_elsewhere: bool,
    pub columns: Vec<Column>,
}

pub struct Column {
    pub name: Name,
    pub type_oid: Oid,
    /// `attgenerated`.
    pub generated: u8,
    /// Whether the current user may select it.
    pub is_readable: bool,
    number: i16,
}

impl Table {
    /// It takes no lock, so the answer can be out of date. `None` if there is no such relation.
    pub fn describe(oid: Oid) -> Option<Self> {
        // SAFETY: they only look things up, and each cache has rows of the type that is asked for.
        unsafe {
            pg_sys::AcceptInvalidationMessages();
            let class: FormData_pg_class =
                copy(pg_sys::SearchSysCache1(RELOID as i32, oid.into()))?;
            let (name, persistence) = (Name::of(&class.relname), class.relpersistence as u8);
            let row_security = pg_sys::check_enable_rls(oid, pg_sys::InvalidOid, true);
            Some(Self {
                oid,
                name: format!(
                    "{}.{}",
                    query::schema(class.relnamespace)?,
                    query::identifier(&name)
                ),
                kind: class.relkind as u8,
                file: class.relfilenode,
                has_heirs: class.relhassubclass,
                may_have_rows_elsewhere: { pg_sys::set_rel_pathlist_hook }.is_some()
                    || class.relam != pg_sys::HEAP_TABLE_AM_OID,
                is_populated: class.relispopulated,
                is_of_another_session: pg_sys::isOtherTempNamespace(class.relnamespace),
                is_unlogged_on_standby: persistence == b'u' && pg_sys::RecoveryInProgress(),
                hides_rows: row_security == pg_sys::CheckEnableRlsResult::RLS_ENABLED as i32,
                columns: (1..=class.relnatts)
                    .filter_map(|number| Column::describe(oid, number))
                    .collect(),
            })
        }
    }

    /// Locks it as a SELECT would, until the transaction or subtransaction ends.
    pub fn lock(oid: Oid) {
        // SAFETY: it takes any OID.
        unsafe { pg_sys::LockRelationOid(oid, pg_sys::AccessShareLock as i32) }
    }

    /// Shows `visit` each value in these columns, with its column's index, and counts the rows. The
    /// end of the subtransaction frees what it used.
    pub fn scan(&self, columns: &[&Column], mut visit: impl FnMut(usize, Value)) -> i64 {
        let (mut rows, types) = (0, &mut Types::default());
        // SAFETY: the relation is an open table, and the slot has a value of each column's type until
        // the next row is fetched.
        unsafe {
            let table = PgRelation::with_lock(self.oid, pg_sys::AccessShareLock as i32);
            assert!(table.is_table() || table.is_matview());
            let description = table.tuple_desc();
            let (outer, size) = (pg_sys::CurrentMemoryContext, 8192);
            let per_row =
                pg_sys::AllocSetContextCreateInternal(outer, c"luhn".as_ptr(), 0, size, size << 10);
            let slot = pg_sys::table_slot_create(table.as_ptr(), ptr::null_mut());
            let snapshot = pg_sys::GetActiveSnapshot();
            let scan = pg_sys::table_beginscan(table.as_ptr(), snapshot, 0, ptr::null_mut());
            let forward = pg_sys::ScanDirection::ForwardScanDirection;
            while pg_sys::table_scan_getnextslot(scan, forward, slot) {
                poll();
                pg_sys::slot_getallattrs(slot);
                pg_sys::CurrentMemoryContext = per_row;
                for (index, column) in columns.iter().enumerate() {
                    let at = column.number as usize - 1;
                    let type_oid = description.get(at).expect("a column of this table").atttypid;
                    if !*(*slot).tts_isnull.add(at) {
                        visit(index, Value { type_oid, datum: *(*slot).tts_values.add(at), types });
                    }
                }
                pg_sys::CurrentMemoryContext = outer;
                pg_sys::MemoryContextReset(per_row);
                rows += 1;
            }
            pg_sys::table_endscan(scan);
        }
        rows
    }
}

impl Column {
    fn describe(table: Oid, number: i16) -> Option<Self> {
        let granted = pg_sys::AclResult::ACLCHECK_OK;
        // SAFETY: as in `Table::describe`.
        unsafe {
            let column: FormData_pg_attribute =
                copy(pg_sys::SearchSysCache2(ATTNUM as i32, table.into(), number.into()))?;
            let (user, select) = (pg_sys::GetUserId(), pg_sys::ACL_SELECT as pg_sys::AclMode);
            (!column.attisdropped).then(|| Self {
                name: Name::of(&column.attname),
                type_oid: column.atttypid,
                generated: column.attgenerated as u8,
                is_readable: pg_sys::pg_class_aclcheck(table, user, select) == granted
                    || pg_sys::pg_attribute_aclcheck(table, number, user, select) == granted,
                number,
            })
        }
    }
}

/// Copies a row out of a catalog cache, and releases it.
///
/// # Safety
/// `found` is null, or a cache's row that starts with a `T`.
pub(super) unsafe fn copy<T: Copy>(found: pg_sys::HeapTuple) -> Option<T> {
    // SAFETY: passed on to the caller.
    (!found.is_null()).then(|| unsafe {
        let row = *pg_sys::heap_tuple_get_struct(found);
        pg_sys::ReleaseSysCache(found);
        row
    })
}
