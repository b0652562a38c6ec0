//! A server on which the tests run luhn-replace-numbers.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Output};

use crate::server::{Server, Session, env_path, succeed};

pub const COMMAND: &str = "examples/replace-numbers production.dump updates.sql test.dump";
pub const SAVING: &str =
    "examples/replace-numbers --saved saved.tsv production.dump updates.sql test.dump";
/// It has CREATEDB and no more.
pub const ORDINARY: &str = "copier";

pub const WALLET: &str = "
    CREATE TABLE wallet AS SELECT n AS id, luhn_generate('4', 16, n) AS pan FROM generate_series(1, 200) AS n;";
pub const UPDATE_WALLET: &str = "UPDATE wallet SET pan = replacement(pan, 'card', 0);";

/// A server with the database `production`, and its dump.
pub struct Site {
    pub server: Server,
    /// Who runs the command.
    pub user: &'static str,
}

impl Site {
    pub fn with(schema: &str) -> Self {
        let server = Server::start();
        // As in a package.
        let command = server.directory.join("examples/replace-numbers");
        succeed(Command::new("install").arg("-D").arg(env_path("LUHN_PROGRAM")).arg(command));
        let roles = format!("CREATE ROLE {ORDINARY} LOGIN CREATEDB; CREATE ROLE shop");
        server.database("production", "UTF8").run(&roles);
        let site = Self { server, user: "postgres" };
        site.change(schema);
        site
    }

    /// Changes production, and dumps it again.
    pub fn change(&self, sql: &str) {
        self.server.psql("production", format!("\\set ON_ERROR_STOP on\n{sql}").as_bytes());
        let mut dump = self.server.tool("pg_dump");
        if self.server.major() >= 18 {
            dump.arg("--statistics");
        }
        succeed(dump.args(["-Fc", "-f", "production.dump", "production"]));
    }

    pub fn write_updates(&self, updates: &str) {
        fs::write(self.server.directory.join("updates.sql"), updates).unwrap();
    }

    /// Whatever its outcome, it must leave nothing behind and print no number.
    pub fn run(&self, commands: &str, updates: &str) -> Output {
        self.write_updates(updates);
        // No step may fall back on this database.
        let output =
            self.server.shell("production", &format!("export PGUSER={}; {commands}", self.user));
        self.assert_tidy(&output);
        output
    }

    pub fn assert_tidy(&self, output: &Output) {
        let said =
            String::from_utf8_lossy(&output.stderr) + String::from_utf8_lossy(&output.stdout);
        let without_name =
            said.split_whitespace().filter(|word| !word.starts_with("luhn_scratch_"));
        let packed = without_name.collect::<String>().replace('-', "");
        assert!(packed.split(|it: char| !it.is_ascii_digit()).all(|run| run.len() < 5), "{said}");
        assert!(!said.contains("DETAIL") && !said.contains("CONTEXT"), "{said}");

        let scratch = "SELECT count(*) FROM pg_database WHERE datname ^@ 'luhn_scratch'";
        assert_eq!(self.server.connect("postgres").run(scratch), "0", "{said}");
        let files = fs::read_dir(&self.server.directory).unwrap();
        let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
        let is_result =
            |name: &String| name.starts_with("test.dump") || name.starts_with("saved.tsv.");
        let results: Vec<_> = names.filter(is_result).collect();
        assert_eq!(
            results,
            if output.status.success() { &["test.dump"][..] } else { &[] },
            "{said}"
        );
    }

    /// A session in the copy that these updates give, and the copy as SQL.
    #[track_caller]
    pub fn copy(&self, updates: &str) -> (Session, String) {
        self.copy_by(COMMAND, updates)
    }

    #[track_caller]
    pub fn copy_by(&self, commands: &str, updates: &str) -> (Session, String) {
        let output = self.run(commands, updates);
        assert!(output.status.success(), "{output:?}");
        assert_eq!(self.mode("test.dump"), 0o600);
        let script = succeed(self.server.tool("pg_restore").args(["-f", "-", "test.dump"]));
        assert!(!script.contains("luhn_replacing") && !script.contains("luhn_contents"));
        succeed(self.server.tool("dropdb").args(["--if-exists", "--force", "test"]));
        succeed(self.server.tool("createdb").arg("test"));
        succeed(self.server.tool("pg_restore").args([
            "--exit-on-error",
            "-d",
            "test",
            "test.dump",
        ]));
        fs::remove_file(self.server.directory.join("test.dump")).unwrap();
        (self.server.connect("test"), script)
    }

