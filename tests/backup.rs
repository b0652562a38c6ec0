//! What users store comes back whole from a dump and from pg_upgrade.

use crate::interface::assert_matches_snapshot;
use crate::server::{Server, Session, env_path, succeed};

const STORED: &str = "
    CREATE SEQUENCE ids;
    CREATE DOMAIN card AS text CHECK (luhn_valid(VALUE, 'card'));
    CREATE TABLE cards (
        number card UNIQUE DEFAULT luhn_generate('4', 16, nextval('ids'), 7),
        payload text,
        account text GENERATED ALWAYS AS (luhn_append(payload)) STORED CHECK (luhn_valid(account)));
    CREATE TABLE people (typed text, id bigint CHECK (luhn_valid(id)));
    CREATE INDEX plain ON people (luhn_normalize(typed)) WHERE luhn_valid(typed, 'se_personnummer');
    CREATE VIEW tens AS SELECT luhn_series('10', '19');
    INSERT INTO cards (payload) SELECT generate_series(1, 1000)::text;
    INSERT INTO people SELECT overlay(luhn_fake('se_personnummer', n) PLACING '-' FROM 9 FOR 0), luhn_append(n)
        FROM generate_series(1, 1000) AS n";

const CONTENTS: &str = "
    SELECT md5(string_agg(cards::text, '' ORDER BY number)) FROM cards;
    SELECT md5(string_agg(people::text, '' ORDER BY id)) FROM people;
    SELECT * FROM tens";

/// Fills the database `d`, with this version of the extension, and returns its contents.
pub fn populate(server: &Server, version: &str) -> String {
    let mut session = server.database("d", "UTF8");
    session.run(&format!("DROP EXTENSION luhn; CREATE EXTENSION luhn VERSION '{version}'"));
    session.run(STORED);
    session.run(CONTENTS)
}

pub fn assert_whole(session: &mut Session, contents: &str) {
    assert_eq!(session.run(CONTENTS), contents);
    let insert = "INSERT INTO cards (payload) VALUES ('374')
                  RETURNING number = luhn_generate('4', 16, currval('ids'), 7) AND currval('ids') > 1000, account;
                  DELETE FROM cards WHERE account = '3749' AND number = luhn_generate('4', 16, currval('ids'), 7)";
    assert_eq!(session.run(insert), "t|3749");
    assert_eq!(session.outcome("INSERT INTO cards VALUES ('4242424242424243')"), "ERROR 23514");
    assert_eq!(session.outcome("INSERT INTO people (id) VALUES (27)"), "ERROR 23514");
    let lookup = "SELECT id FROM people WHERE luhn_valid(typed, 'se_personnummer')
                  AND luhn_normalize(typed) = luhn_fake('se_personnummer', 374)";
    assert!(
        session.run(&format!("SET enable_seqscan = off; EXPLAIN {lookup}")).contains(" plain ")
    );
    assert_eq!(session.run(lookup), "3749");
    session.assert_indexes_whole();
}

#[test]
fn a_dump_restores_in_parallel() {
    let server = Server::start();
    let contents = populate(&server, env!("CARGO_PKG_VERSION"));
    let mut restored = server.restored_copy("d");
    assert_whole(&mut restored, &contents);
    assert_matches_snapshot(&mut restored);
}

#[test]
fn another_role_restores_without_the_extensions_comment() {
    let server = Server::start();
    server.database("d", "UTF8");
    let mut target = server.database("target", "UTF8");
    target.run("CREATE ROLE app LOGIN; ALTER DATABASE target OWNER TO app");
    succeed(server.tool("pg_dump").args(["-Fc", "-f", "dump", "d"]));
    let restores = |options: &[&str]| {
        let mut restore = server.tool("pg_restore");
        restore.args(["-U", "app", "-d", "target", "dump"]).args(options);
        restore.output().unwrap().status.success()
    };
    assert_eq!([restores(&[]), restores(&["--no-comments"])], [false, true]);
}

/// Moves the database `d` to a new server of $LUHN_NEW_BINDIR.
pub fn pg_upgrade(old: &Server) -> Server {
    let new = Server::start_with(env_path("LUHN_NEW_BINDIR"), &[]);
    // PostgreSQL 15.20 marks every column with an option that the older 18.6 does not know, which
    // fails the upgrade of any table, with or without the extension. This leaves the columns as an
    // earlier 15 would have made them.
    old.connect("d").run(
        "UPDATE pg_attribute SET attoptions = NULL
         WHERE attrelid >= 16384 AND attoptions::text LIKE '{pg_attver=%'",
    );
    old.pg_ctl("stop");
    new.pg_ctl("stop");
    let mut upgrade = new.tool("pg_upgrade");
    upgrade.arg("-b").arg(&old.bindir).arg("-d").arg(old.directory.join("data"));
    succeed(upgrade.args(["-D", "data", "--no-sync"]));
    new.pg_ctl("start");
    new
}

#[test]
#[ignore = "needs a newer server: make test-versions"]
fn pg_upgrade_keeps_everything() {
    let old = Server::start();
    let contents = populate(&old, env!("CARGO_PKG_VERSION"));
    let new = pg_upgrade(&old);
    assert_whole(&mut new.connect("d"), &contents);
    assert_matches_snapshot(&mut new.connect("d"));
}
