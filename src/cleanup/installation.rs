//! Where the extension is in this database, for the SQL that calls it.

use pgrx::pg_sys::{ClanguageId, Oid};

use crate::server::tables::query::{self, Snapshot};
use crate::server::tables::sql::{Sql, sql};

pub struct Installation {
    pub schema: Sql,
    /// The function `luhn_audit_value`.
    pub audit_value: Oid,
}

impl Installation {
    pub fn find() -> Self {
        let (audit_value, schema) =
            find_function("luhn_audit_value").expect("it has the extension");
        Self { schema: Sql::schema(schema).expect("the function's schema"), audit_value }
    }

    /// A database has a new library at once, but new functions only once its extension is updated.
    pub fn has_scrub_value(&self) -> bool {
        find_function("luhn_scrub_value").is_some()
    }

    /// The condition that this value holds a card.
    pub fn holds_card(&self, value: &Sql) -> Sql {
        // Without the argument's name, a domain called luhn_audit_value would make this a cast.
        sql![self.schema, ".luhn_audit_value(value => ", value, ")"]
    }
}

/// The OID of one of the extension's functions, and that of its schema. It is known by its symbol, since
/// the path of its library can be spelled in many ways. Only a superuser can make a function in C.
fn find_function(name: &str) -> Option<(Oid, Oid)> {
    let query = sql![
        "SELECT p.oid::bigint, pronamespace::bigint FROM pg_proc AS p JOIN pg_extension ON extnamespace = pronamespace
         WHERE extname = 'luhn' AND prosrc = proname || '_wrapper' AND prolang = ", ClanguageId.to_string(),
        " AND proname = '", name, "'"
    ];
    let [function, schema] = query::select(&query, Snapshot::Latest).pop()?;
    Some((function.into(), schema.into()))
}
