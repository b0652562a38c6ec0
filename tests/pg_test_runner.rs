//! Runs the `#[pg_test]` cases of src/pg_tests.rs inside a backend, against the release build.
//!
//! `cargo pgrx test` runs them too, but building that tool and a debug pgrx takes four minutes.

use crate::server::{Server, env_path, read};
use crate::signatures::functions_of;

/// The names of the cases, or else the first attribute that this runner would not obey.
fn cases(source: &str) -> Result<Vec<&str>, &str> {
    let lines = source.lines().map(str::trim);
    let is_known = |line: &&str| ["#[pg_test]", "#[pgrx::pg_schema]"].contains(line);
    if let Some(unknown) = lines.filter(|line| line.starts_with("#[")).find(|it| !is_known(it)) {
        return Err(unknown);
    }
    let name = |case| str::split_once(case, "fn ").unwrap().1.split_once('(').unwrap().0;
    Ok(source.split("#[pg_test]").skip(1).map(name).collect())
}

#[test]
fn a_case_that_this_runner_cannot_run_is_refused() {
    assert_eq!(cases("#[pg_test]\nfn a() {}\nfn helper() {}"), Ok(vec!["a"]));
    for attribute in [r#"#[pg_test(error = "x")]"#, "#[should_panic]", "#[pgrx::pg_test]"] {
        let source = format!("#[pg_test]\nfn a() {{}}\n    {attribute}\n    fn b() {{}}");
        assert_eq!(cases(&source), Err(attribute));
    }
}

#[test]
#[ignore = "needs their library: scripts/test sql"]
fn pg_tests_pass() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let library = env_path("LUHN_SCRATCH").join("pg_tests.so");
    let source = read("src/pg_tests.rs");
    let mut cases =
        cases(&source).expect("only cargo pgrx test can run a case with this attribute");

    // A case in another file would be in the library, and not in the list.
    let mut built = functions_of(&server, &library, |function| function.unaliased_name.to_owned());
    let shipped = read("sql/luhn.sql") + &read("replace/extension/luhn_replace--1.sql");
    built.retain(|name| !shipped.contains(&format!("'{name}_wrapper'")));
    built.sort();
    cases.sort();
    assert!(cases.len() > 10);
    assert_eq!(cases, built);

    for name in cases {
        session.run(&format!(
            "BEGIN;
             CREATE FUNCTION {name}() RETURNS void AS '{}', '{name}_wrapper' LANGUAGE c;
             SELECT {name}();
             ROLLBACK",
            library.display()
        ));
        println!("pg_test {name} ... ok");
    }
}
