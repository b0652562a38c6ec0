//! Counting the cards in one table, or saying why not.

use std::ffi::CStr;
use std::ptr;

use pgrx::PgRelation;
use pgrx::pg_sys::{self, FormData_pg_attribute as Column, Oid};

use super::poll;
use super::sandbox;
use super::types::{Kind, Type, Types};
use super::value::Value;
use crate::cards::audit::Finding;
use crate::cards::values::holds_card;

pub const NO_PRIVILEGE: &str = "no privilege";

/// A relation as the audit's snapshot shows it.
#[derive(Clone, Copy)]
pub struct Listed {
    pub oid: Oid,
    pub file: Oid,
    pub schema_is_open: bool,
}

#[derive(Clone, Copy)]
pub enum Method {
    /// A query, which may get parallel workers. It calls the extension, in this schema.
    Query { schema: Oid },
    /// A scan without the planner.
    Direct,
}

/// For [`sandbox::run`], which closes and unlocks the table.
pub fn read(listed: Listed, method: Method) -> Vec<Finding> {
    // SAFETY: it takes any OID. A relation that it finds stays open and locked while `table` lives.
    let table = unsafe {
        PgRelation::from_pg(pg_sys::try_relation_open(listed.oid, pg_sys::AccessShareLock as i32))
    };
    if table.is_null() {
        return vec![Finding::skipped(None, "dropped meanwhile")];
    } else if table.is_partitioned_table() {
        return Vec::new();
    }
    let description = table.tuple_desc();
    let mut columns: Vec<&Column> =
        description.iter().filter(|column| !column.attisdropped).collect();
    let is_open = listed.schema_is_open
        && (columns.is_empty() || columns.iter().any(|column| may_read(column)));
    if let Some(reason) = obstacle(&table, listed, is_open) {
        return vec![Finding::skipped(None, reason)];
    }

    columns.retain(|column| Type::of(column.atttypid).kind != Kind::Small);
    let mut findings = Vec::new();
    columns.retain(|column| {
        let reason = if !may_read(column) {
            NO_PRIVILEGE
        } else if column.attgenerated as u8 == b'v' {
            "virtual generated column"
        } else {
            return true;
        };
        findings.push(Finding::skipped(Some(name_of(column)), reason));
        false
    });
    if columns.is_empty() {
        return findings;
    }

    let counts = match method {
        Method::Query { schema } => sandbox::select(query(&table, &columns, schema)).remove(0),
        Method::Direct => scan(&table, &columns),
    };
    // SAFETY: a backend has one thread.
    let planner_is_extended = unsafe { pg_sys::planner_hook }.is_some();
    if matches!(method, Method::Direct) && counts[0] == 0 && planner_is_extended {
        // As with Citus, which keeps the rows on other servers.
        return vec![Finding::skipped(None, "empty here, and a query would run a user's function")];
    }
    for (column, &cards) in columns.iter().zip(&counts[1..]).filter(|(_, cards)| **cards > 0) {
        findings.push(Finding {
            attribute: Some(name_of(column).to_owned()),
            counts: Ok([counts[0], cards]),
        });
    }
    findings
}

/// Why none of this relation can be read.
fn obstacle(table: &PgRelation, listed: Listed, is_open: bool) -> Option<&'static str> {
    // SAFETY: the relation is open, and the others only look things up.
    let (class, row_security, on_standby) = unsafe {
        (
            &*table.rd_rel,
            pg_sys::check_enable_rls(listed.oid, pg_sys::InvalidOid, true),
            pg_sys::RecoveryInProgress(),
        )
    };
    let persistence = class.relpersistence as u8;
    let obstacles = [
        (table.is_foreign_table(), "foreign table"),
        (!table.is_table() && !table.is_matview(), "not a table or materialized view"),
        (persistence == b't' && !table.rd_islocaltemp, "temporary table of another session"),
        (!is_open, NO_PRIVILEGE),
        (
            row_security == pg_sys::CheckEnableRlsResult::RLS_ENABLED as i32,
            "row security would hide rows",
        ),
        (!class.relispopulated, "not populated"),
        (persistence == b'u' && on_standby, "unlogged table on a standby"),
        // After TRUNCATE or a rewriting ALTER TABLE, an older snapshot sees no rows at all.
        (class.relfilenode != listed.file, "rewritten meanwhile"),
    ];
    obstacles.into_iter().find_map(|(holds, reason)| holds.then_some(reason))
}

