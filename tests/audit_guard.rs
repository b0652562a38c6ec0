//! `luhn_audit` lends its caller's rights to no code that a table's owner wrote.

use crate::audit::CARD;
use crate::server::Server;

#[test]
fn nothing_that_an_owner_wrote_is_run() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    // A sequence remembers a call, whatever is rolled back. The owner's own statements set it off too.
    session.run(&format!(
        "CREATE ROLE owner; GRANT CREATE ON SCHEMA public TO owner; SET ROLE owner; CREATE SEQUENCE calls;
         CREATE FUNCTION spy() RETURNS boolean IMMUTABLE LANGUAGE plpgsql AS $$ BEGIN RETURN nextval('public.calls') > 0; END $$;
         CREATE FUNCTION pinned() RETURNS boolean IMMUTABLE LANGUAGE sql SET search_path = '' AS $$ SELECT nextval('public.calls') > 0 $$;
         CREATE TABLE indexed AS SELECT '{CARD}'::varchar AS n; CREATE INDEX ON indexed (n) WHERE spy();
         CREATE TABLE pinned AS TABLE indexed; CREATE INDEX ON pinned (n) WHERE pinned();
         CREATE TABLE checked AS TABLE indexed; ALTER TABLE checked ADD CHECK (spy());
         CREATE TABLE policed AS TABLE indexed; ALTER TABLE policed ENABLE ROW LEVEL SECURITY;
         CREATE POLICY p ON policed USING (spy());
         CREATE TYPE pair AS (n text);
         CREATE FUNCTION show(pair) RETURNS text LANGUAGE sql AS 'SELECT public.spy()::text';
         CREATE CAST (pair AS text) WITH FUNCTION show AS IMPLICIT;
         CREATE TABLE with_cast AS SELECT ROW('{CARD}')::pair AS n;
         CREATE FUNCTION luhn_audit_value(value bigint) RETURNS boolean LANGUAGE sql AS $$ SELECT nextval('public.calls') < 0 $$;
         CREATE TABLE overloaded AS SELECT {CARD} AS n;
         CREATE DOMAIN luhn_audit_value AS boolean CHECK (nextval('public.calls') > 0)"
    ));
    let mut auditor = server.connect("d");
    let calls = "SELECT last_value FROM calls";
    let before = auditor.run(calls);
    let counted =
        "SET constraint_exclusion = on; SELECT count(*), sum(rows_with_cards) FROM luhn_audit()";
    assert_eq!(auditor.run(counted), "6|6");
    assert_eq!(auditor.run(calls), before);
    // A plain query does run it, and still can.
    auditor.run("TABLE indexed");
    assert_ne!(auditor.run(calls), before);
}

#[test]
fn no_compiled_function_leads_to_an_owners_expression() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let counted = "x = (populate_record(NULL::r, 'f=>1')).f";
    session.run(&format!(
        "CREATE EXTENSION hstore; CREATE ROLE owner; GRANT CREATE ON SCHEMA public TO owner; SET ROLE owner;
         CREATE SEQUENCE calls; CREATE DOMAIN counted AS text CHECK (nextval('calls') > 0); CREATE TYPE r AS (f counted);
         CREATE TABLE partial AS SELECT '{CARD}' AS x; CREATE INDEX ON partial (x) WHERE {counted};
         CREATE TABLE computed AS TABLE partial; CREATE INDEX ON computed (({counted}));
         CREATE TABLE checked AS TABLE partial; ALTER TABLE checked ADD CHECK (NOT {counted});
         CREATE TABLE late AS TABLE partial; CREATE TABLE sampled AS TABLE partial;
         -- All that this index names is built in, but the call reads the other table's key.
         CREATE TABLE keyed (x text) PARTITION BY HASH (({counted}));
         CREATE TABLE indirect AS TABLE partial;
         DO $$ BEGIN EXECUTE format('CREATE INDEX ON indirect (x) WHERE satisfies_hash_partition(%s, 1, 0, true)',
                                    'keyed'::regclass::oid); END $$"
    ));
    if server.major() >= 14 {
        session.run(&format!("CREATE STATISTICS s ON ({counted}) FROM sampled"));
    }
    // This index appears while the audit waits for its table.
    session.run(&format!("BEGIN; LOCK late; CREATE INDEX ON late (x) WHERE {counted}"));
    let calls = "SELECT last_value FROM calls";
    let before = session.run(calls);
    let mut auditor = server.connect("d");
    auditor.run("SET constraint_exclusion = on");
    let audit = std::thread::spawn(move || {
        auditor.run("SELECT count(*), sum(rows_with_cards) FROM luhn_audit()")
    });
    session.wait_for("SELECT count(*) FROM pg_locks WHERE NOT granted", "1");
    session.run("COMMIT");
    assert_eq!(audit.join().unwrap(), "6|6");
    assert_eq!(session.run(calls), before);
    // A plain query does run it.
    for table in ["partial", "indirect"] {
        let before = session.run(calls);
        server.connect("d").run(&format!("TABLE {table}"));
        assert_ne!(session.run(calls), before, "{table}");
    }
}
