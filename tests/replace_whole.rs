//! The copy that luhn-replace-numbers hands out is whole, and is the same database.

use std::fs;

use crate::replace::recipe;
use crate::replace_site::{COMMAND, SAVING, Site, UPDATE_WALLET, WALLET};
use crate::server::{read, succeed};

#[test]
fn a_dump_that_is_cut_or_lacks_a_table_does_not_replace_the_last_one() {
    let site = Site::with(&format!("{WALLET} CREATE TABLE shops (id integer PRIMARY KEY)"));
    let command = format!("echo earlier >kept.dump; {}", COMMAND.replace("test.dump", "kept.dump"));
    for (program, wrapper, cause) in [
        // So pg_dump 15 ends when the disk fills at the last moment.
        (
            "pg_dump",
            r#"real "$@" && for file in kept.dump.*; do [ ! -s $file ] || truncate -s -20 $file; done"#,
            "end of file",
        ),
        (
            "pg_dump",
            r#"case "$*" in *custom*) real -T shops "$@" ;; *) real "$@" ;; esac"#,
            "the copy lacks 2 of the source's objects",
        ),
        (
            "pg_dump",
            r#"case "$*" in *custom*) real --exclude-table-data=wallet "$@" ;; *) real "$@" ;; esac"#,
            "the copy has 0 rows of the table wallet, and should have 200",
        ),
        (
            "pg_restore",
            r#"case "$*" in *--jobs*) cat >/dev/null ;; *) real "$@" ;; esac"#,
            "such as constraint shops shops_pkey",
        ),
    ] {
        site.assert_fails(&site.wrapping(program, wrapper, &command), UPDATE_WALLET, cause);
        assert_eq!(site.file("kept.dump"), "earlier\n");
    }
}

#[test]
fn a_large_schema_needs_no_temporary_file() {
    let site = Site::with(
        r"SELECT format('CREATE TABLE %I (id integer PRIMARY KEY)', 'a table with a name that is quite long, number ' || n)
          FROM generate_series(1, 400) AS n \gexec",
    );
    let (mut session, _) = site.copy_by(&format!("TMPDIR=/nonexistent {COMMAND}"), "");
    assert_eq!(session.run("SELECT count(*) FROM pg_indexes WHERE schemaname = 'public'"), "400");
}

#[test]
fn the_copy_has_the_encoding_and_the_locale_of_the_dump() {
    let site = Site::with("");
    for (encoding, locale, value) in [
        ("SQL_ASCII", "C", r"Caf\351"),
        ("LATIN1", "C", r"Caf\351"),
        ("UTF8", "C.utf8", r"Caf\303\251"),
    ] {
        site.server.connect("postgres").run("DROP DATABASE production");
        let create = ["-T", "template0", "-E", encoding, "-l", locale, "production"];
        succeed(site.server.tool("createdb").args(create));
        site.change(&format!(
            "CREATE EXTENSION luhn; {WALLET} CREATE TABLE menu (word varchar(4)); INSERT INTO menu VALUES (E'{value}')"
        ));
        let commands = format!(
            "{COMMAND} && pg_restore -C -f - test.dump | grep -a '^CREATE DATABASE' && createdb -T template0 -E {encoding} -l C {encoding} &&
             pg_restore --exit-on-error -d {encoding} test.dump && psql -XAtc 'SELECT encode(textsend(word), $$escape$$) FROM menu' \
                 'dbname={encoding} client_encoding={encoding}'"
        );
        let output = site.run(&commands, &format!("-- For the café.\n{UPDATE_WALLET}"));
        let said = String::from_utf8_lossy(&output.stdout);
        assert!(said.contains(&format!("ENCODING = '{encoding}'")), "{output:?}");
        assert!(said.contains(&format!("LOCALE = '{locale}'")), "{said}");
        assert!(said.ends_with(&format!("{value}\n")), "{said}");
        fs::remove_file(site.server.directory.join("test.dump")).unwrap();
    }
}

#[test]
fn others_may_connect_to_a_restored_copy() {
    let site = Site::with(&format!("{WALLET} ALTER DATABASE production SET app.key = 'sesame'"));
    let commands = format!(
        "{} pg_restore --create -f - test.dump >script; pg_restore --create -d postgres test.dump &&
         psql -XAtc \"SELECT has_database_privilege('shop', oid, 'CONNECT') FROM pg_database WHERE datname = 'test' OR datname ^@ 'luhn'\" &&
         dropdb $(grep -om1 'luhn_scratch_[[:alnum:]]*' script)",
        recipe().commands
    );
    let output = site.run(&commands, UPDATE_WALLET);
    assert_eq!(output.stdout, b"t\nt\n", "{output:?}");
    assert!(!site.file("script").contains("sesame"));
    assert_eq!(site.server.connect("test").run("SELECT count(*) FROM wallet"), "200");
}

