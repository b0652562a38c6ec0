//! `luhn_audit` while other sessions change the tables.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::audit::{AUDIT, CARD, direct};
use crate::server::Server;

#[test]
fn a_privilege_that_goes_during_the_wait_is_gone() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run(&format!(
        "CREATE ROLE clerk; CREATE TABLE t AS SELECT '{CARD}' AS n; {};
         GRANT SELECT ON t TO clerk; SET ROLE clerk",
        direct("t")
    ));
    let mut other = server.connect("d");
    other.run("BEGIN; LOCK t");
    let audit = std::thread::spawn(move || session.run(AUDIT));
    other.wait_for("SELECT count(*) FROM pg_locks WHERE NOT granted", "1");
    other.run("REVOKE SELECT ON t FROM clerk; COMMIT");
    assert_eq!(audit.join().unwrap(), "t|NULL|NULL|NULL|no privilege");
}

#[test]
fn a_table_that_changes_under_the_audit_is_not_taken_for_clean() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run(&format!("CREATE TABLE a AS SELECT '{CARD}' AS n; CREATE TABLE b AS TABLE a; CREATE TABLE c AS TABLE a"));
    let mut other = server.connect("d");
    other.run("BEGIN; LOCK a");
    let audit =
        std::thread::spawn(move || session.run("SELECT attribute, skipped FROM luhn_audit()"));
    other.wait_for("SELECT count(*) FROM pg_locks WHERE NOT granted", "1");
    other.run("DROP TABLE b; ALTER TABLE c ALTER n TYPE varchar(20); COMMIT");
    assert_eq!(audit.join().unwrap(), "n|NULL\nNULL|dropped meanwhile\nNULL|rewritten meanwhile");
}

#[test]
fn an_old_snapshot_misses_no_relation_that_a_select_would_read() {
    let server = Server::start();
    let mut other = server.database("d", "UTF8");
    other.run(&format!(
        "CREATE TABLE p (n text) PARTITION BY LIST (n); CREATE TABLE attached AS SELECT '{CARD}' AS n;
         CREATE TABLE parent (n text); CREATE TABLE child AS TABLE attached; CREATE TABLE dropped (n text)"
    ));
    let mut session = server.connect("d");
    session.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1");
    other.run(
        "ALTER TABLE p ATTACH PARTITION attached DEFAULT; ALTER TABLE child INHERIT parent; DROP TABLE dropped;
         CREATE MATERIALIZED VIEW m AS TABLE child; REFRESH MATERIALIZED VIEW m;
         CREATE SCHEMA moved; ALTER EXTENSION luhn SET SCHEMA moved",
    );
    let counts = "SELECT (SELECT count(*) FROM p), (SELECT count(*) FROM parent), count(*) FROM m";
    assert_eq!(session.run(counts), "1|1|1");
    for (target, holder) in [("p", "attached"), ("parent", "child"), ("m", "m")] {
        let audit = format!("SELECT * FROM moved.luhn_audit('{target}')");
        assert_eq!(session.run(&audit), format!("{holder}|n|1|1|NULL"));
    }
    let all = "SELECT coalesce(skipped, relation::text) FROM moved.luhn_audit()";
    assert_eq!(session.run(all), "attached\nchild\nm\ndropped meanwhile");
}

#[test]
fn the_right_table_is_read_while_two_schemas_swap_names() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let table = session.run(&format!(
        "CREATE SCHEMA a; CREATE TABLE a.t AS SELECT '{CARD}' AS n; CREATE SCHEMA b; CREATE TABLE b.t (n text);
         SELECT 'a.t'::regclass::oid"
    ));
    let (mut other, is_done) = (server.connect("d"), AtomicBool::new(false));
    let audit =
        format!("SELECT relation::oid = {table}, rows_with_cards, skipped FROM luhn_audit()");
    let outcomes: Vec<_> = std::thread::scope(|scope| {
        scope.spawn(|| {
            for _ in (0..100_000).take_while(|_| !is_done.load(Relaxed)) {
                other.run("ALTER SCHEMA a RENAME TO c; ALTER SCHEMA b RENAME TO a");
                other.run("ALTER SCHEMA c RENAME TO b");
            }
        });
        let outcomes = (0..1000).map(|_| session.outcome(&audit)).collect();
        is_done.store(true, Relaxed);
        outcomes
    });
    outcomes.iter().for_each(|outcome| assert_eq!(outcome, "t|1|NULL"));
}
