//! `luhn_audit`: which tables to read, and what to say of each.

use std::ffi::{CStr, CString};

use pgrx::pg_sys::Oid;
use pgrx::prelude::PgSqlErrorCode::*;

use crate::server::sandbox::{self, Failure};
use crate::server::table::{self, Listed, Method};

/// A row of the result, without its relation.
pub struct Finding {
    /// `None` if it is about the whole relation.
    pub attribute: Option<CString>,
    /// The rows that were read and those with a card, or why there are none.
    pub counts: Result<[i64; 2], String>,
}

impl Finding {
    pub fn skipped(attribute: Option<&CStr>, reason: &str) -> Self {
        Self { attribute: attribute.map(CStr::to_owned), counts: Err(reason.to_owned()) }
    }
}

pub fn run(target: Option<Oid>) -> Vec<(Oid, Finding)> {
    let home = sandbox::select(
        b"SELECT extnamespace::bigint FROM pg_extension WHERE extname = 'luhn'".into(),
    );
    let schema = oid(home[0][0]);
    let findings =
        |table: Listed| audit(table, schema).into_iter().map(move |finding| (table.oid, finding));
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
    let query = format!(
        "WITH RECURSIVE chosen (oid) AS ({chosen})
         SELECT oid::bigint, relfilenode::bigint, has_schema_privilege(relnamespace, 'USAGE')::integer::bigint
         FROM chosen LEFT JOIN pg_class USING (oid) ORDER BY oid::regclass::text COLLATE \"C\""
    );
    let listed =
        |row: Vec<i64>| Listed { oid: oid(row[0]), file: oid(row[1]), schema_is_open: row[2] == 1 };
    sandbox::select(query.into_bytes()).into_iter().map(listed).collect()
}

fn audit(table: Listed, schema: Oid) -> Vec<Finding> {
    let attempt = |method| sandbox::run(|| table::read(table, method));
    let outcome = match attempt(Method::Query { schema }) {
        Err(Failure::UsersCode) => attempt(Method::Direct),
        outcome => outcome,
    };
    // An error's own message could quote a value.
    outcome.unwrap_or_else(|failure| {
        let reason = match failure {
            Failure::UsersCode => "reading it would run a user's function".to_owned(),
            Failure::Error(ERRCODE_LOCK_NOT_AVAILABLE) => {
                "locked for longer than lock_timeout".to_owned()
            }
            Failure::Error(ERRCODE_INSUFFICIENT_PRIVILEGE) => table::NO_PRIVILEGE.to_owned(),
            Failure::Error(code) => format!("reading it failed with {code:?}"),
        };
        vec![Finding::skipped(None, &reason)]
    })
}

fn oid(number: i64) -> Oid {
    Oid::from(number as u32)
}
