//! Runs every `sql` block of the manual through psql. What it prints must be the `text` block
//! that follows it, or nothing. Each `##` section gets a database of its own. The tables that it takes for
//! granted come from the file of tests/fixtures that is named after its heading. A file of that name in
//! tests/claims has queries that must be true afterwards.

use std::fs;
use std::process::Command;

use crate::server::{Server, read, repository, succeed};

// Recipes that need more servers. shards.rs runs them.
pub const POSTGRES_FDW: &str = "Shard with postgres_fdw";
pub const CITUS: &str = "Shard with Citus";
pub const CITUS_CLEAN_UP: &str = "Clean up with Citus";
// It needs another extension. timescale.rs runs it.
pub const TIMESCALEDB: &str = "Clean up with TimescaleDB";
// It needs a shell as well. import.rs runs it.
pub const IMPORT: &str = "# Importing a CSV file";
// It needs a dump. replace.rs runs it.
pub const REPLACE: &str = "Replace the real numbers in a copy";
// It needs the values that 1.1.0 accepted. misread.rs runs it.
pub const MISREAD: &str = "Check what stores a misread value";
// It is also for a server without the extension. portable.rs runs it.
pub const MANAGED_HOST: &str = "On a managed host";

/// The pages that are run from top to bottom, each by a test of its own.
const SCRIPTS: [&str; 4] =
    ["README.md", "docs/cards.md", "docs/replace-numbers.md", "docs/test-data.md"];

#[derive(Default)]
pub struct Section {
    pub heading: String,
    /// SQL, and what it prints.
    examples: Vec<(String, String)>,
    /// Its commands for a shell.
    pub commands: String,
    pub fixture: String,
    claims: String,
}

fn file_name(heading: &str) -> String {
    heading.to_lowercase().replace(',', "").replace(' ', "-") + ".sql"
}

/// The file in this directory of tests/ that is named after the heading, or nothing.
fn file(directory: &str, heading: &str) -> String {
    fs::read_to_string(repository().join("tests").join(directory).join(file_name(heading)))
        .unwrap_or_default()
}

pub fn sections(page: &str) -> Vec<Section> {
    let parse = |section: &str| {
        let mut examples: Vec<(String, String)> = Vec::new();
        let (mut commands, mut after_sql) = (String::new(), false);
        for block in section.split("```").skip(1).step_by(2) {
            let (language, body) = block.split_once('\n').unwrap();
            match language {
                "sql" => examples.push((body.to_owned(), String::new())),
                "text" if after_sql => examples.last_mut().unwrap().1 = body.to_owned(),
                "sh" => commands += body,
                _ => assert!(
                    ["text", "bash", "csv", "rust", "python", "ruby"].contains(&language),
                    "{page}: {block}"
                ),
            }
            after_sql = language == "sql";
        }
        let heading = section.lines().next().unwrap().to_owned();
        let [fixture, claims] = ["fixtures", "claims"].map(|directory| file(directory, &heading));
        Section { heading, examples, commands, fixture, claims }
    };
    let has_code = |section: &Section| !section.examples.is_empty() || !section.commands.is_empty();
    // The changelog's steps stand under their releases.
    let text =
        if page == "CHANGELOG.md" { read(page).replace("\n### ", "\n## ") } else { read(page) };
    text.split("\n## ").map(parse).filter(has_code).collect()
}

fn pages() -> impl Iterator<Item = String> {
    let docs = fs::read_dir(repository().join("docs")).unwrap();
    let docs = docs.map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    docs.filter(|page| page.ends_with(".md"))
        .chain(["README.md", "CHANGELOG.md"].map(str::to_owned))
}

fn manual() -> Vec<Section> {
    pages().flat_map(|page| sections(&page)).collect()
}

pub fn recipe(heading: &str) -> Section {
    manual().into_iter().find(|section| section.heading == heading).unwrap()
}

fn tidy(output: &str) -> String {
    output.lines().map(str::trim_end).filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}

impl Section {
    pub fn check(&self, server: &Server, database: &str, preamble: &str) {
        self.load_fixture(server, database);
        self.check_examples(server, database, preamble);
        self.check_claims(server, database);
    }