    /// A session in the copy, and those of the numbers that the query gives in production which it has. A number does not
    /// count if it is a stand-in, which it can be by chance.
    #[track_caller]
    pub fn real_numbers_in_copy(&self, updates: &str, numbers: &str) -> (Session, Vec<String>) {
        let (session, script) = self.copy_by(&format!("rm -f saved.tsv; {SAVING}"), updates);
        let (script, saved) = (script.replace([' ', '-'], ""), self.file("saved.tsv"));
        let is_stand_in = |number: &str| {
            saved.lines().any(|pair| pair.split_once('\t').unwrap().1.contains(number))
        };
        let numbers = self.server.connect("production").run(numbers);
        assert!(numbers.lines().count() > 10);
        let left = numbers.lines().filter(|number| script.contains(number) && !is_stand_in(number));
        (session, left.map(str::to_owned).collect())
    }

    #[track_caller]
    pub fn assert_none_in_copy(&self, updates: &str, numbers: &str) -> Session {
        let (session, left) = self.real_numbers_in_copy(updates, numbers);
        assert_eq!(left, [""; 0]);
        session
    }

    /// The standard output and the errors of a run that must fail for this cause.
    #[track_caller]
    pub fn assert_fails(&self, commands: &str, updates: &str, cause: &str) -> [String; 2] {
        let output = self.run(commands, updates);
        let said =
            [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text).into_owned());
        assert!(
            !output.status.success() && said[1].contains(cause),
            "{commands}\n{updates}\n{said:?}"
        );
        said
    }

    /// The list of the places that these updates leave.
    #[track_caller]
    pub fn list(&self, updates: &str) -> String {
        let [list, _] = self.assert_fails(COMMAND, updates, "still hold real numbers");
        list
    }

    /// The same without the reasons, as in `wallet.pan: 5 of 200`.
    #[track_caller]
    pub fn counts(&self, updates: &str) -> String {
        let shorten = |line: &str| {
            let (_, counts) = line.rsplit_once(": ").unwrap();
            format!("{}: {}", place_in(line), counts.split(" values").next().unwrap())
        };
        self.list(updates).lines().map(shorten).collect::<Vec<_>>().join("\n")
    }

    /// Only the names in that list.
    #[track_caller]
    pub fn places(&self, updates: &str) -> Vec<String> {
        self.list(updates).lines().map(|line| place_in(line).to_owned()).collect()
    }

    /// These commands, with a script in the place of one of PostgreSQL's programs, which it calls `real`.
    pub fn wrapping(&self, program: &str, script: &str, commands: &str) -> String {
        let directory = self.server.directory.join(format!("wrapped-{program}"));
        let real = self.server.bindir.join(program);
        let script = format!("#!/bin/sh\nreal() {{ '{}' \"$@\"; }}\n{script}\n", real.display());
        fs::create_dir_all(&directory).unwrap();
        fs::write(directory.join("script"), script).unwrap();
        // A file that this process has written may be busy for a moment, so the shell makes the program.
        format!(
            "install wrapped-{program}/script {program} && mkdir -p bin && rm -f bin/* && mv {program} bin; PATH=$PWD/bin:$PATH; {commands}"
        )
    }

    pub fn file(&self, name: &str) -> String {
        fs::read_to_string(self.server.directory.join(name)).unwrap()
    }

    pub fn mode(&self, file: &str) -> u32 {
        fs::metadata(self.server.directory.join(file)).unwrap().permissions().mode() & 0o777
    }
}

fn place_in(line: &str) -> &str {
    let reasons = [" looks like ", " has ", " is built from "];
    &line[..reasons.iter().filter_map(|reason| line.find(reason)).min().unwrap()]
}
