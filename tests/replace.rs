//! luhn-replace-numbers as the manual shows it, for each user and each kind of source. The other files whose names
//! start with `replace_` have what it finds, what it keeps whole, and how it fails.

use crate::docs::{self, REPLACE, Section};
use crate::replace_site::{COMMAND, ORDINARY, Site, UPDATE_WALLET, WALLET};
use crate::server::{read, skipped, succeed};

const ROWS: &str = "3000";

/// The tables of the manual's second block. The benchmark has only the fixture's.
const MORE_TABLES: &str = r"
    CREATE TABLE receipts (id integer, card text CHECK (card ~ '^\d{4}( \d{4}){3}$'), ending text CHECK (ending = right(card, 4)));
    INSERT INTO receipts SELECT id, payer, right(payer, 4) FROM transfers;
    CREATE TABLE tickets AS SELECT id, (4000000000000000 + id)::text AS order_ref, jsonb_build_object('from', number) AS history,
        ARRAY['by card', (SELECT pan FROM wallet WHERE id = 2)] AS tags
    FROM patients WHERE id <= 200;
    ALTER TABLE tickets ADD PRIMARY KEY (id);
    CREATE TABLE accounts AS SELECT luhn_generate('77', 11, n) AS number, 'SE' || luhn_fake('se_orgnr', n) || '01' AS vat FROM generate_series(1, 50) AS n;
    SELECT format('CREATE INDEX blocked_card ON wallet (id) WHERE pan = %L', pan) FROM wallet WHERE id = 1 \gexec";

pub fn site_of_the_manual() -> Site {
    Site::with(&format!("{}{MORE_TABLES}", recipe().fixture))
}

pub fn recipe() -> Section {
    docs::recipe(REPLACE).replacing("100000", ROWS)
}

#[test]
fn the_manuals_updates_keep_every_key_and_join_and_hand_out_no_real_card() {
    let site = site_of_the_manual();
    assert!(recipe().commands.starts_with(COMMAND));
    let real = "SELECT pan FROM wallet UNION ALL SELECT number FROM accounts UNION ALL SELECT substr(vat, 3, 10) FROM accounts";
    let mut session = site.assert_none_in_copy(&recipe().script(), real);
    assert!(recipe().check_claims(&site.server, "test") > 10);
    let receipts = "SELECT count(*) FROM receipts JOIN wallet USING (id, ending) WHERE luhn_normalize(card) = pan";
    assert_eq!(session.run(receipts), "300");
    let tickets = "SELECT min(order_ref), count(*) FROM tickets JOIN patients USING (id) WHERE history ->> 'from' = number";
    assert_eq!(session.run(tickets), "4000000000000001|200");

    assert_eq!(session.run("SELECT count(*) FROM tickets JOIN wallet ON tags[2] = pan"), "200");
    let accounts = "SELECT count(*) FROM accounts WHERE number ~ '^77.{9}$' AND luhn_valid(number) AND luhn_valid(substr(vat, 3, 10), 'se_orgnr')";
    assert_eq!(session.run(accounts), "50");
}

/// Tables of two owners, with what only those owners or a superuser could restore.
const OWNED: &str = r#"
    CREATE SCHEMA "The Shop" AUTHORIZATION shop;
    ALTER DEFAULT PRIVILEGES FOR ROLE shop GRANT SELECT ON TABLES TO PUBLIC;
    COMMENT ON SCHEMA public IS 'ours';
    CREATE DOMAIN pan AS text CHECK (VALUE ~ '^\d{16}$');
    CREATE TABLE "The Shop"."Saved Cards" ("Card No" pan PRIMARY KEY);
    ALTER TABLE "The Shop"."Saved Cards" OWNER TO shop, ENABLE ROW LEVEL SECURITY;
    INSERT INTO "The Shop"."Saved Cards" SELECT luhn_generate('4', 16, generate_series(1, 100));
    CREATE TABLE charges (card pan REFERENCES "The Shop"."Saved Cards");
    INSERT INTO charges TABLE "The Shop"."Saved Cards";
    GRANT SELECT ON charges TO shop"#;

