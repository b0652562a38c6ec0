//! The constraints of the manual, on what their examples do not show.

use crate::docs;
use crate::server::{Server, read};

const BAD_ROWS: &str = "Add a constraint to a table that has bad rows";
const NUMBER_COLUMN: &str = "Add it to a number column";

#[test]
fn a_misspelled_scheme_shows_at_once_and_adds_no_constraint() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let recipe = docs::recipe(BAD_ROWS).replacing("scheme card", "scheme cards");
    recipe.load_fixture(&server, "d");
    let output = server.psql("d", recipe.script().as_bytes());
    assert!(output.starts_with("ERROR:  unknown Luhn scheme"), "{output}");
    assert_eq!(
        session.run("SELECT count(*) FROM pg_constraint WHERE conname = 'canonical_card'"),
        "0"
    );
}

/// The person overlooks a row at first, and then goes on as the page says.
#[test]
fn every_row_can_be_updated_after_each_statement_even_if_a_bad_one_is_left() {
    let server = Server::start();
    for (heading, table) in [(BAD_ROWS, "customers"), (NUMBER_COLUMN, "charges")] {
        server.database(table, "UTF8");
        let recipe = docs::recipe(heading);
        recipe.load_fixture(&server, table);
        let script = recipe.script();
        let last_steps =
            &script[script.find(&format!("UPDATE {table} SET card = NULL")).unwrap()..];
        let script = script.replace("(2, 3", "(2") + last_steps;
        let touch = format!("UPDATE {table} SET id = id;\n");
        let script = script
            .replace(";\n", &format!(";\n{touch}"))
            .replace("\\gexec\n", &format!("\\gexec\n{touch}"));
        let output = server.psql(table, script.as_bytes());
        assert_eq!(output.matches("ERROR").count(), 1, "{output}");
        assert!(output.contains("does not exist"), "{output}");
        assert_eq!(recipe.check_claims(&server, table), 2);
    }
}

#[test]
fn a_number_that_arrives_just_before_the_constraint_is_corrected() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let late = "SELECT $$INSERT INTO customers VALUES (0, '5555 5555 5555 4444')$$, format('ALTER";
    let recipe = docs::recipe(BAD_ROWS).replacing("SELECT format('ALTER", late);
    recipe.load_fixture(&server, "d");
    recipe.check_examples(&server, "d", "");
    assert_eq!(session.run("SELECT card FROM customers WHERE id = 0"), "5555555555554444");
}

#[test]
fn the_rows_that_refer_to_a_number_are_respelled_with_it() {
    let server = Server::start();
    for action in ["NO ACTION", "CASCADE", "SET NULL"] {
        let mut session = server.database(action, "UTF8");
        let recipe = docs::recipe(BAD_ROWS).replacing("-- , referring", ", referring");
        recipe.load_fixture(&server, action);
        session.run(&format!(
            "ALTER TABLE customers ADD UNIQUE (card); CREATE TABLE orders (card text REFERENCES customers (card) ON UPDATE {action});
             INSERT INTO orders SELECT card FROM customers WHERE id = 1"
        ));
        recipe.check_examples(&server, action, "");
        assert_eq!(session.run("TABLE orders"), "4242424242424242", "{action}");
    }
}

#[test]
fn a_century_comes_from_the_rows_date_or_is_left_to_a_person() {
    let server = Server::start();
    for (column, stored) in [
        ("typed", "192103041238 202103041238 210304-1238 198901029903"),
        ("NULL", "210304-1238 210304-1238 210304-1238 198901029903"),
    ] {
        let mut session = server.database(column, "UTF8");
        session.run(
            "CREATE TABLE customers (id integer, card text, typed timestamptz);
             INSERT INTO customers VALUES (11, '210304-1238', '2015-06-01'), (12, '210304-1238', '2022-06-01'),
                 (13, '210304-1238', NULL), (14, '890102-9903', NULL)",
        );
        let recipe = docs::recipe(BAD_ROWS).replacing("scheme card", "scheme se_personnummer");
        let script = recipe.replacing("typed_on NULL", &format!("typed_on {column}")).script();
        let output = server.psql(column, script.as_bytes());
        assert!(output.contains("13 | 210304-1238 | century"), "{output}");
        assert_eq!(session.run("SELECT string_agg(card, ' ' ORDER BY id) FROM customers"), stored);
    }
}