    /// The same with another text, such as a size, in its code, its fixture and its claims.
    #[track_caller]
    pub fn replacing(mut self, old: &str, new: &str) -> Self {
        let parts = [&self.script(), &self.commands, &self.fixture, &self.claims];
        assert!(parts.iter().any(|code| code.contains(old)), "{} lacks {old}", self.heading);
        let examples = self.examples.iter_mut().map(|(sql, _)| sql);
        for code in examples.chain([&mut self.commands, &mut self.fixture, &mut self.claims]) {
            *code = code.replace(old, new);
        }
        self
    }

    /// Says how many there were.
    pub fn check_claims(&self, server: &Server, database: &str) -> usize {
        let each = self.claims.split_terminator(";\n");
        each.map(|claim| assert_eq!(server.connect(database).run(claim), "t", "{claim}")).count()
    }

    pub fn load_fixture(&self, server: &Server, database: &str) {
        if !self.fixture.is_empty() {
            server.psql(database, format!("\\set ON_ERROR_STOP on\n{}", self.fixture).as_bytes());
        }
    }

    /// Its SQL, as one script.
    pub fn script(&self) -> String {
        self.examples.iter().map(|(sql, _)| sql.as_str()).collect()
    }

    pub fn check_examples(&self, server: &Server, database: &str, preamble: &str) {
        let script: String =
            self.examples.iter().map(|(sql, _)| format!("{sql}\\echo @@@\n")).collect();
        let output = server.psql(database, format!("{preamble}{script}").as_bytes());
        assert_eq!(output.matches("@@@").count(), self.examples.len(), "{output}");
        for ((sql, expected), actual) in self.examples.iter().zip(output.split("@@@")) {
            assert!(tidy(actual) == tidy(expected), "{}\n{sql}\nprints\n{actual}", self.heading);
        }
    }
}

#[test]
fn every_example_prints_what_the_manual_says() {
    let server = Server::start();
    succeed(Command::new("cp").arg("-R").arg(repository().join("sql")).arg(&server.directory));
    let pages = pages().filter(|page| !SCRIPTS.contains(&page.as_str()));
    let mut all: Vec<_> = pages.flat_map(|page| sections(&page)).collect();
    all.retain(|section| {
        !section.examples.is_empty()
            && ![POSTGRES_FDW, CITUS, CITUS_CLEAN_UP, TIMESCALEDB, IMPORT, MISREAD]
                .contains(&section.heading.as_str())
    });
    assert!(all.len() > 10);
    for (index, section) in all.iter().enumerate() {
        let database = format!("d{index}");
        let mut session = server.database(&database, "UTF8");
        let script = section.fixture.clone() + &section.script();
        if script.contains("CREATE EXTENSION") || script.contains("luhn_adopt") {
            session.run("DROP EXTENSION luhn");
        }
        section.check(&server, &database, "\\encoding UTF8\n");
    }
}

#[test]
fn each_fixture_and_each_file_of_claims_is_named_after_a_heading() {
    let names: Vec<_> = manual().iter().map(|section| file_name(&section.heading)).collect();
    for directory in ["tests/fixtures", "tests/claims"] {
        for entry in fs::read_dir(repository().join(directory)).unwrap() {
            let name = entry.unwrap().file_name().into_string().unwrap();
            assert!(
                names.contains(&name),
                "{directory}/{name} matches no heading of a section with code"
            );
        }
    }
}

#[test]
fn the_readme_runs_as_one_script_and_masks_only_its_own_example() {
    let server = Server::start();
    let mut session = server.connect("postgres");
    session.run("CREATE TABLE unrelated AS SELECT '4242424242424242' AS note");
    // That migration is for a new database, and has a test of its own.
    let script =
        sections("README.md").into_iter().filter(|section| section.heading != MANAGED_HOST);
    let examples = script.flat_map(|section| section.examples).collect();
    Section { heading: "README.md".to_owned(), examples, ..Section::default() }
        .check(&server, "postgres", "");
    assert_eq!(session.run("TABLE unrelated"), "4242424242424242");
    let generated = "SELECT count(*) >= 1000000, bool_and(luhn_valid(number)) FROM example_cards";
    assert_eq!(session.run(generated), "t|t");
}

