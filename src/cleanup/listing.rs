//! Which relations an audit covers.
//!
//! A SELECT finds its tables and their children in the latest catalog, whatever its own snapshot is. So the
//! list is made in the same way. The caller's snapshot only shows what has become of a table since then.

use std::collections::BTreeMap;

use pgrx::pg_sys::{FirstNormalObjectId, Oid};

use crate::server::tables::query::{self, Snapshot};
use crate::server::tables::sql::{Sql, sql};
use crate::server::{memory, poll};

#[derive(Clone, Copy)]
pub struct Listed {
    pub oid: Oid,
    /// Its `relfilenode` in the caller's snapshot. `None` if it is newer than that.
    pub earlier_relfilenode: Option<Oid>,
    /// Whether it is a partition or an inheritance child.
    pub is_child: bool,
}

/// The rest of the query that starts with `chosen`. A materialized view reaches more objects than any view or function
/// that it reads, and a table reaches none. So in this order, a REFRESH comes after the statements that it depends on.
const IN_ORDER: &str = r#"
    reached (oid, catalog, object) AS (
        SELECT oid, pg_class.tableoid, oid FROM chosen JOIN pg_class USING (oid) WHERE relkind = 'm'
        UNION
        SELECT reached.oid, refclassid, refobjid
        FROM reached LEFT JOIN pg_rewrite AS r ON (catalog, object, '1') = ('pg_class'::regclass, ev_class, ev_type)
             JOIN pg_depend ON (classid, objid) = (coalesce(r.tableoid, catalog), coalesce(r.oid, object)))
    SELECT oid::bigint, (SELECT count(*) FROM pg_inherits WHERE inhrelid = oid)
    FROM chosen LEFT JOIN (SELECT oid, count(*) AS reach FROM reached GROUP BY oid) AS views USING (oid)
    ORDER BY reach NULLS FIRST, oid::regclass::text COLLATE "C""#;

/// The target with its partitions and children, or else all that holds or stands for users' rows.
pub fn list(target: Option<Oid>) -> Vec<Listed> {
    let chosen = target.map_or_else(all_relations, family);
    let query = sql!["WITH RECURSIVE chosen (oid) AS (", chosen, "), ", IN_ORDER];
    let latest = query::select(&query, Snapshot::Latest);

    let mut earlier = BTreeMap::new();
    if target.is_none() {
        add_relfilenodes(&mut earlier, is_users_relation());
    } else {
        // In parts, so that the text of a query stays small.
        for rows in latest.chunks(1000) {
            let oids: Vec<String> = rows.iter().map(|[oid, _]| oid.to_string()).collect();
            add_relfilenodes(&mut earlier, sql!["oid = ANY ('{", oids.join(","), "}')"]);
        }
    }
    let present = memory::collect(latest.into_iter().map(|[oid, parents]| Listed {
        oid: oid.into(),
        earlier_relfilenode: earlier.remove(&oid),
        is_child: parents > 0,
    }));
    // Those that are left have been dropped, and the audit says so.
    let dropped = earlier.into_iter().map(|(oid, relfilenode)| Listed {
        oid: oid.into(),
        earlier_relfilenode: Some(relfilenode),
        is_child: false,
    });
    memory::collect(present.into_iter().chain(dropped))
}

/// The body of the recursive query `chosen`.
fn family(target: Oid) -> Sql {
    let target = target.to_u32().to_string();
    sql![
        "SELECT ",
        target,
        "::oid UNION SELECT inhrelid FROM pg_inherits JOIN chosen ON inhparent = oid"
    ]
}

fn all_relations() -> Sql {
    sql!["SELECT oid FROM pg_class WHERE ", is_users_relation()]
}

/// A table, materialized view or foreign table that `initdb` did not make, in whatever schema it is.
fn is_users_relation() -> Sql {
    sql!["relkind IN ('r', 'm', 'f') AND oid >= ", FirstNormalObjectId.to_string()]
}

/// Adds the `relfilenode` of each relation that meets the condition, by its OID, in the caller's snapshot.
fn add_relfilenodes(relfilenodes: &mut BTreeMap<u32, Oid>, condition: Sql) {
    let query = sql!["SELECT oid::bigint, relfilenode::bigint FROM pg_class WHERE ", condition];
    for [oid, relfilenode] in query::select(&query, Snapshot::Callers) {
        poll();
        relfilenodes.insert(oid, relfilenode.into());
    }
}
