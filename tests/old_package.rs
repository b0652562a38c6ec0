//! This release's package over a real earlier one. tests/shell/upgrade builds both.

use std::process::Command;

use crate::backup::{assert_whole, pg_upgrade, populate};
use crate::interface::assert_matches_snapshot;
use crate::server::{Server, Session, env_path, succeed};
use crate::update::DEFINITIONS;

/// Valid numbers, each with its scheme and the last release that refused it.
const CORRECTIONS: [(&str, (&str, &str)); 2] =
    [("0.1.0", ("191500722390", "se_personnummer")), ("0.2.0", ("35600000000527", "fr_siret"))];

/// Results on seeded text under 0.1.0's schemes, but for the inputs whose results are corrected.
const RESULTS: &str = r"
    SELECT setseed(0.5);
    SELECT md5(string_agg(concat(luhn_normalize(n), luhn_valid(n), luhn_valid(n, scheme),
                                 CASE WHEN n !~ '\+' THEN report - 'position' - 'message' - 'hint' END), '' ORDER BY scheme, i)),
           count(*) FILTER (WHERE luhn_valid(n, scheme)) > 50000
    FROM (SELECT scheme, i, overlay(luhn_fake(scheme, i) PLACING substr('0123456789 -.+x--..', 1 + (random() * 25)::int, (random() * 2)::int)
                                    FROM 1 + (random() * 14)::int FOR (random() * 2)::int) AS n
          FROM unnest('{card,imei,se_personnummer,gr_amka,il_id,fr_siren,fr_siret,us_npi}'::text[]) AS scheme,
               generate_series(1, 50000) AS i OFFSET 0) AS sample, luhn_explain(n, scheme) AS report
    WHERE NOT (scheme = 'se_personnummer' AND regexp_replace(n, '\D', '', 'g') ~ '[6-9].....$') AND n !~ '\.\.'";

/// The same for what 0.2.0 added: more schemes, number columns and the fixed rule for cards.
const RESULTS_OF_0_2_0: &str = r"
    SELECT md5(string_agg(concat(luhn_valid(n, scheme), luhn_explain(n, scheme) - 'hint', luhn_valid(i, scheme)), '' ORDER BY scheme, i))
    FROM (SELECT scheme, i, overlay(luhn_fake(scheme, i) PLACING substr('0123456789 -.+x-- F', 1 + (random() * 25)::int, (random() * 2)::int)
                                    FROM 1 + (random() * 14)::int FOR (random() * 2)::int) AS n
          FROM unnest('{se_personnummer,isin,ca_sin,za_id,se_orgnr,it_iva,iccid}'::text[]) AS scheme,
               generate_series(1, 50000) AS i OFFSET 0) AS sample;
    SELECT md5(luhn_mask_cards(body, 6, 2)), (SELECT count(*) > 1000 FROM luhn_find_cards(body)) FROM (
        SELECT string_agg((ARRAY['4242', '4242', '4242', '4242', '42424242', '2027', 'DE00', '3782 822463 10005', 'x', '%20'])[1 + floor(random() * 10)]
                          || (ARRAY[' ', ' ', ' ', ' ', ' ', '', '-', '.', E'\t', chr(160)])[1 + floor(random() * 10)], '') AS body
        FROM generate_series(1, 500000)) AS sample";

/// Under 0.2.0, the last statement stores a CHECK that passes a bare integer for the `numeric`.
const NUMBER_COLUMNS: [&str; 2] = [
    "CREATE TABLE numbers (n bigint, ok boolean GENERATED ALWAYS AS (luhn_valid(n, 'il_id')) STORED) PARTITION BY LIST (luhn_valid(n, 'il_id'));
     CREATE TABLE good PARTITION OF numbers FOR VALUES IN (true); CREATE INDEX valid ON good (n) WHERE luhn_valid(n, 'il_id');
     INSERT INTO numbers SELECT luhn_append(generate_series(1, 1000))",
    "ALTER TABLE numbers DETACH PARTITION good CONCURRENTLY",
];

