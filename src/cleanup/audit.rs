//! `luhn_audit`: which columns of each relation to read, in which way, and what to say of them.

use luhn_core::TryGrow;
use pgrx::pg_sys::{self, Oid};
use pgrx::prelude::PgSqlErrorCode::*;

use super::count::{self, TableCounts};
use super::installation::Installation;
use super::large_objects;
use super::listing::{self, Listed};
use crate::server::convert::Name;
use crate::server::error::require_memory;
use crate::server::memory;
use crate::server::tables::large_object::CATALOG;
use crate::server::tables::sandbox::{self, Failure};
use crate::server::tables::table::{Column, Table};
use crate::server::values::kinds::Kind;
use crate::server::values::types::Type;

const NO_PRIVILEGE: &str = "no privilege";

/// A row of the result, without its relation.
pub struct Finding {
    /// `None` if it is about the whole relation.
    pub attribute: Option<Name>,
    pub outcome: Outcome,
}

pub enum Outcome {
    Counted { rows_read: i64, rows_with_cards: i64 },
    Skipped(String),
}

fn skipped(column: Option<&Column>, reason: &str) -> Finding {
    let attribute = column.map(|column| column.name.clone());
    Finding { attribute, outcome: Outcome::Skipped(reason.to_owned()) }
}

/// Why a table is read without the planner.
#[derive(Clone, Copy)]
enum NoQuery {
    /// Planning a query would run a user's function.
    UsersCode,
    /// A schema was renamed, so that the query no longer named this table.
    Renamed,
}

pub fn run(target: Option<Oid>) -> Vec<(Oid, Finding)> {
    let installation = &Installation::find();
    let findings = |listed: Listed| {
        audit(listed, installation).into_iter().map(move |finding| (listed.oid, finding))
    };
    let tables = if target == Some(CATALOG) { vec![] } else { listing::list(target) };
    let mut rows = memory::collect(tables.into_iter().flat_map(findings));
    if target.is_none_or(|target| target == CATALOG)
        && let Some(finding) = audit_large_objects(installation)
    {
        require_memory(rows.try_push((CATALOG, finding)));
    }
    rows
}

/// They are reported as the last column of their catalog, which has their bytes. Each object counts as a row.
fn audit_large_objects(installation: &Installation) -> Option<Finding> {
    let read = || {
        let (rows_read, rows_with_cards) = large_objects::count();
        let attribute = Table::describe(CATALOG)?.columns.pop().map(|column| column.name);
        let outcome = Outcome::Counted { rows_read, rows_with_cards };
        (rows_with_cards > 0).then_some(Finding { attribute, outcome })
    };
    sandbox::run(installation.audit_value, read).unwrap_or_else(|failure| Some(failed(failure)))
}

/// Reads one relation by a query if it can, and otherwise by a direct scan.
fn audit(listed: Listed, installation: &Installation) -> Vec<Finding> {
    let trusted = installation.audit_value;
    let why = match sandbox::run(trusted, || by_query(listed, installation)) {
        Ok(Some(findings)) => return findings,
        Err(Failure::UsersCode) => NoQuery::UsersCode,
        Ok(None)
        | Err(Failure::Error(
            ERRCODE_INVALID_SCHEMA_NAME
            | ERRCODE_UNDEFINED_TABLE
            | ERRCODE_UNDEFINED_COLUMN
            | ERRCODE_UNDEFINED_FUNCTION,
        )) => NoQuery::Renamed,
        Err(failure) => return vec![failed(failure)],
    };
    sandbox::run(trusted, || by_scan(listed, why)).unwrap_or_else(|failure| vec![failed(failure)])
}

/// An error's own message could quote a value, so only its name is given.
fn failed(failure: Failure) -> Finding {
    let reason = match failure {
        Failure::UsersCode => "reading it would run a user's function",
        Failure::Error(ERRCODE_LOCK_NOT_AVAILABLE) => "locked for longer than lock_timeout",
        Failure::Error(ERRCODE_INSUFFICIENT_PRIVILEGE) => NO_PRIVILEGE,
        Failure::Error(code) => &format!("reading it failed with {code:?}"),
    };
    skipped(None, reason)
}

