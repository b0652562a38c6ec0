//! luhn-replace-numbers stops when a step fails. `Site` checks each time that it leaves no dump and no database,
//! and prints no number.

use std::fs;
use std::process::{Command, Stdio};

use crate::replace::{recipe, site_of_the_manual};
use crate::replace_site::{COMMAND, ORDINARY, Site, UPDATE_WALLET, WALLET};
use crate::server::succeed;

#[test]
fn a_step_that_fails_gives_its_error_without_the_numbers() {
    let site = site_of_the_manual();
    let updates = recipe().script();
    for (old, new, cause) in [
        (
            "UPDATE wallet",
            "\\copy history FROM 'saved.tsv'\nUPDATE wallet",
            "saved.tsv: No such file",
        ),
        ("SELECT keep", "\\i missing.sql\nSELECT keep", "missing.sql: No such file"),
        ("'imei', 8", "'imei', 14", "must leave a digit to draw"),
        ("ending = right(", "ending = left(", "violates check constraint"),
        (
            "replacement(payee, 'card', 6)",
            "payer::integer",
            "invalid input syntax for type integer",
        ),
        ("replacement(pan, 'card', 6)", "pan::integer", "out of range for type integer"),
        (
            "UPDATE payments SET",
            "UPDATE payments SET shop = 11,",
            "violates foreign key constraint",
        ),
        (
            "replacement(number, 'se_personnummer', 8)",
            "luhn_fake('gr_amka', 1, seed => 5)",
            "could not create unique index",
        ),
        ("UPDATE payments", "TABLE wallet; --", "still hold real numbers"),
    ] {
        let [_, errors] = site.assert_fails(COMMAND, &updates.replace(old, new), cause);
        assert!(errors.ends_with("test.dump was not written\n"), "{errors}");
    }
}

#[test]
fn a_row_that_cannot_be_restored_or_dumped_stops_it() {
    let mut site = Site::with(WALLET);
    site.user = ORDINARY;
    for (change, cause) in [
        (
            "ALTER TABLE wallet ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY",
            "pg_dump: error",
        ),
        ("ALTER TABLE wallet ADD CHECK (current_database() = 'production')", "COPY failed"),
    ] {
        site.change(change);
        site.assert_fails(COMMAND, UPDATE_WALLET, cause);
    }
}

#[test]
fn a_wrong_argument_is_an_error_and_loses_no_file() {
    let site = Site::with(WALLET);
    let dump = site.server.directory.join("production.dump");
    let before = fs::read(&dump).unwrap();
    for (commands, cause) in [
        (COMMAND.replace(" test.dump", ""), "Usage:"),
        (COMMAND.replace("production.dump", "missing.dump"), "missing.dump"),
        (COMMAND.replace("production.dump", "updates.sql"), "valid archive"),
        (COMMAND.replace("updates.sql", "missing.sql"), "cannot read missing.sql"),
        (COMMAND.replace("updates.sql", "examples"), "Is a directory"),
        (COMMAND.replace("test.dump", "./production.dump"), "would overwrite"),
        (COMMAND.replace("test.dump", "examples"), "not a regular file"),
        (COMMAND.replace(" prod", " --saved updates.sql prod"), "would overwrite"),
        (COMMAND.replace(" prod", " --saved test.dump prod"), "would overwrite"),
        (COMMAND.replace("test.dump", "missing/test.dump"), "No such file"),
        (
            format!(
                "head -c -100 production.dump >cut.dump; {}",
                COMMAND.replace("production", "cut")
            ),
            "end of file",
        ),
        (
            format!("psql -qc 'ALTER ROLE shop LOGIN'; PGUSER=shop {COMMAND}"),
            "permission denied to create database",
        ),
    ] {
        site.assert_fails(&commands, UPDATE_WALLET, cause);
    }
    assert_eq!(fs::read(&dump).unwrap(), before);

    let earlier = format!("echo earlier >kept.dump; {}", COMMAND.replace("test.dump", "kept.dump"));
    assert!(!site.run(&earlier, "").status.success());
    assert_eq!(site.file("kept.dump"), "earlier\n");
}