#[test]
fn it_works_for_either_user_wherever_the_functions_are() {
    let mut site = Site::with(OWNED);
    let updates = r#"
        UPDATE "The Shop"."Saved Cards" SET "Card No" = replacement(luhn_normalize("Card No"), 'card', 0);
        UPDATE charges SET card = replacement(card, 'card', 0) WHERE luhn_valid(card, 'card');"#;
    let portable =
        read("sql/luhn_portable.sql") + "ALTER TABLE charges ADD CHECK (luhn_valid(card))";
    for (change, schemas) in [
        ("ALTER TABLE charges ADD CHECK (luhn_valid(card))", "public"),
        (
            r#"CREATE SCHEMA "Our Tools"; ALTER EXTENSION luhn SET SCHEMA "Our Tools""#,
            r#""Our Tools""#,
        ),
        ("DROP EXTENSION luhn CASCADE", ""),
        (&portable, ""),
    ] {
        site.change(change);
        let constraints = "SELECT count(*) FROM pg_constraint WHERE conrelid = 'charges'::regclass";
        let mut production = site.server.connect("production");
        let real = production.run("SELECT array_agg(card) FROM charges");
        for user in ["postgres", ORDINARY] {
            site.user = user;
            let (mut session, _) = site.copy(updates);
            let replaced =
                format!("SELECT count(DISTINCT card) FROM charges WHERE card <> ALL ('{real}')");
            assert_eq!(session.run(&replaced), "100");
            assert_eq!(session.run(constraints), production.run(constraints));
            let home = "SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'luhn'";
            assert_eq!(session.run(home), schemas);
        }
    }
}

#[test]
fn it_runs_through_a_link_from_any_directory_with_few_programs() {
    let site = Site::with(WALLET);
    let commands = format!(
        r#"mkdir "a b" && cd "a b" && ln -s ../examples/replace-numbers .
           cat ../updates.sql | PATH="$PWD:{}" replace-numbers ../production.dump /dev/stdin ../test.dump"#,
        site.server.bindir.display()
    );
    site.copy_by(&commands, UPDATE_WALLET);
    assert!(
        succeed(
            site.server
                .command(site.server.directory.join("examples/replace-numbers"))
                .arg("--help")
        )
        .starts_with("Usage:")
    );
}

#[test]
fn a_database_that_was_left_over_is_neither_used_nor_dropped() {
    let site = Site::with(WALLET);
    // This run is killed in its updates, and so cannot drop its database.
    let kill = r#"case "$*" in *updates.sql*) kill -KILL 0 ;; esac; real "$@""#;
    site.write_updates(UPDATE_WALLET);
    site.server
        .shell("production", &site.wrapping("psql", kill, &format!("setsid --wait {COMMAND}")));
    let scratch = "SELECT datname FROM pg_database WHERE datname ^@ 'luhn_scratch'";
    let left = site.server.connect("postgres").run(scratch);
    succeed(&mut site.server.shell_command("production", COMMAND));
    assert_eq!(site.server.connect("postgres").run(scratch), left);
    let real = "SELECT count(*) FROM wallet WHERE pan = luhn_generate('4', 16, id)";
    assert_eq!(site.server.connect(&left).run(real), "200");
}

#[test]
fn a_dump_is_read_whatever_options_made_it() {
    let site = Site::with(&format!(
        r#"{WALLET} CREATE TABLE "odd
name" ("it's" text, twice text GENERATED ALWAYS AS ("it's" || '!') STORED, note text) PARTITION BY LIST ("it's");
           CREATE TABLE part PARTITION OF "odd
name" DEFAULT; INSERT INTO part VALUES (E'a'';\n', DEFAULT, U&'paid 4242\00A04242\00A04242\00A04242')"#
    ));
    let updates = format!("{UPDATE_WALLET} UPDATE part SET note = replacement_in(note, 'card', 0)");
    for options in [
        "-n public",
        "--inserts --load-via-partition-root",
        "--column-inserts --rows-per-insert=7",
        "-E WIN1252",
    ] {
        let commands = format!("pg_dump -Fc {options} | cat >production.dump && {COMMAND}");
        let [list, _] = site.assert_fails(&commands, "", "still hold real numbers");
        assert_eq!(
            list.lines().map(|line| line.split(' ').next().unwrap()).collect::<Vec<_>>(),
            ["part.note", "wallet.pan"],
            "{options}"
        );
        assert!(list.contains("200 of 200"), "{list}");
        assert!(!site.copy(&updates).1.contains("4242\u{a0}4242"));
    }
}