#[test]
fn a_table_that_is_rebuilt_is_kept_or_stops_it() {
    let site = Site::with(&format!("{WALLET} ALTER TABLE wallet ADD PRIMARY KEY (id)"));
    let rebuild = "CREATE TABLE new AS SELECT id, replacement(pan, 'card', 0) AS pan FROM wallet;
                   DROP TABLE wallet; ALTER TABLE new RENAME TO wallet";
    site.assert_fails(COMMAND, rebuild, "table wallet would be lost");
    let (mut session, _) = site.copy(&rebuild.replacen("new", "public.new", 1));
    assert_eq!(
        session.run("SELECT count(*), 'wallet_pkey'::regclass FROM wallet"),
        "200|wallet_pkey"
    );
}

#[test]
fn a_table_or_a_column_that_has_keys_can_be_dropped() {
    let site = Site::with(&format!(
        "{WALLET} ALTER TABLE wallet ADD PRIMARY KEY (id), ADD UNIQUE (pan); COMMENT ON INDEX wallet_pan_key IS 'x';
         CREATE TABLE charges (id integer PRIMARY KEY, wallet integer REFERENCES wallet);
         CREATE TRIGGER same BEFORE UPDATE ON wallet FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger()"
    ));
    let keys = "SELECT string_agg(conname, ' ' ORDER BY conname) FROM pg_constraint
                WHERE connamespace = 'public'::regnamespace AND contype <> 'n'";
    for (updates, expected) in [
        ("DROP TABLE wallet", "charges_pkey"),
        ("ALTER TABLE wallet DROP pan", "charges_pkey charges_wallet_fkey wallet_pkey"),
    ] {
        assert_eq!(site.copy(updates).0.run(keys), expected);
    }
}

#[test]
fn the_updates_reach_no_other_database() {
    let site = Site::with(WALLET);
    let mut production = site.server.connect("production");
    production.run("CREATE TABLE marks ()");
    fs::write(site.server.directory.join("more.sql"), "\\c production\n").unwrap();
    for connect in [r"\connect production", r"SELECT 1; \c production", r"\i more.sql"] {
        let updates = format!("{connect}\nINSERT INTO marks DEFAULT VALUES; COMMIT;");
        site.assert_fails(COMMAND, &updates, r"updates.sql may not use \connect");
    }
    assert_eq!(production.run("SELECT count(*) FROM marks"), "0");
    // A new session in the same database would draw other stand-ins.
    site.assert_fails(
        COMMAND,
        &format!(
            "\\connect\n{}",
            UPDATE_WALLET.replace("replacement", "luhn_contents.replacement")
        ),
        r"may not use \connect",
    );
}

#[test]
fn a_saved_table_changes_only_with_a_success_and_gives_the_same_replacements() {
    let site = Site::with(WALLET);
    let command = SAVING.to_owned();
    assert!(read("docs/replace-numbers.md").contains(&command));
    site.assert_fails(&command, "", "still hold real numbers");
    assert!(!site.server.directory.join("saved.tsv").exists());

    let digest = |command: &str, updates: &str| {
        site.copy_by(command, updates).0.run("SELECT sum(hashtext(pan)) FROM wallet WHERE id > 0")
    };
    let first = digest(&command, UPDATE_WALLET);
    let saved = site.file("saved.tsv");
    site.change("INSERT INTO wallet VALUES (0, '4242424242424242')");
    for updates in
        [UPDATE_WALLET.replace(';', " WHERE id < 9"), format!("{UPDATE_WALLET} SELECT 1 / 0")]
    {
        site.assert_fails(&command, &updates, "was not written");
        assert_eq!(site.file("saved.tsv"), saved);
    }
    assert_eq!(digest(&command, &UPDATE_WALLET.replace(", 0", ", 6")), first);
    assert_eq!(site.file("saved.tsv").lines().count(), 201);
    assert_eq!(site.mode("saved.tsv"), 0o600);
    fs::write(site.server.directory.join("saved.tsv"), saved.replace('\n', "\r\n")).unwrap();
    assert_eq!(digest(&command, UPDATE_WALLET), first);
    assert_ne!(digest(COMMAND, UPDATE_WALLET), first);

    for damaged in [format!("\u{feff}{saved}"), saved[..saved.len() - 5].to_owned()] {
        fs::write(site.server.directory.join("saved.tsv"), damaged).unwrap();
        site.assert_fails(&command, UPDATE_WALLET, "the saved table is damaged");
    }
}