#[test]
fn what_would_fail_at_the_last_step_fails_at_the_first() {
    let site = Site::with(&format!(
        r#"{WALLET} CREATE ROLE "Night Shift"; CREATE POLICY own ON wallet TO shop, "Night Shift" USING (true)"#
    ));
    site.server.connect("production").run(r#"DROP POLICY own ON wallet; DROP ROLE "Night Shift""#);
    let too_old = "echo 'pg_dump: error: aborting because of server version mismatch' >&2; exit 1";
    for (commands, cause) in [
        (COMMAND.to_owned(), r#"a policy names a role that this server lacks: "Night Shift""#),
        (
            site.wrapping("pg_dump", too_old, COMMAND),
            "pg_dump has to be at least as new as the server",
        ),
        (format!("pg_dump -Ft -f production.dump; {COMMAND}"), "is a tar dump"),
    ] {
        let [_, errors] = site.assert_fails(&commands, UPDATE_WALLET, cause);
        assert!(!errors.contains("Step 2"), "{errors}");
    }
}

#[test]
fn programs_that_are_too_new_for_the_server_are_refused_at_the_first_step() {
    let site = Site::with(WALLET);
    let newer = r#"case $1 in --version) echo 'pg_restore (PostgreSQL) 18.1 (Debian)' ;; *) real "$@" ;; esac"#;
    let (commands, major) = (site.wrapping("pg_restore", newer, COMMAND), site.server.major());
    if major >= 17 {
        site.copy_by(&commands, UPDATE_WALLET);
    } else {
        let [_, errors] = site.assert_fails(
            &commands,
            UPDATE_WALLET,
            &format!("with the programs of PostgreSQL {major}"),
        );
        assert!(!errors.contains("Step 2"), "{errors}");
    }
}

#[test]
fn under_nohup_a_hangup_does_not_stop_it() {
    let site = Site::with(WALLET);
    let hang_up = r#"case "$*" in *updates.sql*) kill -HUP $PPID ;; esac; real "$@""#;
    site.copy_by(&site.wrapping("psql", hang_up, &format!("nohup {COMMAND}")), UPDATE_WALLET);
}

#[test]
fn an_error_of_any_length_is_cut_and_censored() {
    let site = Site::with(WALLET);
    let updates = "SELECT (repeat('4242424242424242 x ', 100000) || E'\\nÅsa')::integer";
    let [_, errors] = site.assert_fails(COMMAND, updates, "\"XXXXX x ");
    assert!(
        errors.lines().count() == 5 && errors.len() < 1_000 && !errors.contains("Åsa"),
        "{errors}"
    );
}

#[test]
fn a_lack_of_memory_is_a_clear_error() {
    let site = Site::with("CREATE TABLE t AS SELECT repeat('x', 70000000) AS body");
    // Only the program itself has the limit.
    let unlimited = site.wrapping(
        "pg_restore",
        r#"ulimit -Sd unlimited; real "$@""#,
        &format!("ulimit -Sd 65000; {COMMAND}"),
    );
    site.assert_fails(&unlimited, "", "replace-numbers: out of memory");
}

/// It sleeps in any database but production.
const SLOW: &str = "
    CREATE FUNCTION slow(integer) RETURNS boolean IMMUTABLE LANGUAGE sql
        AS 'SELECT pg_sleep(CASE current_database() WHEN ''production'' THEN 0 ELSE 600 END) IS NOT NULL';";

/// Sends a signal, once the command sleeps and `ready` is true, to it alone or to its whole group as a terminal does.
fn interrupt(site: &Site, updates: &str, signal: &str, to_group: bool, ready: &str) {
    site.write_updates(updates);
    // Under nohup, or in the background of a script, this process ignores some signals, and the program leaves those ignored.
    let start = format!("exec env --default-signal setsid {COMMAND}");
    let mut command = site.server.shell_command("production", &start);
    command.env("PGUSER", site.user).stdout(Stdio::piped()).stderr(Stdio::piped());
    let child = command.spawn().unwrap();
    let mut session = site.server.connect("postgres");
    session.wait_for("SELECT count(*) > 0 FROM pg_stat_activity WHERE wait_event = 'PgSleep'", "t");
    session.wait_for(ready, "t");
    let closed = "SELECT has_database_privilege('shop', oid, 'CONNECT') FROM pg_database WHERE datname ^@ 'luhn_scratch'";
    assert_eq!(session.run(closed), "f");

    let target = format!("{}{}", if to_group { "-" } else { "" }, child.id());
    succeed(Command::new("bash").args(["-c", &format!("kill -{signal} -- {target}")]));
    let output = child.wait_with_output().unwrap();
    assert!(!output.status.success(), "{output:?}");
    site.assert_tidy(&output);
}

#[test]
fn a_signal_in_any_long_step_leaves_nothing() {
    let mut site = Site::with(&format!("{WALLET}{SLOW}"));
    site.user = ORDINARY;
    for (change, updates) in [
        ("", "SELECT slow(1)"),
        ("CREATE INDEX ON wallet (slow(id))", UPDATE_WALLET),
        ("ALTER TABLE wallet ADD CHECK (slow(id))", UPDATE_WALLET),
    ] {
        site.change(change);
        for (signal, to_group) in [("INT", true), ("INT", false), ("TERM", false), ("HUP", true)] {
            interrupt(&site, updates, signal, to_group, "SELECT true");
        }
    }
}

#[test]
fn an_ordinary_user_drops_the_database_while_autovacuum_is_at_work_in_it() {
    let mut site = Site::with(&format!(
        "{SLOW} CREATE TABLE t WITH (autovacuum_vacuum_cost_delay = 100, autovacuum_vacuum_cost_limit = 1) AS
             SELECT generate_series(1, 100000);
         ALTER SYSTEM SET autovacuum_naptime = 1; SELECT pg_reload_conf()"
    ));
    site.user = ORDINARY;
    let at_work = "SELECT count(*) > 0 FROM pg_stat_activity WHERE datname ^@ 'luhn_scratch' AND query ~ '^autovacuum.*public.t$'";
    interrupt(&site, "SELECT slow(1)", "TERM", false, at_work);
}
