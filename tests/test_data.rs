//! The recipes of docs/test-data.md, and what they do when they cannot succeed.

use std::env;
use std::process::Output;

use crate::docs;
use crate::server::{Server, Session};

const FILL: &str = "Fill a large table";
const REPLACE: &str = "Replace the real numbers in a copy";

fn shell(server: &Server, database: &str, commands: &str) -> Output {
    let path = format!("{}:{}", server.bindir.display(), env::var("PATH").unwrap());
    let mut shell = server.command("/bin/sh");
    shell.env("PATH", path).env("PGDATABASE", database).args(["-c", commands]).output().unwrap()
}

/// Runs the page from top to bottom, on a fifth of its rows. `make bench-recipes` runs it on more.
fn run_page(server: &Server, database: &str) -> Session {
    let session = server.database(database, "UTF8");
    for section in docs::sections("docs/test-data.md") {
        let section = section.replacing("100000", "20000");
        section.load_fixture(server, database);
        section.check_examples(server, database, "");
        assert!(shell(server, database, &section.commands).status.success());
        assert!(section.check_claims(server, database) > 0);
    }
    session
}

#[test]
fn the_page_does_what_it_claims_and_only_the_replacements_differ_between_runs() {
    let server = Server::start();
    let [mut first, mut second] = ["a", "b"].map(|database| run_page(&server, database));
    let repeatable =
        "cards many_cards batched_cards issued_cards phones personal_numbers test_inputs";
    for table in repeatable.split(' ').chain(["accounts", "patients"]) {
        let digest = format!("SELECT sum(hashtext(t::text)) FROM {table} AS t");
        assert_eq!(
            first.run(&digest) == second.run(&digest),
            repeatable.contains(table),
            "{table}"
        );
    }
}

#[test]
fn a_fill_that_fails_on_either_side_says_so_and_leaves_nothing() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    for (old, new, cause) in [
        ("'4', 16", "'4', 6", "capacity of 10000"),
        ("CHECK (", "CHECK (number !~ '00000' AND ", "violates check constraint"),
        ("-c \"$SOURCE\"", "-c \"$SOURCE\" | head -n 10000; exit 1", "exit code 1"),
    ] {
        let output = shell(&server, "d", &docs::recipe(FILL).commands.replace(old, new));
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && said.contains(cause), "{said}");
        assert_eq!(session.run("SELECT to_regclass('many_cards')"), "NULL");
    }
}

#[test]
fn a_prefix_or_a_date_that_runs_out_of_numbers_is_an_error() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let cards = docs::recipe("Cards and IMEIs from a table of prefixes").script();
    let crowded = cards.replace("'41111122', 16", "'41111122222', 16");
    assert!(session.error(&crowded).contains("capacity of 10000"));

    let personal = docs::recipe("Personal numbers that agree with birth dates").script();
    let people = |count| {
        format!(
            "CREATE TABLE people AS SELECT id, date '1985-03-12' AS born FROM generate_series(1, {count}) AS id; {personal}"
        )
    };
    let error = session.error(&people(1000));
    assert!(error.ends_with("1985-03-12 has run out of numbers after 999 people"), "{error}");
    session.run(&people(999));
}

#[test]
fn a_replacement_that_cannot_be_whole_changes_nothing() {
    let server = Server::start();
    let recipe = docs::recipe(REPLACE).replacing("100000", "100");
    let dense = "INSERT INTO accounts (number) SELECT luhn_generate('400000', 12, generate_series(1, 50001))";
    let keeper = "CREATE FUNCTION keep() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
                  ALTER TABLE payments DROP CONSTRAINT payments_card_fkey;
                  CREATE TRIGGER keep BEFORE UPDATE ON payments FOR EACH ROW EXECUTE FUNCTION keep()";
    let policy = "CREATE ROLE owner; GRANT CREATE ON SCHEMA public TO owner;
                  ALTER TABLE accounts OWNER TO owner; ALTER TABLE payments OWNER TO owner;
                  ALTER TABLE payments ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY; SET ROLE owner";
    for (database, obstacle, cause) in [
        ("dense", dense, "the prefix 400000 has too few unused numbers of 12 digits"),
        ("keeper", keeper, "the UPDATE left a real number"),
        ("policy", policy, "row-level security"),
    ] {
        let mut session = server.database(database, "UTF8");
        recipe.load_fixture(&server, database);
        session.run(obstacle);
        let digest = "SELECT sum(hashtext(accounts::text)) FROM accounts";
        let before = session.run(digest);
        let error = session.error(&recipe.script());
        assert!(error.contains(cause), "{error}");
        assert_eq!(session.run(digest), before);
    }
}

#[test]
fn the_personal_numbers_of_other_schemes_are_replaced_as_the_page_says() {
    let server = Server::start();
    for scheme in ["gr_amka", "za_id", "il_id"] {
        let mut session = server.database(scheme, "UTF8");
        session.run(&format!(
            "CREATE TABLE patients (number text PRIMARY KEY); CREATE TABLE visits (patient text REFERENCES patients);
             INSERT INTO patients SELECT luhn_fake('{scheme}', generate_series(1, 1000)); INSERT INTO visits TABLE patients"
        ));
        let script = docs::recipe(REPLACE).script();
        let block = &script[script.rfind("DO $$").unwrap()..];
        session.run(&block.replace("se_personnummer", scheme).replace("right(new, digits)", "new"));
        let fresh = format!(
            "SELECT count(DISTINCT patient) FROM visits WHERE patient = luhn_canonical(patient, '{scheme}')
             AND patient NOT IN (SELECT luhn_fake('{scheme}', generate_series(1, 1000)))"
        );
        assert_eq!(session.run(&fresh), "1000");
    }
}