#[test]
fn the_table_with_one_stored_form_takes_no_number_twice_under_any_scheme() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let script = docs::recipe("One stored form").script();
    let tables = &script[..script.find("INSERT").unwrap()];
    for scheme in luhn_core::scheme::ALL {
        session.run(&tables.replace("'isin'", &format!("'{}'", scheme.name)));
        let mut insert =
            |typed: &str| session.outcome(&format!("INSERT INTO funds VALUES ({typed})"));
        assert_eq!([insert("NULL"), insert(&format!("'{}'", scheme.example))], ["", ""]);
        assert_eq!(insert(&format!("' {}'", scheme.example)), "ERROR 23505", "{}", scheme.name);
        assert_eq!(insert("'x'"), "ERROR 23514");
        if scheme.name == "se_personnummer" {
            assert_eq!(insert("'890102-9903'"), "ERROR 23514");
        }
        session.run("DROP TABLE cards, funds");
    }
}

/// Digits of every length, and each month and day of a leap year and another, with a right and a wrong last digit.
const CANDIDATES: &str = "
    SELECT setseed(0.5);
    CREATE TABLE candidates AS SELECT payload || (luhn_check_digit(right(payload, width)) + wrong) % 10 AS number
    FROM (SELECT string_agg(floor(random() * 10)::text, ''), 99
          FROM generate_series(1, 20) AS length, generate_series(1, 30) AS sample, generate_series(1, length) GROUP BY length, sample
          UNION SELECT repeat('0', generate_series(1, 20)), 99
          UNION SELECT dated.* FROM generate_series(0, 13) AS m, generate_series(0, 92) AS d, unnest('{00,85}'::text[]) AS year,
              to_char(m, 'FM00') AS month, to_char(d, 'FM00') AS day,
              LATERAL (VALUES (day || month || year || '1234', 99), (year || month || day || '123', 9),
                              ((17 + (m + d) % 5) || year || month || day || to_char(d % 3, 'FM000'), 9)) AS dated
    ) AS payloads (payload, width), generate_series(0, 1) AS wrong";

#[test]
fn without_the_extension_the_checks_differ_from_the_schemes_only_past_a_months_end() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let mut managed = server.ordinary_user();
    managed.run(&read("sql/luhn_portable.sql"));
    let recipe = docs::recipe("Without the extension").replacing("100000:", "5000:");
    managed.run(&recipe.script());
    assert_eq!(managed.run("SELECT count(DISTINCT card) FROM customers"), "5000");
    managed.run(
        "CREATE FUNCTION accepts(name text, number text) RETURNS boolean LANGUAGE plpgsql AS $$ BEGIN
             EXECUTE format('INSERT INTO customers (%I) VALUES ($1)', name) USING number;
             RETURN true;
         EXCEPTION WHEN check_violation THEN RETURN false;
         END $$",
    );
    session.run(CANDIDATES);
    let candidates = session.run("SELECT array_agg(number) FROM candidates");

    let past_the_end = "(0229|0230|0231|0431|0631|0931|1131)";
    for (column, scheme, differences) in [
        ("card", "card", "^$".to_owned()),
        ("imei", "imei", "^$".to_owned()),
        ("israeli", "il_id", "^$".to_owned()),
        ("swedish", "se_personnummer", format!("{past_the_end}....$")),
        ("greek", "gr_amka", "^(2902|3002|3102|3104|3106|3109|3111)".to_owned()),
    ] {
        let accepted = managed.run(&format!(
            "SELECT array_agg(n) FROM unnest('{candidates}'::text[]) AS n WHERE accepts('{column}', n)"
        ));
        let comparison = format!(
            "SELECT count(*) FILTER (WHERE valid) > 20, count(*) FILTER (WHERE valid AND NOT accepted),
                    count(*) FILTER (WHERE accepted AND NOT valid AND number !~ '{differences}')
             FROM candidates, luhn_valid(number, '{scheme}') AS valid,
                  LATERAL (SELECT number = ANY ('{accepted}') AS accepted) AS t"
        );
        assert_eq!(session.run(&comparison), "t|0|0", "{column}");
    }
}
