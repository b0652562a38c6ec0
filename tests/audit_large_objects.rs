//! `luhn_audit` reads large objects.

use crate::audit::{AUDIT, CARD};
use crate::limits::status;
use crate::server::Server;

#[test]
fn one_row_counts_those_with_a_card_or_says_that_some_are_unreadable() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run("CREATE ROLE app; SELECT lo_create(0), lo_from_bytea(0, 'no card') FROM generate_series(1, 1200)");
    assert_eq!(session.run(AUDIT), "");
    session.run(&format!(
        r"SELECT lo_from_bytea(7, 'paid {CARD} and {CARD}'), lo_from_bytea(4294967295, '\377\000{CARD}'); CREATE TABLE t ()"
    ));
    for audit in [AUDIT, "BEGIN READ ONLY; SELECT * FROM luhn_audit('pg_largeobject'); COMMIT"] {
        assert_eq!(session.run(audit), "pg_largeobject|data|2402|2|NULL");
    }
    assert_eq!(session.run("SELECT * FROM luhn_audit('t')"), "");
    let advice = session.run("SELECT luhn_scrub_sql(relation, attribute) FROM luhn_audit()");
    assert!(advice.starts_with("-- "), "{advice}");

    session.run("SELECT lo_unlink(oid) FROM pg_largeobject_metadata WHERE oid > 7; SET ROLE app; SELECT lo_create(0)");
    assert_eq!(session.run(AUDIT), "pg_largeobject|NULL|NULL|NULL|no privilege");
    session.run("RESET ROLE; GRANT SELECT ON LARGE OBJECT 7 TO app; SET ROLE app");
    assert_eq!(session.run(AUDIT), "pg_largeobject|data|2|1|NULL");
}

#[test]
fn a_cut_neither_hides_a_card_nor_makes_one() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    // Each text is put across the end of a page, of the first two pieces, and of the margins beside those.
    let place = |text: &str| {
        format!(
            "BEGIN; SELECT FROM (SELECT lo_put(lo_create(0), cut - back, convert_to('{text}', 'UTF8'))
             FROM unnest('{{2048, 64512, 65536, 66560, 130048, 131072, 132096}}'::integer[]) AS cut, generate_series(0, 40) AS back OFFSET 0) AS t;
             SELECT rows_with_cards FROM luhn_audit(); ROLLBACK"
        )
    };
    for card in [CARD, "4242 4242 4242 4242", "４２４２ ４２４２ ４２４２ ４２４２"]
    {
        assert_eq!(session.run(&place(card)).trim(), "287", "{card}");
    }
    assert_eq!(session.run(&place(&format!("7777777{CARD}7777777"))).trim(), "");
}

#[test]
fn a_huge_object_needs_little_memory_and_can_be_cancelled() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let peak = format!("SELECT {}", status("VmHWM"));
    session.run(&format!("SELECT lo_put(lo_create(7), 1200000000, '{CARD}')"));
    let before: u64 = session.run(&peak).parse().unwrap();
    assert_eq!(session.run(AUDIT), "pg_largeobject|data|1|1|NULL");
    assert!(session.run(&peak).parse::<u64>().unwrap() < before + 30_000);
    session
        .run("SELECT lo_put(lo_create(8), 4000000000000, 'end'); SET statement_timeout = '200ms'");
    assert_eq!(session.outcome(AUDIT), "ERROR 57014");
}
