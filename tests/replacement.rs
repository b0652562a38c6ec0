//! The extension `luhn_replace` by itself. The core's tests have the drawing and the choice of numbers.

use luhn_core::scheme::Schemes;

use crate::server::{Server, Session, read};

fn with_function(server: &Server) -> Session {
    let mut session = server.database("d", "UTF8");
    session.run("CREATE EXTENSION luhn_replace");
    session
}

#[test]
fn a_call_that_would_keep_or_lose_the_number_is_an_error() {
    let server = Server::start();
    let mut session = with_function(&server);
    let (too_much, no_scheme) = ("keep_first must be 0 or more", "name a scheme of digits");
    for (arguments, cause) in [
        ("'4242424242424242', 'card', 15", too_much),
        ("'4242424242424242', 'card', -1", too_much),
        ("'4242424242424242', 'card', NULL", too_much),
        ("'4242424242424242', NULL, 6", no_scheme),
        ("'4242424242424242', 'cards', 6", "unknown Luhn scheme"),
        ("'890102-9903', 'se_personnummer', 11", too_much),
        ("'US0378331005', 'isin', 2", no_scheme),
    ] {
        for function in ["replacement", "replacement_in"] {
            let error = session.error(&format!("SELECT {function}({arguments})"));
            assert!(error.starts_with(&format!("22023 ERROR: {cause}")), "{arguments}: {error}");
        }
    }
    assert_eq!(session.run("SELECT count(*) FROM luhn_take_pairs()"), "0");
}

#[test]
fn a_long_call_can_be_cancelled_and_keeps_what_was_drawn() {
    let server = Server::start();
    let mut session = with_function(&server);
    let card = "SELECT replacement('4242424242424242', 'card', 6)";
    let first = session.run(card);
    session.run(
        "CREATE TABLE t AS SELECT repeat('4242 ', 4000000) AS body; SET statement_timeout = 100",
    );
    assert_eq!(session.outcome("SELECT replacement_in(body, 'card', 6) FROM t"), "ERROR 57014");
    assert_eq!(session.run(&format!("RESET statement_timeout; {card}")), first);
}

#[test]
fn a_table_saved_with_1_0_0_gives_the_same_replacements() {
    let server = Server::start();
    let mut session = with_function(&server);
    session.run("CREATE SCHEMA old; SET search_path = old, public");
    session.run(&read("tests/released/replace-1.0.0.sql"));
    let schemes: Vec<_> =
        Schemes::ALL.iter().filter(|it| !it.is_plain()).map(|it| it.name).collect();
    let schemes = schemes.join(" ");
    session.run(&format!(
        "CREATE TABLE public.first_run AS SELECT scheme, number, kept, replacement(number, scheme, kept)
         FROM unnest(string_to_array('{schemes}', ' ')) AS scheme, generate_series(1, 60) AS n, luhn_fake(scheme, n) AS fake,
              LATERAL (VALUES (n % 3 * 3)) AS k (kept),
              unnest(ARRAY[fake, ' ' || fake, right(fake, 10), overlay(right(fake, 10) PLACING '+' FROM 7 FOR 0),
                           overlay(fake PLACING '+' FROM 9 FOR 0), left(fake, -1) || 'x', '', NULL]) AS number;
         SELECT luhn_restore_pair(real_number, new_number) FROM old.replacements; DROP SCHEMA old CASCADE"
    ));
    let same = "SELECT count(*), bool_and(replacement IS NOT DISTINCT FROM replacement(number, scheme, kept)) FROM first_run";
    assert_eq!(session.run(same), format!("{}|t", 480 * schemes.split(' ').count()));
}

#[test]
fn each_case_gives_its_value() {
    with_function(&Server::start()).check_cases("replace.tsv");
}