/// For each row of the table, other good numbers, and numbers of a wrong shape with a right checksum.
const OTHER_IDENTIFIERS: [(&[&str], &[&str]); 12] = [
    (&[], &["000000000000000", "027AAPFU0939F1ZV"]),
    (&["000-0018"], &["54029681", "000-0000"]),
    (&[], &["0", "00000000000000000000001230"]),
    (&[], &["00000000000000000000000000000012351"]),
    (&[], &["0", "00000000000000000000012344"]),
    (&[], &["123455", "0-0"]),
    (&["123456782"], &["000000000", "123456782RT001", "1234567820"]),
    (&[], &["123456782", "0516179157"]),
    (&[], &["0000000000", "4000000002"]),
    (&["SE890102990301"], &["SE559912000202", "SE5599120002", "SE000000000001"]),
    (&["FR53000004605", "FRK7399859412"], &["FR732829320", "DE44732829320", "FR00000000000"]),
    (&[], &["ATX13585627", "ATU1358562700"]),
];

#[test]
fn each_check_for_another_identifier_refuses_a_typo_and_a_wrong_shape() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let page = read("docs/schemes.md");
    let rows: Vec<_> = page.lines().filter(|line| line.contains("| `CHECK (")).collect();
    assert_eq!(rows.len(), OTHER_IDENTIFIERS.len());
    for (row, (good, misshapen)) in rows.into_iter().zip(OTHER_IDENTIFIERS) {
        let [_, _, example, check, _] = row.split('|').map(str::trim).collect::<Vec<_>>()[..]
        else {
            panic!("{row}")
        };
        session.run(&format!(
            "CREATE TABLE t (n text {}); INSERT INTO t VALUES (NULL)",
            check.trim_matches('`')
        ));
        let mut insert =
            |number: &str| session.outcome(&format!("INSERT INTO t VALUES ('{number}')"));
        for number in good.iter().chain([&example]) {
            assert_eq!(insert(number), "", "{number}");
        }
        let at = example[..example.len().min(9)].rfind(|code: char| code.is_ascii_digit()).unwrap();
        let typo = format!(
            "{}{}{}",
            &example[..at],
            (example.as_bytes()[at] + 3) % 10,
            &example[at + 1..]
        );
        for number in misshapen.iter().chain([&typo.as_str(), &""]) {
            assert_eq!(insert(number), "ERROR 23514", "{number}");
        }
        session.run("DROP TABLE t");
    }
}

#[test]
fn the_manual_has_every_reason_for_skipping_in_full() {
    let (source, page) = (read("src/cleanup/audit.rs"), read("docs/audit.md"));
    let reasons: Vec<_> = source.split('"').skip(1).step_by(2).collect();
    assert!(reasons.len() > 15);
    for reason in reasons {
        let row = format!("| `{}` |", reason.replace("{code:?}", "ERRCODE_…"));
        assert!(page.contains(&row), "{row}");
    }
}

#[test]
fn every_link_leads_to_a_page_and_a_heading() {
    let anchor = |heading: &str| -> String {
        let kept = |code: &char| code.is_alphanumeric() || " -_".contains(*code);
        heading
            .trim_start_matches('#')
            .trim()
            .to_lowercase()
            .chars()
            .filter(kept)
            .collect::<String>()
            .replace(' ', "-")
    };
    for page in pages() {
        let text = read(&page);
        let links = text.split("](").skip(1).map(|rest| rest.split_once(')').unwrap().0);
        for link in links.filter(|link| !link.starts_with("https://")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let here = repository().join(&page);
            let path = if file.is_empty() { here } else { here.with_file_name(file) };
            let target = fs::read_to_string(path).unwrap_or_else(|_| panic!("{page}: {link}"));
            let mut headings = target.lines().filter(|line| line.starts_with('#'));
            assert!(
                heading.is_empty() || headings.any(|line| anchor(line) == heading),
                "{page}: {link}"
            );
        }
    }
}

#[test]
fn each_scheme_has_a_valid_example() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let page = read("docs/schemes.md");
    let table = page.split("\n## ").find(|section| section.starts_with("The identifiers")).unwrap();
    let rows: Vec<Vec<_>> = table
        .lines()
        .filter(|line| line.starts_with("| `"))
        .map(|line| line.split('`').collect())
        .collect();
    let known = session.error("SELECT luhn_valid('0', '')");
    assert_eq!(rows.len(), known.matches(", ").count() + 1, "{known}");
    for row in rows {
        let [_, scheme, _, example, _] = row[..] else { panic!("{row:?}") };
        assert_eq!(
            session.run(&format!("SELECT luhn_valid('{example}', '{scheme}')")),
            "t",
            "{scheme}"
        );
    }
}