fn may_read(column: &Column) -> bool {
    let granted = pg_sys::AclResult::ACLCHECK_OK;
    // SAFETY: they only look things up.
    unsafe {
        let (user, select) = (pg_sys::GetUserId(), pg_sys::ACL_SELECT as pg_sys::AclMode);
        pg_sys::pg_class_aclcheck(column.attrelid, user, select) == granted
            || pg_sys::pg_attribute_aclcheck(column.attrelid, column.attnum, user, select)
                == granted
    }
}

fn name_of(column: &Column) -> &CStr {
    // SAFETY: a name ends in a NUL.
    unsafe { CStr::from_ptr(column.attname.data.as_ptr()) }
}

/// A query for the number of rows, and then for each column the number with a card.
fn query(table: &PgRelation, columns: &[&Column], schema: Oid) -> Vec<u8> {
    // SAFETY: each of these returns a C string that lasts until the subtransaction ends, but for a
    // schema that is gone. Neither is, since one has the locked table and the other this function.
    unsafe {
        let quoted = |name| CStr::from_ptr(pg_sys::quote_identifier(name)).to_bytes();
        let schema_name = |schema| {
            let name = pg_sys::get_namespace_name(schema);
            assert!(!name.is_null(), "the schema exists");
            quoted(name)
        };
        let mut query = vec![&b"SELECT count(*)"[..]];
        let home = schema_name(schema);
        for column in columns {
            // Without the argument's name, a domain called luhn_audit_value would make this a cast.
            let (call, name) = (b".luhn_audit_value(value => ", quoted(name_of(column).as_ptr()));
            query.extend([b", count(*) FILTER (WHERE ", home, call, name, b"))"]);
        }
        let name = quoted((*table.rd_rel).relname.data.as_ptr());
        query.extend([b" FROM ONLY ", schema_name(table.namespace_oid()), b".", name]);
        query.concat()
    }
}

/// What [`query`] would give.
fn scan(table: &PgRelation, columns: &[&Column]) -> Vec<i64> {
    let mut counts = vec![0; 1 + columns.len()];
    // SAFETY: the relation is an open table, and the slot has a value of each column's type until
    // the next row is fetched. The end of the subtransaction frees the scan, slot and context.
    unsafe {
        let types = &mut Types::default();
        let (outer, size) = (pg_sys::CurrentMemoryContext, 8192);
        let per_row = pg_sys::AllocSetContextCreateInternal(
            outer,
            c"luhn_audit".as_ptr(),
            0,
            size,
            size << 10,
        );
        let slot = pg_sys::table_slot_create(table.as_ptr(), ptr::null_mut());
        let scan = pg_sys::table_beginscan(
            table.as_ptr(),
            pg_sys::GetActiveSnapshot(),
            0,
            ptr::null_mut(),
        );
        while pg_sys::table_scan_getnextslot(
            scan,
            pg_sys::ScanDirection::ForwardScanDirection,
            slot,
        ) {
            poll();
            pg_sys::slot_getallattrs(slot);
            pg_sys::CurrentMemoryContext = per_row;
            counts[0] += 1;
            for (index, column) in columns.iter().enumerate() {
                let at = column.attnum as usize - 1;
                let value =
                    Value { type_oid: column.atttypid, datum: *(*slot).tts_values.add(at), types };
                counts[1 + index] += i64::from(!*(*slot).tts_isnull.add(at) && holds_card(value));
            }
            pg_sys::CurrentMemoryContext = outer;
            pg_sys::MemoryContextReset(per_row);
        }
        pg_sys::table_endscan(scan);
    }
    counts
}
