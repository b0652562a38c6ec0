//! The manual's clean-up on a hypertable with a compressed chunk.

use crate::clean_up::{holders, last_steps};
use crate::docs::{self, TIMESCALEDB};
use crate::server::{Server, env_path};

const CONTENTS: &str = "
    SELECT count(*), md5(string_agg(replace(replace(readings::text, '5555 5555 5555', 'XXXX XXXX XXXX'),
                                            '4111 1111 1111', 'XXXX XXXX XXXX'), '' ORDER BY at)) FROM readings;
    SELECT is_compressed FROM timescaledb_information.chunks ORDER BY range_start";

#[test]
#[ignore = "needs TimescaleDB: make test-timescaledb"]
fn timescaledb_is_left_with_no_card_and_no_other_change() {
    let settings = [
        "shared_preload_libraries = timescaledb",
        "timescaledb.telemetry_level = off",
        "autovacuum = off",
    ];
    let server = Server::start_with(env_path("LUHN_BINDIR"), &settings);
    let mut session = server.database("d", "UTF8");
    let recipe = docs::recipe(TIMESCALEDB);
    recipe.load_fixture(&server, "d");
    let before = session.run(CONTENTS);
    let found = "SELECT sum(rows_with_cards) FROM luhn_audit('readings')";
    assert_eq!(session.run(found), "160121");

    // What the page warns of.
    let statement = session.run("SELECT luhn_scrub_sql('readings', 'note')");
    assert!(statement.starts_with("UPDATE ONLY") && statement.contains("chunks"), "{statement}");
    let statement = session.run(
        "SELECT luhn_scrub_sql(relation, attribute) FROM luhn_audit('readings') LIMIT 1 OFFSET 1",
    );
    assert!(session.error(&statement).contains("max_tuples_decompressed_per_dml_transaction"));

    recipe.check_examples(&server, "d", "");
    let output = server.psql("d", last_steps("readings").as_bytes());
    assert!(!output.contains("ERROR") && !output.contains("| t\n"), "{output}");
    let others = "SELECT count(*) FROM luhn_audit() WHERE relation::text !~ 'compress_hyper_'";
    assert_eq!(session.run(others), "0");
    assert_eq!(holders(&server, "d"), "");
    assert_eq!(
        session.run("SELECT count(*) FROM readings WHERE readings::text ~ '5555 5555|4111 1111'"),
        "0"
    );
    assert_eq!(session.run(CONTENTS), before);
}
