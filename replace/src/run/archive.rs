//! A dump's file, which `pg_restore` reads.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::{program, terminal};
use crate::dump::catalog::Catalog;
use crate::dump::entry::Entry;
use crate::dump::lines::{self, Decoder};
use crate::dump::script::Script;
use crate::dump::tokens::tokens;
use crate::dump::walk::{self, Contents, Pass};

/// These hold passwords or samples, or lead to other servers. A new database has the schema public already.
const LEFT_OUT: [&str; 7] = [
    "USER MAPPING ",
    "SUBSCRIPTION ",
    "PUBLICATION ",
    "STATISTICS DATA ",
    "EXTENDED STATISTICS DATA ",
    "SCHEMA - public ",
    "SCHEMA public ",
];
/// The updates can read these, but the copy has none.
const LARGE_OBJECTS: [&str; 3] = ["BLOB ", "BLOBS ", "LARGE OBJECT "];

/// A line of `pg_restore --list`.
pub struct Listed {
    pub id: u32,
    /// Its kind and its name. For a comment, those of its object.
    pub what: String,
}

impl Listed {
    fn parse(line: &str) -> Option<Self> {
        let (id, rest) = line.split_once("; ")?;
        let what = rest.trim_start_matches(|code: char| code == ' ' || code.is_ascii_digit());
        let object =
            ["COMMENT - ", "SECURITY LABEL - "].iter().find_map(|prefix| what.strip_prefix(prefix));
        Some(Self { id: id.parse().ok()?, what: object.unwrap_or(what).to_owned() })
    }

    /// The schema and the name, with a blank between them, if it has the rows of a table.
    pub fn table(&self) -> Option<&str> {
        Some(self.what.strip_prefix("TABLE DATA ")?.rsplit_once(' ')?.0)
    }

    fn is_among(&self, kinds: &[&str]) -> bool {
        kinds.iter().any(|kind| self.what.starts_with(kind))
    }
}

pub struct Archive {
    path: PathBuf,
    list: Vec<Listed>,
    /// That of its text.
    pub encoding: String,
    pub decoder: Decoder,
    /// The options of its CREATE DATABASE, such as `ENCODING` and `UTF8`.
    pub database_options: Vec<(String, String)>,
}

impl Archive {
    pub fn open(path: &Path) -> Result<Self> {
        let restore = |options: &[&str]| {
            program::output(program::command("pg_restore").args(options).arg("--").arg(path))
        };
        let list = String::from_utf8_lossy(&restore(&["--list"])?).into_owned();
        ensure!(
            !list.contains("Format: TAR\n"),
            "{} is a tar dump; make it with pg_dump -Fc",
            path.display()
        );
        let list = list.lines().filter_map(Listed::parse).collect();

        let header =
            restore(&["--create", "--no-tablespaces", "--use-list=/dev/null", "--file=-"])?;
        let settings = |start: &[u8]| {
            let line = header.split(|byte| *byte == b'\n').find(|line| line.starts_with(start));
            let tokens: Vec<_> = tokens(line.unwrap_or_default()).collect();
            let settings = tokens.windows(3).filter(|three| three[1].is("="));
            settings.map(|three| (three[0].text(), three[2].text())).collect::<Vec<_>>()
        };
        let (_, encoding) = settings(b"SET client_encoding ")
            .pop()
            .with_context(|| format!("{} names no encoding", path.display()))?;
        let (decoder, database_options) =
            (lines::decoder(&encoding), settings(b"CREATE DATABASE "));
        Ok(Self { path: path.to_owned(), list, encoding, decoder, database_options })
    }

    /// From now on, it lacks the entries that a copy may not have.
    pub fn without_secrets(mut self) -> Self {
        self.list.retain(|entry| !entry.is_among(&LEFT_OUT));
        self
    }

    pub fn has_large_objects(&self) -> bool {
        self.list.iter().any(|entry| entry.is_among(&LARGE_OBJECTS))
    }

    /// Runs `pg_restore` on the chosen entries. Only a pipe carries their list, so no full disk can cut it.
    pub fn restore<T>(
        &self,
        mut command: Command,
        is_chosen: impl Fn(&Listed) -> bool + Sync,
        read: impl FnOnce(&mut dyn Read) -> Result<T>,
    ) -> Result<T> {
        command.args([
            "--exit-on-error",
            "--no-owner",
            "--no-privileges",
            "--no-tablespaces",
            "--use-list=/dev/stdin",
            "--",
        ]);
        let write = |list: &mut dyn Write| {
            self.list
                .iter()
                .filter(|it| is_chosen(it))
                .try_for_each(|it| writeln!(list, "{};", it.id))
        };
        program::exchange(command.arg(&self.path).stdin(Stdio::piped()), write, read)
    }

    /// The SQL of the chosen entries, in the dump's encoding.
    pub fn sql(&self, is_chosen: impl Fn(&Listed) -> bool + Sync) -> Result<Vec<u8>> {
        self.restore(printing(&[]), is_chosen, program::to_end)
    }

    /// The entries that are restored after the updates.
    pub fn keys(&self) -> Result<Vec<Entry>> {
        let read = |script: &mut dyn Read| Script::new(script, self.decoder).entries();
        self.restore(printing(&["--verbose", "--section=post-data"]), |_| true, read)
    }

    /// Shows a pass all that would be in a copy.
    pub fn walk(&self, catalog: &Catalog, pass: &mut impl Pass) -> Result<Contents> {
        self.walk_chosen(|entry| !entry.is_among(&LARGE_OBJECTS), catalog, pass)
    }

    pub fn walk_chosen(
        &self,
        is_chosen: impl Fn(&Listed) -> bool + Sync,
        catalog: &Catalog,
        pass: &mut impl Pass,
    ) -> Result<Contents> {
        let read = |script: &mut dyn Read| {
            walk::walk(Script::new(terminal::counting(script), self.decoder), catalog, pass)
        };
        self.restore(printing(&["--verbose"]), is_chosen, read)
    }
}

fn printing(options: &[&str]) -> Command {
    let mut command = program::command("pg_restore");
    command.arg("--file=-").args(options);
    command
}

#[test]
fn passwords_samples_and_links_to_other_servers_are_left_out() {
    let is_left_out = |line: &str| Listed::parse(line).unwrap().is_among(&LEFT_OUT);
    for kind in [
        "USER MAPPING - USER",
        "COMMENT - SUBSCRIPTION s",
        "EXTENDED STATISTICS DATA public s",
        "SCHEMA - public x",
    ] {
        assert!(is_left_out(&format!("12; 0 0 {kind} postgres")), "{kind}");
    }
    for kind in ["STATISTICS public s", "TABLE DATA public t", "SCHEMA - publications x"] {
        assert!(!is_left_out(&format!("12; 0 0 {kind} postgres")), "{kind}");
    }
}
