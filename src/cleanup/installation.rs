//! Where the extension is in this database, for the SQL that calls it.

use pgrx::pg_sys::{ClanguageId, Oid};

use crate::server::error;
use crate::server::tables::query::{self, Snapshot};
use crate::server::tables::sandbox;
use crate::server::tables::sql::{Sql, sql};

pub struct Installation {
    pub schema: Sql,
    /// The function `luhn_audit_value`.
    pub audit_value: Oid,
}

impl Installation {
    pub fn find() -> Self {
        let (audit_value, schema) =
            find_function("luhn_audit_value_wrapper").unwrap_or_else(|| error::not_installed());
        Self { schema: Sql::schema(schema).unwrap_or_else(|| error::not_installed()), audit_value }
    }

    /// Whether this call reaches that function, if its parameter `$1` has this type. Another function of the same name
    /// in the extension's schema could take the call, or make it ambiguous.
    pub fn reaches(&self, call: &Sql, parameter: Oid, function: Oid) -> bool {
        let called = sandbox::run(self.audit_value, || query::function_called(call, parameter));
        called.is_ok_and(|called| called == Some(function))
    }

    /// The condition that this value holds a card.
    pub fn holds_card(&self, value: &Sql) -> Sql {
        // Without the argument's name, a domain called luhn_audit_value would make this a cast.
        sql![self.schema, ".luhn_audit_value(value => ", value, ")"]
    }
}

/// The OID of one of the extension's functions, and that of its schema. A database has a new library at once, but
/// new functions only once its extension is updated.
///
/// The function is known by its symbol, since the path of its library can be spelled in many ways. Only a superuser
/// can make a function in C.
pub fn find_function(symbol: &str) -> Option<(Oid, Oid)> {
    let query = sql![
        "SELECT p.oid::bigint, pronamespace::bigint FROM pg_proc AS p JOIN pg_depend ON (classid, objid) = (p.tableoid, p.oid)
         JOIN pg_extension AS e ON (refclassid, refobjid) = (e.tableoid, e.oid)
         WHERE extname = 'luhn' AND deptype = 'e' AND prolang = ", ClanguageId.to_string(), " AND prosrc = '", symbol, "'"
    ];
    let [function, schema] = query::select(&query, Snapshot::Latest).pop()?;
    Some((function.into(), schema.into()))
}
