//! A scan of a table's rows without the planner.

use std::ptr;

use pgrx::PgTupleDesc;
use pgrx::pg_sys::{self, ScanDirection::ForwardScanDirection};

use super::query::{Snapshot, Statement};
use super::sql::sql;
use super::table::{Column, Table};
use crate::server::values::types::Types;
use crate::server::values::value::Value;
use crate::server::{poll, version};

/// Shows `visit` each value in these columns that is not NULL, with its column's index, and counts the rows.
/// The end of the subtransaction frees what it used.
pub fn scan(table: &Table, columns: &[&Column], mut visit: impl FnMut(usize, Value)) -> i64 {
    assert!([pg_sys::RELKIND_RELATION, pg_sys::RELKIND_MATVIEW].contains(&table.relkind));
    let mut rows = 0;
    // SAFETY: the relation is an open table, and the slot has a value of each column's type until the next
    // row is fetched.
    unsafe {
        let relation = pg_sys::table_open(table.oid, pg_sys::AccessShareLock as i32);
        check_privileges(relation, table, columns);

        let per_scan = pg_sys::CurrentMemoryContext;
        let per_row = pg_sys::AllocSetContextCreateInternal(
            per_scan,
            c"luhn row".as_ptr(),
            pg_sys::ALLOCSET_DEFAULT_MINSIZE as usize,
            pg_sys::ALLOCSET_DEFAULT_INITSIZE as usize,
            pg_sys::ALLOCSET_DEFAULT_MAXSIZE as usize,
        );
        let mut types = Types::new(per_scan);
        let description = PgTupleDesc::from_pg_unchecked((*relation).rd_att);
        let place_and_type = |column: &&Column| {
            let at = column.attnum as usize - 1;
            let attribute = description.get(at).expect("a locked table should keep its columns");
            (at, types.get(attribute.atttypid))
        };
        let wanted: Vec<_> = columns.iter().map(place_and_type).collect();

        let slot = pg_sys::table_slot_create(relation, ptr::null_mut());
        let scan = version::begin_scan(relation);
        while pg_sys::table_scan_getnextslot(scan, ForwardScanDirection, slot) {
            poll();
            pg_sys::slot_getallattrs(slot);
            pg_sys::CurrentMemoryContext = per_row;
            for (index, &(at, its_type)) in wanted.iter().enumerate() {
                if !*(*slot).tts_isnull.add(at) {
                    visit(index, Value::new(its_type, *(*slot).tts_values.add(at), &mut types));
                }
            }
            pg_sys::CurrentMemoryContext = per_scan;
            pg_sys::MemoryContextReset(per_row);
            rows += 1;
        }
        pg_sys::table_endscan(scan);
    }
    rows
}

/// Has the executor check the right to read these columns, so that pgaudit and its like see the read.
///
/// It runs a query that has the table in its range table, and not in its FROM clause. The executor checks
/// the privileges for such an entry, as it does for a view's, and the planner never looks at its indexes.
///
/// # Safety
/// `relation` is that table, open and locked.
unsafe fn check_privileges(relation: pg_sys::Relation, table: &Table, columns: &[&Column]) {
    let note = sql!["luhn_audit reads ", table.name, " without the planner"];
    let mut statement =
        Statement::prepare(&sql!["SELECT WHERE ", note.as_literal(), " IS NOT NULL"]);
    // SAFETY: passed on to the caller. The new entry is in the subtransaction's memory, or SPI's.
    unsafe {
        let parser = pg_sys::make_parsestate(ptr::null_mut());
        let (lock, no_alias) = (pg_sys::AccessShareLock as i32, ptr::null_mut());
        let (with_children, in_from_clause) = (false, false);
        let entry = pg_sys::addRangeTableEntryForRelation(
            parser,
            relation,
            lock,
            no_alias,
            with_children,
            in_from_clause,
        );
        for column in columns {
            // This marks the column as selected.
            pg_sys::scanNSItemForColumn(parser, entry, 0, column.name.0.as_ptr(), -1);
        }
        version::set_range_table(statement.tree(), &*parser);
    }
    statement.run(Snapshot::Callers);
}
