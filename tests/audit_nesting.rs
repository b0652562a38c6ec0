//! Types that are built on each other, and rows whose layout may have changed since they were stored.

use crate::audit::{AUDIT, CARD};
use crate::server::Server;

/// If the work doubled with each level, this would never end.
#[test]
fn each_type_is_looked_up_once_however_deeply_it_is_nested() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    // PostgreSQL's own checks of a row's fields double with each level, so those get their types afterwards.
    session.run("CREATE DOMAIN list0 AS text; CREATE TYPE pair0 AS (a text)");
    for level in 1..=60 {
        let below = level - 1;
        session.run(&format!(
            "CREATE DOMAIN list{level} AS list{below}[]; CREATE TYPE pair{level} AS (a text, b text)"
        ));
    }
    session.run(&format!("CREATE TABLE t (list list60, pair pair60, n text); INSERT INTO t VALUES ('{{}}', '(,)', '{CARD}')"));
    session.run(
        "UPDATE pg_attribute SET atttypid = ('pair' || substr(relname, 5)::integer - 1)::regtype, attalign = 'd', attcollation = 0
         FROM pg_class WHERE pg_class.oid = attrelid AND relname ~ '^pair[1-9]' AND attnum > 0",
    );
    let mut session = server.connect("d");
    assert_eq!(session.run(AUDIT), "t|n|1|1|NULL");
    let statements =
        "SELECT luhn_scrub_sql('t', 'list') ^@ 'UPDATE', luhn_scrub_sql('t', 'pair') ^@ 'UPDATE'";
    assert_eq!(session.run(statements), "t|t");
    assert_eq!(session.run("SELECT luhn_scrub_value(t) FROM t"), r#"({},"(,)",XXXXXXXXXXXX4242)"#);
}