/// `None` if the query would have read another relation.
fn by_query(listed: Listed, installation: &Installation) -> Option<Vec<Finding>> {
    let table = lock_if_readable(listed);
    let (columns, mut findings) = choose_columns(table.as_ref(), listed);
    let Some(table) = table.as_ref().filter(|_| !columns.is_empty()) else { return Some(findings) };
    findings.extend(report(&columns, count::by_query(table, &columns, installation)?));
    // TimescaleDB's chunks are inheritance children. One with children of its own was read with ONLY,
    // which leaves out its compressed rows.
    if table.may_have_rows_elsewhere && listed.is_child && table.has_children {
        findings.push(skipped(None, "it may have more rows elsewhere, and has children"));
    }
    Some(findings)
}

fn by_scan(listed: Listed, why: NoQuery) -> Vec<Finding> {
    let table = lock_if_readable(listed);
    let (columns, mut findings) = choose_columns(table.as_ref(), listed);
    let Some(table) = table.as_ref().filter(|_| !columns.is_empty()) else { return findings };
    let counts = count::by_scan(table, &columns);
    let doubt = match (why, counts.rows_read) {
        (NoQuery::Renamed, _) => "renamed meanwhile",
        (NoQuery::UsersCode, 0) => "empty here, and a query would run a user's function",
        (NoQuery::UsersCode, _) => {
            "it may have more rows elsewhere, and a query would run a user's function"
        }
    };
    findings.extend(report(&columns, counts));
    if table.may_have_rows_elsewhere {
        findings.push(skipped(None, doubt));
    }
    findings
}

/// Only a table that will be read is worth waiting for. It may change during the wait, so it is then
/// described again. `None` if it was dropped.
fn lock_if_readable(listed: Listed) -> Option<Table> {
    let table = Table::describe(listed.oid);
    let (columns, _) = choose_columns(table.as_ref(), listed);
    if columns.is_empty() {
        return table;
    }
    Table::lock(listed.oid);
    Table::describe(listed.oid)
}

/// The columns to read, and what to say of those that cannot be.
fn choose_columns(table: Option<&Table>, listed: Listed) -> (Vec<&Column>, Vec<Finding>) {
    let Some(table) = table else { return (vec![], vec![skipped(None, "dropped meanwhile")]) };
    if table.relkind == pg_sys::RELKIND_PARTITIONED_TABLE {
        // Its partitions have its rows.
        return (vec![], vec![]);
    } else if let Some(reason) = obstacle(table, listed) {
        return (vec![], vec![skipped(None, reason)]);
    }
    let (mut columns, mut findings) = (Vec::new(), Vec::new());
    let may_hold_card = |column: &&Column| Type::of(column.type_oid).kind != Kind::CannotHoldCard;
    for column in table.columns.iter().filter(may_hold_card) {
        if !column.is_readable {
            findings.push(skipped(Some(column), NO_PRIVILEGE));
        } else if column.is_virtual {
            findings.push(skipped(Some(column), "virtual generated column"));
        } else {
            columns.push(column);
        }
    }
    (columns, findings)
}

/// Why none of this relation can be read.
fn obstacle(table: &Table, listed: Listed) -> Option<&'static str> {
    let stores_rows = matches!(table.relkind, pg_sys::RELKIND_RELATION | pg_sys::RELKIND_MATVIEW);
    let is_readable =
        table.columns.is_empty() || table.columns.iter().any(|column| column.is_readable);
    // After TRUNCATE or a rewriting ALTER TABLE, an older snapshot sees no rows at all.
    let was_rewritten =
        listed.earlier_relfilenode.is_some_and(|earlier| earlier != table.relfilenode);
    let obstacles = [
        (table.relkind == pg_sys::RELKIND_FOREIGN_TABLE, "foreign table"),
        (!stores_rows, "not a table or materialized view"),
        (table.is_of_another_session, "temporary table of another session"),
        (!table.schema_is_usable || !is_readable, NO_PRIVILEGE),
        (table.hides_rows, "row security would hide rows"),
        (!table.is_populated, "not populated"),
        (table.is_unlogged_on_standby, "unlogged table on a standby"),
        (was_rewritten, "rewritten meanwhile"),
    ];
    obstacles.into_iter().find_map(|(holds, reason)| holds.then_some(reason))
}

/// A finding for each column that has a card, and one for each that could not be read in full.
fn report(
    columns: &[&Column],
    TableCounts { rows_read, columns: counts }: TableCounts,
) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (column, counts) in columns.iter().zip(counts) {
        if counts.rows_with_cards > 0 {
            let outcome = Outcome::Counted { rows_read, rows_with_cards: counts.rows_with_cards };
            findings.push(Finding { attribute: Some(column.name.clone()), outcome });
        }
        if counts.rows_in_doubt > 0 {
            findings.push(skipped(Some(column), "a type that may hide what it holds"));
        }
    }
    findings
}
