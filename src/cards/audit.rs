//! `luhn_audit`: which tables and columns to read, and what to say of each.

use pgrx::pg_sys::Oid;
use pgrx::prelude::PgSqlErrorCode::*;

use super::Home;
use super::count::{self, Counts};
use crate::server::convert::Name;
use crate::server::query;
use crate::server::sandbox::{self, Failure};
use crate::server::table::{Column, Table};
use crate::server::types::{Kind, Type};

const NO_PRIVILEGE: &str = "no privilege";

/// A row of the result, without its relation.
pub struct Finding {
    /// `None` if it is about the whole relation.
    pub attribute: Option<Name>,
    /// The rows that were read and those with a card, or why there are none.
    pub counts: Result<[i64; 2], String>,
}

fn skipped(column: Option<&Column>, reason: &str) -> Finding {
    Finding { attribute: column.map(|column| column.name.clone()), counts: Err(reason.to_owned()) }
}

/// A relation as the audit's snapshot shows it.
#[derive(Clone, Copy)]
struct Listed {
    oid: Oid,
    file: Oid,
    schema_is_open: bool,
    is_heir: bool,
}

pub fn run(target: Option<Oid>) -> Vec<(Oid, Finding)> {
    let home = &Home::find();
    let findings =
        |table: Listed| audit(table, home).into_iter().map(move |finding| (table.oid, finding));
    list(target).into_iter().flat_map(findings).collect()
}

/// The target with its partitions and heirs, or all that holds or stands for users' rows.
fn list(target: Option<Oid>) -> Vec<Listed> {
    let chosen = match target {
        Some(target) => format!(
            "SELECT {}::oid UNION SELECT inhrelid FROM pg_inherits JOIN chosen ON inhparent = oid",
            target.to_u32()
        ),
        None => "SELECT oid FROM pg_class WHERE relkind IN ('r', 'm', 'f')
                 AND relnamespace::regnamespace::text NOT IN ('pg_catalog', 'information_schema')"
            .to_owned(),
    };
    let rows = query::select(&format!(
        "WITH RECURSIVE chosen (oid) AS ({chosen})
         SELECT oid::bigint, relfilenode::bigint, has_schema_privilege(relnamespace, 'USAGE')::integer::bigint,
             (SELECT count(*) FROM pg_inherits WHERE inhrelid = oid)
         FROM chosen LEFT JOIN pg_class USING (oid) ORDER BY oid::regclass::text COLLATE \"C\""
    ));
    let oid = |number: i64| Oid::from(number as u32);
    let listed = |row: Vec<i64>| Listed {
        oid: oid(row[0]),
        file: oid(row[1]),
        schema_is_open: row[2] == 1,
        is_heir: row[3] > 0,
    };
    rows.into_iter().map(listed).collect()
}

fn audit(listed: Listed, home: &Home) -> Vec<Finding> {
    let by_query = |table: &Table, columns: &[&Column]| {
        let mut findings = findings(columns, count::by_query(table, columns, &home.schema));
        // A chunk is an heir. With heirs of its own, it was read with ONLY.
        let is_in_doubt = table.may_have_rows_elsewhere && listed.is_heir && table.has_heirs;
        findings.extend(
            is_in_doubt.then(|| skipped(None, "it may have more rows elsewhere, and has children")),
        );
        findings
    };
    let outcome = match sandbox::run(home.audit_value, || read(listed, by_query)) {
        Err(Failure::UsersCode) => sandbox::run(home.audit_value, || read(listed, by_scan)),
        outcome => outcome,
    };
    // An error's own message could quote a value.
    outcome.unwrap_or_else(|failure| {
        let reason = match failure {
            Failure::UsersCode => "reading it would run a user's function",
            Failure::Error(ERRCODE_LOCK_NOT_AVAILABLE) => "locked for longer than lock_timeout",
            Failure::Error(ERRCODE_INSUFFICIENT_PRIVILEGE) => NO_PRIVILEGE,
            Failure::Error(code) => &format!("reading it failed with {code:?}"),
        };
        vec![skipped(None, reason)]
    })
}

fn by_scan(table: &Table, columns: &[&Column]) -> Vec<Finding> {
    let counts = count::by_scan(table, columns);
    let doubt = match counts.rows {
        0 => "empty here, and a query would run a user's function",
        _ => "it may have more rows elsewhere, and a query would run a user's function",
    };
    let mut findings = findings(columns, counts);
    findings.extend(table.may_have_rows_elsewhere.then(|| skipped(None, doubt)));
    findings
}

fn read(listed: Listed, count: impl Fn(&Table, &[&Column]) -> Vec<Finding>) -> Vec<Finding> {
    // Only a table that will be read is worth waiting for. It may change during the wait.
    let mut table = Table::describe(listed.oid);
    if !choose(table.as_ref(), listed).0.is_empty() {
        Table::lock(listed.oid);
        table = Table::describe(listed.oid);
    }
    let (columns, mut findings) = choose(table.as_ref(), listed);
    if let Some(table) = table.as_ref().filter(|_| !columns.is_empty()) {
        findings.extend(count(table, &columns));
    }
    findings
}

/// The columns to read, and what to say of those that cannot be.
fn choose(table: Option<&Table>, listed: Listed) -> (Vec<&Column>, Vec<Finding>) {
    let (mut columns, mut findings) = (Vec::new(), Vec::new());
    match table.map(|table| (table, obstacle(table, listed))) {
        None => findings.push(skipped(None, "dropped meanwhile")),
        // Its partitions have its rows.
        Some((Table { kind: b'p', .. }, _)) => {}
        Some((_, Some(reason))) => findings.push(skipped(None, reason)),
        Some((table, None)) => {
            for column in &table.columns {
                if Type::of(column.type_oid).kind == Kind::Small {
                    continue;
                } else if !column.is_readable {
                    findings.push(skipped(Some(column), NO_PRIVILEGE));
                } else if column.generated == b'v' {
                    findings.push(skipped(Some(column), "virtual generated column"));
                } else {
                    columns.push(column);
                }
            }
        }
    }
    (columns, findings)
}

/// Why none of this relation can be read.
fn obstacle(table: &Table, listed: Listed) -> Option<&'static str> {
    let is_open = table.columns.is_empty() || table.columns.iter().any(|column| column.is_readable);
    let obstacles = [
        (table.kind == b'f', "foreign table"),
        (!matches!(table.kind, b'r' | b'm'), "not a table or materialized view"),
        (table.is_of_another_session, "temporary table of another session"),
        (!listed.schema_is_open || !is_open, NO_PRIVILEGE),
        (table.hides_rows, "row security would hide rows"),
        (!table.is_populated, "not populated"),
        (table.is_unlogged_on_standby, "unlogged table on a standby"),
        // After TRUNCATE or a rewriting ALTER TABLE, an older snapshot sees no rows at all.
        (table.file != listed.file, "rewritten meanwhile"),
    ];
    obstacles.into_iter().find_map(|(holds, reason)| holds.then_some(reason))
}

fn findings(columns: &[&Column], counts: Counts) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (column, [cards, unread]) in columns.iter().zip(counts.columns) {
        let attribute = Some(column.name.clone());
        findings
            .extend((cards > 0).then_some(Finding { attribute, counts: Ok([counts.rows, cards]) }));
        findings.extend(
            (unread > 0).then(|| skipped(Some(column), "a type that may hide what it holds")),
        );
    }
    findings
}
