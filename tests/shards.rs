//! The manual's recipes for shards, and where their work runs.

use crate::audit::direct;
use crate::clean_up::{holders, last_steps};
use crate::docs::{self, CITUS, CITUS_CLEAN_UP, POSTGRES_FDW};
use crate::server::{Server, env_path};

/// Runs a recipe on the first of three servers, with the others as `:shard1` and `:shard2`.
fn cluster(heading: &str, settings: &[&str], on_each: &str) -> [Server; 3] {
    let servers = [(); 3].map(|()| Server::start_with(env_path("LUHN_BINDIR"), settings));
    for server in &servers {
        server.connect("postgres").run(on_each);
    }
    let [here, shard1, shard2] = servers.each_ref().map(|server| server.directory.display());
    let hosts = format!("\\set coordinator {here}\n\\set shard1 {shard1}\n\\set shard2 {shard2}\n");
    docs::recipe(heading).check(&servers[0], "postgres", &hosts);
    servers
}

#[test]
fn postgres_fdw_runs_luhn_valid_on_the_shards() {
    let [coordinator, shards @ ..] = &cluster(POSTGRES_FDW, &[], "CREATE EXTENSION luhn");
    let mut session = coordinator.connect("postgres");
    let query = "SELECT count(*) FROM cards WHERE luhn_valid(number)";
    let plan = session.run(&format!("EXPLAIN VERBOSE {query}"));
    let uses: Vec<_> = plan.lines().filter(|line| line.contains("luhn_valid")).collect();
    assert!(uses.len() == 2 && uses.iter().all(|line| line.contains("Remote SQL")), "{plan}");
    assert_eq!(session.run(query), "10000");
    assert_eq!(session.outcome("INSERT INTO cards VALUES ('27')"), "ERROR 23514");
    for (shard, table) in shards.iter().zip(["cards1", "cards2"]) {
        let share = format!("SELECT count(*) > 4000 FROM {table}");
        assert_eq!(shard.connect("postgres").run(&share), "t");
    }
}

#[test]
fn postgres_fdw_judges_a_number_column_here_and_can_group_by_it() {
    let [coordinator, shard, _] = &cluster(POSTGRES_FDW, &[], "CREATE EXTENSION luhn");
    shard
        .connect("postgres")
        .run("CREATE TABLE npis AS SELECT unnest('{1234567893,1234567893,12}'::bigint[]) AS n");
    let mut session = coordinator.connect("postgres");
    session.run("CREATE FOREIGN TABLE npis (n bigint) SERVER shard1");
    let grouped = "SELECT n::numeric, luhn_valid(n::numeric, 'us_npi'), count(*) FROM npis GROUP BY 1 ORDER BY 1";
    assert_eq!(session.run(grouped), "12|f|1\n1234567893|t|2");
    let plan = session.run("EXPLAIN VERBOSE SELECT FROM npis WHERE luhn_valid(n, 'us_npi')");
    assert!(plan.contains("Filter: luhn_valid"), "{plan}");
}

fn citus_cluster() -> [Server; 3] {
    let settings =
        ["shared_preload_libraries = citus", "max_prepared_transactions = 20", "autovacuum = off"];
    cluster(CITUS, &settings, "CREATE EXTENSION citus; CREATE EXTENSION luhn")
}

