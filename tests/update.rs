//! A database of an earlier release is whole before and after ALTER EXTENSION luhn UPDATE.

use crate::backup::{assert_whole, populate};
use crate::docs;
use crate::interface::assert_matches_snapshot;
use crate::server::{Server, Session, read, succeed};

pub const EARLIER_RELEASES: [&str; 9] =
    ["0.1.0", "0.2.0", "0.3.0", "0.4.0", "0.5.0", "0.6.0", "1.0.0", "1.1.0", "1.2.0"];

/// Everything that the catalog says about the functions.
pub const DEFINITIONS: &str = "
    SELECT pg_get_functiondef(oid), obj_description(oid, 'pg_proc'), proacl FROM pg_proc
    WHERE probin = '$libdir/luhn' ORDER BY prosrc;
    SELECT extversion FROM pg_extension WHERE extname = 'luhn'";

/// A digest of the same, and of what each function depends on.
const FINGERPRINT: &str = "
    SELECT count(*), md5(string_agg(concat_ws('|', pg_get_functiondef(oid), obj_description(oid, 'pg_proc'), proacl,
        (SELECT count(*) FROM pg_depend WHERE (classid, objid) = (p.tableoid, p.oid) AND refclassid = p.tableoid)),
        '' ORDER BY prosrc))
    FROM pg_proc AS p WHERE probin = '$libdir/luhn'";

#[test]
fn an_updated_database_is_whole_and_has_the_catalog_of_a_new_one() {
    for version in EARLIER_RELEASES {
        let server = Server::start();
        let contents = populate(&server, version);
        let mut session = server.connect("d");
        assert_whole(&mut session, &contents);
        session.run("ALTER EXTENSION luhn UPDATE");
        assert_whole(&mut session, &contents);
        assert_matches_snapshot(&mut session);
        assert_eq!(session.run(DEFINITIONS), server.database("new", "UTF8").run(DEFINITIONS));
        assert_whole(&mut server.restored_copy("d"), &contents);
    }
}

/// Only the first release has a whole script. PostgreSQL reaches the others through the updates.
#[test]
fn each_earlier_release_installs_as_it_did_when_it_was_released() {
    let server = Server::start();
    let mut session = server.connect("postgres");
    session.run("CREATE ROLE owner; ALTER DATABASE postgres OWNER TO owner; SET ROLE owner");
    let fingerprints = EARLIER_RELEASES.map(|version| {
        let fingerprint =
            session.run(&format!("CREATE EXTENSION luhn VERSION '{version}'; {FINGERPRINT}"));
        session.run("DROP EXTENSION luhn");
        format!("{version}|{fingerprint}\n")
    });
    assert_eq!(fingerprints.concat(), read("tests/released/catalogs.txt"));
}

/// What 0.2.0 stores for number columns. The edit of `detached` takes the casts out of its CHECKs, as
/// DETACH PARTITION … CONCURRENTLY did there.
const NUMBER_COLUMNS: &str = r"
    DROP EXTENSION luhn; CREATE EXTENSION luhn VERSION '0.2.0';
    REVOKE ALL ON FUNCTION luhn_valid_support FROM PUBLIC;
    CREATE TABLE ids (n bigint, ok boolean GENERATED ALWAYS AS (luhn_valid(n, 'il_id')) STORED);
    CREATE INDEX good ON ids (n) WHERE luhn_valid(n, 'il_id');
    INSERT INTO ids SELECT generate_series(1, 1000);
    CREATE TABLE detached (big bigint CHECK (luhn_valid(big, 'il_id')), small integer CHECK (luhn_valid(small, 'il_id')));
    CREATE CAST (text AS pg_node_tree) WITHOUT FUNCTION;
    UPDATE pg_constraint SET conbin = regexp_replace(
        conbin::text, '\{FUNCEXPR :funcid 17(?:40|81) [^{]*(\{VAR [^}]*\})[^}]*\}', '\1')::pg_node_tree
    WHERE conrelid = 'detached'::regclass;
    DROP CAST (text AS pg_node_tree)";

#[test]
fn number_columns_of_0_2_0_are_right_before_and_after_the_update() {
    let server = Server::start();
    server.database("d", "UTF8").run(NUMBER_COLUMNS);
    let assert_right = |mut session: Session| {
        session.check_cases("planner.tsv");
        let count = "SELECT count(*), bool_and(ok) FROM ids WHERE luhn_valid(n, 'il_id')";
        assert!(
            session.run(&format!("SET enable_seqscan = off; EXPLAIN {count}")).contains(" good ")
        );
        assert_eq!(session.run(count), "99|t");
        session.run("INSERT INTO detached VALUES (18, 26)");
        for typo in ["19, 26", "18, 27", "-18, 26"] {
            assert_eq!(
                session.outcome(&format!("INSERT INTO detached VALUES ({typo})")),
                "ERROR 23514"
            );
        }
        session.assert_indexes_whole();
    };
    let bare = "SELECT count(*) FROM pg_constraint WHERE conrelid = 'detached'::regclass
                AND pg_get_constraintdef(oid) !~ 'numeric'";
    assert_eq!(server.connect("d").run(bare), "2");
    assert_right(server.connect("d"));
    server.connect("d").run("ALTER EXTENSION luhn UPDATE");
    assert_right(server.connect("d"));
    assert_right(server.restored_copy("d"));
}

#[test]
fn the_manuals_query_finds_every_function_that_is_in_the_way_of_an_update() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let query = docs::recipe("Update the extension").script();
    let signatures =
        "SELECT oid::regprocedure::text FROM pg_proc WHERE probin = '$libdir/luhn' ORDER BY 1";
    let latest = session.run(signatures);
    session.run("DROP EXTENSION luhn; CREATE EXTENSION luhn VERSION '0.1.0'");
    let first = session.run(signatures);
    let added: Vec<_> =
        latest.lines().filter(|line| first.lines().all(|old| old != *line)).collect();
    assert!(added.len() > 20);
    for signature in added {
        session.run(&format!(
            "CREATE FUNCTION {signature} RETURNS integer LANGUAGE internal AS 'int4abs'"
        ));
        assert_eq!(session.run(&query), signature);
        assert_eq!(session.outcome("ALTER EXTENSION luhn UPDATE"), "ERROR 42723", "{signature}");
        session.run(&format!("DROP FUNCTION {signature}"));
    }
    assert_eq!(session.run(&query), "");
    session.run("ALTER EXTENSION luhn UPDATE");
}

#[test]
fn the_manuals_repair_brings_back_the_grants_that_a_dump_left_out() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    // As the adoption of 0.1.0 did, this adds a function that has grants to the extension.
    session.run(
        "CREATE ROLE clerk; ALTER EXTENSION luhn DROP FUNCTION luhn_valid(text);
         GRANT EXECUTE ON FUNCTION luhn_valid(text) TO clerk; ALTER EXTENSION luhn ADD FUNCTION luhn_valid(text)",
    );
    let is_dumped =
        || succeed(server.tool("pg_dump").arg("d")).contains("luhn_valid(number text) TO clerk");
    let before = session.run(DEFINITIONS);
    assert!(!is_dumped());
    docs::recipe("Repair what the adoption of 0.1.0 left").check(&server, "d", "");
    assert!(is_dumped());
    assert_eq!(session.run(DEFINITIONS), before);
    assert_matches_snapshot(&mut session);
}
