//! `luhn_audit` beside extensions that change what a query sees, and those that only look on.

use std::process::Command;

use crate::audit::{AUDIT, CARD, direct};
use crate::server::{Server, env_path, repository, succeed};

#[test]
fn rows_that_an_extension_keeps_elsewhere_are_counted_or_named() {
    let server = Server::start();
    let library = server.directory.join("elsewhere.so");
    let headers = succeed(server.tool("pg_config").arg("--includedir-server"));
    let mut cc = Command::new("cc");
    cc.args(["-shared", "-fPIC", "-D_GNU_SOURCE", "-I", headers.trim(), "-o"]).arg(&library);
    cc.arg("-I").arg(repository().join("scripts/include"));
    succeed(cc.arg(repository().join("tests/mocks/elsewhere.c")));
    let mut session = server.database("d", "UTF8");
    session.run(&format!(
        "CREATE TABLE parent (n text); CREATE TABLE front () INHERITS (parent);
         CREATE TABLE back AS SELECT '{CARD}' AS n FROM generate_series(1, 3)"
    ));
    // On a new connection, since each evaluates an index's constants only once.
    let load = format!("LOAD '{}'", library.display());
    let audit = || server.connect("d").run(&format!("{load}; SELECT * FROM luhn_audit('parent')"));
    assert_eq!(audit(), "front|n|3|3|NULL");

    session.run("CREATE TABLE heir () INHERITS (front)");
    assert_eq!(audit(), "front|NULL|NULL|NULL|it may have more rows elsewhere, and has children");
    session.run("DROP TABLE heir; ANALYZE front");

    // Where it cannot plan a query, it cannot know how many rows it misses.
    session.run(&format!("{}; {}", direct("front"), direct("back")));
    let why = "and a query would run a user's function";
    assert_eq!(audit(), format!("front|NULL|NULL|NULL|empty here, {why}"));
    session.run(&format!("INSERT INTO front VALUES ('{CARD}')"));
    assert_eq!(
        audit(),
        format!("front|n|1|1|NULL\nfront|NULL|NULL|NULL|it may have more rows elsewhere, {why}")
    );
}

#[test]
fn an_extension_that_only_watches_queries_is_no_reason_to_skip() {
    let preload = ["shared_preload_libraries = pg_stat_statements"];
    let server = Server::start_with(env_path("LUHN_BINDIR"), &preload);
    server.database("d", "UTF8").run(&format!("CREATE TABLE t (n text); {}", direct("t")));
    assert_eq!(server.connect("d").run(AUDIT), "");
}