#[test]
#[ignore = "needs Citus: make test-citus"]
fn citus_runs_the_insert_and_the_check_on_the_workers() {
    let [coordinator, workers @ ..] = &citus_cluster();
    let mut session = coordinator.connect("postgres");
    let plan = session
        .run("EXPLAIN VERBOSE INSERT INTO cards SELECT n, luhn_generate('5', 16, n) FROM ids");
    let on_worker = |line: &str| line.contains("Query: INSERT") && line.contains("luhn_generate");
    assert!(plan.lines().any(on_worker) && !plan.contains("pull to coordinator"), "{plan}");
    let plan = session
        .run("EXPLAIN VERBOSE SELECT count(*) FROM cards WHERE luhn_scrub(number) <> number");
    assert!(
        plan.lines().any(|line| line.contains("Query: SELECT") && line.contains("luhn_scrub")),
        "{plan}"
    );
    let refusal = session.0.simple_query("INSERT INTO cards VALUES (0, '27')").unwrap_err();
    let refusal = refusal.as_db_error().unwrap();
    assert_eq!(refusal.code().code(), "23514");
    let context = refusal.where_().unwrap();
    assert!(
        workers.iter().any(|worker| context.contains(worker.directory.to_str().unwrap())),
        "{context}"
    );
}

#[test]
#[ignore = "needs Citus: make test-citus"]
fn citus_is_left_with_no_card_on_any_node_and_no_other_change() {
    let nodes = citus_cluster();
    let coordinator = &nodes[0];
    let mut session = coordinator.connect("postgres");
    session.run("DROP TABLE cards");
    let recipe = docs::recipe(CITUS_CLEAN_UP);
    recipe.load_fixture(coordinator, "postgres");
    assert_eq!(session.run("SELECT * FROM luhn_audit('notes')"), "notes|details|1000|500|NULL");
    nodes.iter().for_each(|node| assert_ne!(holders(node, "postgres"), ""));
    let statement = session.run("SELECT luhn_scrub_sql('notes', 'details')");
    assert!(session.error(&statement).contains("STABLE"));

    recipe.check_examples(coordinator, "postgres", "");
    for node in &nodes {
        let output = node.psql("postgres", last_steps("notes").as_bytes());
        assert!(!output.contains("ERROR") && !output.contains("notes"), "{output}");
    }
    for node in &nodes {
        assert_eq!(holders(node, "postgres"), "");
        // Each node reads its own copy of a reference table.
        assert_eq!(
            node.connect("postgres")
                .run("SELECT details::text, count(*), sum(id) FROM notes GROUP BY 1 ORDER BY 3"),
            "[ ]|500|250000\n{\"b\":  \"XXXX XXXX XXXX 4444\", \"a\": 1.10}|500|250500"
        );
    }
}

#[test]
#[ignore = "needs Citus: make test-citus"]
fn citus_tables_of_other_kinds_are_cleaned_as_the_manual_says_or_named() {
    let [coordinator, _workers @ ..] = &citus_cluster();
    let mut session = coordinator.connect("postgres");
    session.run(
        "CREATE TABLE notes (id bigint, details text[]); SELECT create_distributed_table('notes', 'id', shard_count => 3);
         INSERT INTO notes SELECT n, ARRAY[number] FROM cards",
    );
    docs::recipe(CITUS_CLEAN_UP).check_examples(coordinator, "postgres", "");
    assert_eq!(
        session.run("SELECT count(*) FROM notes WHERE details[1] ~ '^X{12}[0-9]{4}$'"),
        "10000"
    );

    session.run("CREATE EXTENSION IF NOT EXISTS citus_columnar");
    session.run("CREATE TABLE events USING columnar AS SELECT number FROM cards");
    let statement = session.run("SELECT luhn_scrub_sql('events', 'number')");
    assert_eq!(session.outcome(&statement), "ERROR 0A000");
    let change = |method| format!("SELECT alter_table_set_access_method('events', '{method}')");
    [change("heap"), statement, change("columnar")].iter().for_each(|step| drop(session.run(step)));
    assert_eq!(
        session.run("SELECT count(*) FROM events WHERE NOT luhn_audit_value(number)"),
        "10000"
    );

    // Without the planner, the rows on the workers are out of sight.
    direct("cards").replace("((1))", "(n)").split(";\n").for_each(|step| drop(session.run(step)));
    let audit = "SELECT attribute, skipped IS NOT NULL FROM luhn_audit('cards')";
    assert_eq!(coordinator.connect("postgres").run(audit), "NULL|t");
}