#[test]
fn no_subscription_or_large_object_is_handed_out() {
    let mut site = Site::with(WALLET);
    site.change(&format!(
        "CREATE PUBLICATION outgoing FOR TABLE wallet; COMMENT ON PUBLICATION outgoing IS 'x';
         CREATE SUBSCRIPTION incoming CONNECTION 'host={} password=sesame' PUBLICATION p WITH (connect = false);
         COMMENT ON SUBSCRIPTION incoming IS 'x';
         SELECT lo_from_bytea(777, '4242424242424242'); COMMENT ON LARGE OBJECT 777 IS '4242424242424242'",
        site.server.directory.display()
    ));
    for user in ["postgres", ORDINARY] {
        site.user = user;
        let (mut session, script) = site.copy_by(&format!("{COMMAND} 2>said"), UPDATE_WALLET);
        for secret in ["sesame", "PUBLICATION", "4242424242424242", "3432343234323432"] {
            assert!(!script.contains(secret), "{secret}");
        }
        assert_eq!(session.run("SELECT count(*) FROM pg_largeobject_metadata"), "0");
        let said = site.file("said");
        assert!(said.contains("The large objects are left out."), "{said}");
    }
}

#[test]
fn no_update_reaches_another_server_and_no_mapping_is_handed_out() {
    let site = Site::with(WALLET);
    if site.server.connect("postgres").outcome("CREATE EXTENSION postgres_fdw").starts_with("ERROR")
    {
        return skipped("replacing beside a foreign table: this PostgreSQL has no postgres_fdw");
    }
    let mut live = site.server.database("live", "UTF8");
    live.run("CREATE TABLE remote AS SELECT 1 AS id, '4242424242424242' AS pan");
    site.change(&format!(
        "CREATE EXTENSION postgres_fdw;
         CREATE SERVER live FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '{}', dbname 'live');
         CREATE USER MAPPING FOR postgres SERVER live OPTIONS (user 'postgres', password 'sesame');
         CREATE USER MAPPING FOR PUBLIC SERVER live OPTIONS (password 'sesame');
         CREATE FOREIGN TABLE remote () INHERITS (wallet) SERVER live",
        site.server.directory.display()
    ));
    assert_eq!(site.server.connect("production").run("SELECT count(*) FROM wallet"), "201");
    site.assert_fails(COMMAND, UPDATE_WALLET, "user mapping not found");
    let (_, script) = site.copy(&UPDATE_WALLET.replace("wallet", "ONLY wallet"));
    assert!(!script.contains("sesame"));
    assert_eq!(live.run("SELECT pan FROM remote"), "4242424242424242");
}

#[test]
fn a_schema_with_every_difficulty_is_listed_at_once_and_then_handed_out() {
    let site = Site::with(&read("tests/everything/schema.sql"));
    let list = read("tests/everything/list.txt");
    assert_eq!(site.list("SELECT"), list);
    // A generated column has no values until the rows are restored.
    assert!(site.list("").lines().eq(list.lines().filter(|line| !line.starts_with("notes.words"))));
    let updates = read("tests/everything/updates.sql");
    let real = "SELECT right(number, 10) FROM customers UNION ALL SELECT pan FROM wallet UNION ALL SELECT siren FROM firms
                UNION ALL SELECT left(imei, 14) FROM phones UNION ALL SELECT number FROM accounts
                UNION ALL SELECT substr(vat, 3, 10) FROM accounts UNION ALL SELECT substr(amka, 2) FROM members";
    let mut session = site.assert_none_in_copy(&updates, real);
    for claim in read("tests/everything/claims.sql").split_terminator(";\n") {
        assert_eq!(session.run(claim), "t", "{claim}");
    }
}

#[test]
fn a_success_says_what_it_has_learned_and_a_terminal_shows_progress() {
    let site = Site::with(&format!(
        "{WALLET} CREATE TABLE refs AS SELECT luhn_generate('77', 11, id) AS n FROM wallet"
    ));
    let updates = format!(
        "{UPDATE_WALLET} SELECT keep('refs.n'), pg_sleep(0.5); \\timing on\n\\set ECHO all\n\\o out\n\\echo -n x"
    );
    site.copy_by(&format!("{COMMAND} 2>said"), &updates);
    let report = "Step 6 of 6: searching the copy for the real numbers
Learned from refs.n, which looks like plain Luhn numbers.
Learned from wallet.pan, which looks like card.
Kept: refs.n.
Wrote test.dump.
";
    assert!(
        site.file("said").ends_with(report) && !site.file("said").contains('\x1b'),
        "{}",
        site.file("said")
    );

    site.copy_by(
        &format!("TERM=xterm SHELL=/bin/sh script -qec '{COMMAND}' /dev/null >said"),
        &updates,
    );
    let said = site.file("said");
    assert!(
        said.split("Step ").any(|step| step.starts_with('3') && step.contains(" 00:00:0")),
        "{said}"
    );
}