fn assert_number_columns_work(session: &mut Session) {
    let count = "SELECT count(*) FROM good WHERE luhn_valid(n, 'il_id') AND ok";
    assert!(session.run(&format!("SET enable_seqscan = off; EXPLAIN {count}")).contains(" valid "));
    assert_eq!(
        session.run(&format!("BEGIN; INSERT INTO good VALUES (18); {count}; ROLLBACK")),
        "1001"
    );
    assert_eq!(session.outcome("INSERT INTO good VALUES (19)"), "ERROR 23514");
}

/// Has dpkg install a package into the server's own copy of PostgreSQL.
pub fn install(package: &str) {
    let mut dpkg = Command::new("dpkg");
    dpkg.args([
        "--force-depends",
        "--force-not-root",
        "--force-bad-path",
        "--log=/dev/null",
        "--root",
    ]);
    succeed(dpkg.arg(env_path("LUHN_ROOT")).arg("--install").arg(env_path(package)));
}

#[test]
#[ignore = "needs an earlier package: make test-upgrade"]
fn the_new_package_goes_over_the_old_one_under_a_running_database() {
    install("LUHN_OLD_DEB");
    let version = std::env::var("LUHN_OLD_VERSION").unwrap();
    let server = Server::start();
    let contents = populate(&server, &version);
    let mut old = server.connect("d");
    let corrections: Vec<_> = CORRECTIONS
        .into_iter()
        .filter_map(|(last_wrong, case)| (version.as_str() <= last_wrong).then_some(case))
        .collect();
    for (number, scheme) in &corrections {
        old.run(&format!(
            "CREATE TABLE {scheme} AS SELECT '{number}' AS n;
             CREATE INDEX ON {scheme} (n) WHERE luhn_valid(n, '{scheme}')"
        ));
    }
    let has_number_columns = version != "0.1.0" && server.major() >= 14;
    let mut sample = RESULTS.to_owned();
    if has_number_columns {
        NUMBER_COLUMNS.iter().for_each(|statement| drop(old.run(statement)));
        sample += &format!("; {RESULTS_OF_0_2_0}");
    }
    let assert_all_whole = |session: &mut Session| {
        assert_whole(session, &contents);
        if has_number_columns {
            assert_number_columns_work(session);
        }
    };
    let (results, definitions) = (old.run(&sample), old.run(DEFINITIONS));
    assert!(results.ends_with("|t") && !results.contains("|f"));

    install("LUHN_NEW_DEB");
    for (number, scheme) in &corrections {
        assert_eq!(old.run(&format!("SELECT luhn_valid('{number}', '{scheme}')")), "f");
    }
    assert_all_whole(&mut old);
    drop(old);

    let mut new = server.connect("d");
    assert_eq!(new.run(&sample), results);
    // The step that CHANGELOG.md asks for is needed, and is enough.
    for (_, scheme) in &corrections {
        let corrected = format!(
            "SET enable_seqscan = off; SELECT count(*) FROM {scheme} WHERE luhn_valid(n, '{scheme}')"
        );
        assert_eq!(new.run(&corrected), "0");
        new.run(&format!("REINDEX TABLE {scheme}"));
        assert_eq!(new.run(&corrected), "1");
    }
    assert_all_whole(&mut new);

    let mut again = server.database("again", "UTF8");
    again.run(&format!("DROP EXTENSION luhn; CREATE EXTENSION luhn VERSION '{version}'"));
    assert_eq!(again.run(DEFINITIONS), definitions);

    new.run("ALTER EXTENSION luhn UPDATE");
    assert_all_whole(&mut new);
    assert_matches_snapshot(&mut new);
    assert_all_whole(&mut server.restored_copy("d"));
    new.run("DROP DATABASE restored WITH (FORCE)");
    drop((new, again));

    let upgraded = pg_upgrade(&server);
    assert_all_whole(&mut upgraded.connect("d"));
    // This one went through pg_upgrade still at the old version.
    upgraded.connect("again").run("ALTER EXTENSION luhn UPDATE");
    for database in ["d", "again"] {
        assert_matches_snapshot(&mut upgraded.connect(database));
    }
}
