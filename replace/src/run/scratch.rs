//! The scratch database.

use std::collections::{BTreeMap, BTreeSet};
use std::env;
use std::fs::File;
use std::io::{Read, Write};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use rand::distr::{Alphabetic, SampleString};

use super::archive::{Archive, Listed};
use super::{leftovers, program, terminal};
use crate::dump::catalog::Catalog;
use crate::dump::entry::Entry;
use crate::dump::lines::Lines;
use crate::dump::row::Row;
use crate::dump::script::Script;
use crate::dump::walk::{self, Pass};

/// JIT would take minutes to compile an UPDATE of many partitions. A crash is noticed, so no commit has to wait for the disk.
const SETTINGS: &str =
    "-c jit=off -c work_mem=128MB -c maintenance_work_mem=256MB -c synchronous_commit=off";
/// From this version on, `pg_restore` sets `transaction_timeout`, which an earlier server refuses.
const SETS_TRANSACTION_TIMEOUT: u32 = 17;

pub struct Scratch<'a> {
    pub name: String,
    pub source: &'a Archive,
    /// For `PGOPTIONS`.
    pub options: String,
}

impl<'a> Scratch<'a> {
    /// It only chooses a name.
    pub fn new(source: &'a Archive) -> Self {
        let name = format!("luhn_scratch_{}", Alphabetic.sample_string(&mut rand::rng(), 8));
        Self {
            name,
            source,
            options: format!("{SETTINGS} {}", env::var("PGOPTIONS").unwrap_or_default()),
        }
    }

    /// With the dump's encoding, and with its locale if the server has that.
    pub fn create(&self) -> Result<()> {
        let createdb = |keys: &[&str], more: &[&str]| {
            let options =
                self.source.database_options.iter().filter(|(key, _)| keys.contains(&key.as_str()));
            let mut command = leftovers::shielded("createdb");
            command.args(
                options.map(|(key, value)| {
                    format!("--{}={value}", key.to_lowercase().replace('_', "-"))
                }),
            );
            command.arg("--template=template0").args(more).arg(&self.name);
            command
        };
        let all = [
            "ENCODING",
            "LOCALE",
            "LC_COLLATE",
            "LC_CTYPE",
            "LOCALE_PROVIDER",
            "ICU_LOCALE",
            "ICU_RULES",
            "BUILTIN_LOCALE",
        ];
        leftovers::create_database(&self.name, || {
            if !program::succeeds(&mut createdb(&all, &[])) {
                if !program::succeeds(&mut createdb(&all[..1], &[])) {
                    program::run(&mut createdb(&all[..1], &["--locale=C"]))?;
                }
                terminal::say("The server lacks the dump's locale, so the copy has another.");
            }
            Ok(())
        })
    }

    /// Stops now for what would otherwise fail only after the rows have been restored, and adds our own objects.
    pub fn set_up(&self, keys: &[Entry]) -> Result<()> {
        let close = format!("REVOKE CONNECT ON DATABASE \"{}\" FROM PUBLIC", self.name);
        let facts = "COPY (SELECT current_setting('server_version_num')::integer / 10000, rolname,
                     EXISTS (SELECT FROM pg_available_extensions WHERE name = 'luhn_replace') FROM pg_roles) TO STDOUT";
        let rows = self.rows(self.psql().args(["-c", &close, "-c", facts]), b"", |row| {
            [0, 1, 2].map(|nth| row.text(nth))
        })?;
        let [server, _, has_extension] = rows.first().context("the server has no roles")?;
        ensure!(
            has_extension == "t",
            "the server needs the files of the extension luhn, 1.3.0 or later, with those of luhn_replace"
        );

        let version = String::from_utf8_lossy(&program::output(
            program::command("pg_restore").arg("--version"),
        )?)
        .into_owned();
        let client = version
            .split(|code: char| !code.is_ascii_digit())
            .find(|it| !it.is_empty())
            .unwrap_or_default()
            .parse::<u32>()?;
        if client >= SETS_TRANSACTION_TIMEOUT && server.parse::<u32>()? < SETS_TRANSACTION_TIMEOUT {
            bail!(
                "pg_restore {client} cannot restore into a server of version {server}; make the dump and run this with the programs of \
                 PostgreSQL {server}, as in PATH=/usr/lib/postgresql/{server}/bin:$PATH, or use a server of version {client}"
            );
        }
        program::run(self.pg_dump().arg("--schema-only"))
            .ok()
            .context("pg_dump has to be at least as new as the server")?;

        let roles = keys
            .iter()
            .flat_map(Entry::roles)
            .filter(|role| rows.iter().all(|[_, name, _]| *name != role.text()));
        let missing: BTreeSet<_> =
            roles.map(|role| String::from_utf8_lossy(role.written)).collect();
        let missing = Vec::from_iter(missing).join(", ");
        ensure!(
            missing.is_empty(),
            "a policy names a role that this server lacks: {missing}; create the role, with NOLOGIN"
        );
        self.rows(&mut self.psql(), include_bytes!("scratch.sql"), |_| ()).map(drop)
    }

    fn command(&self, name: &str) -> Command {
        let mut command = program::command(name);
        command
            .env("PGOPTIONS", &self.options)
            .env("PGCLIENTENCODING", &self.source.encoding)
            .arg("--dbname")
            .arg(&self.name);
        command
    }

    fn psql(&self) -> Command {
        let mut command = self.command("psql");
        command.args(["-X", "-q", "-At", "--single-transaction", "-v", "ON_ERROR_STOP=1"]);
        command
    }

    /// Each is a transaction in a session of its own, so no setting of the updates reaches another.
    pub fn session(&self) -> Command {
        let mut command = self.psql();
        command.args(["-c", "CALL luhn_contents.luhn_begin()"]);
        command
    }

    /// Gives psql a script as its last argument.
    fn script<T>(
        &self,
        psql: &mut Command,
        sql: &[u8],
        read: impl FnOnce(&mut dyn Read) -> Result<T>,
    ) -> Result<T> {
        program::exchange(
            psql.args(["-f", "-"]).stdin(Stdio::piped()),
            |input: &mut dyn Write| input.write_all(sql),
            read,
        )
    }

    /// The rows that are copied to its standard output.
    fn rows<T>(
        &self,
        psql: &mut Command,
        sql: &[u8],
        mut read: impl FnMut(&Row) -> T,
    ) -> Result<Vec<T>> {
        self.script(psql, sql, |output| {
            let (mut lines, mut row, mut rows) =
                (Lines::new(output, self.source.decoder), Row::default(), Vec::new());
            while lines.advance()? {
                row.read_copy(&lines.line)?;
                rows.push(read(&row));
            }
            Ok(rows)
        })
    }

    pub fn execute(&self, sql: &str) -> Result<()> {
        program::run(self.session().args(["-c", sql]))
    }

    pub fn restore(&self, section: &str, is_chosen: impl Fn(&Listed) -> bool + Sync) -> Result<()> {
        let mut command = self.command("pg_restore");
        command
            .arg(format!("--section={section}"))
            .args((section != "pre-data").then_some("--jobs=2"));
        self.source.restore(command, is_chosen, |_| Ok(()))
    }

    /// `more` is SQL that counts as run. It is rolled back.
    pub fn catalog(&self, more: &[u8]) -> Result<Catalog> {
        let mut catalog = Catalog::default();
        let sql = [b"SAVEPOINT s;\n\\o /dev/null\n", more, b"\n\\o\nCALL luhn_contents.luhn_begin(); COPY (TABLE luhn_columns) TO STDOUT; ROLLBACK TO s;"];
        self.rows(&mut self.session(), &sql.concat(), |row| catalog.add(row))?;
        Ok(catalog)
    }

    /// The names that the updates have put into one of our tables.
    pub fn names(&self, table: &str) -> Result<BTreeSet<String>> {
        let names =
            self.rows(&mut self.session(), format!("COPY {table} TO STDOUT;").as_bytes(), |row| {
                row.text(0)
            })?;
        Ok(names.into_iter().collect())
    }

    /// For each table, by its schema and its name. A policy that would hide rows is an error.
    pub fn count_rows(&self) -> Result<BTreeMap<(String, String), u64>> {
        let sql = br"SET row_security = off; TABLE luhn_counts \gexec";
        let rows = self.rows(&mut self.session(), sql, |row| {
            Ok(((row.text(0), row.text(1)), row.text(2).parse()?))
        })?;
        rows.into_iter().collect()
    }

    /// Shows a pass the stored generated columns.
    pub fn walk_generated(&self, catalog: &Catalog, pass: &mut impl Pass) -> Result<()> {
        let sql = br"SET row_security = off; SET bytea_output = hex; TABLE luhn_generated \gexec";
        let read = |script: &mut dyn Read| {
            walk::walk(Script::new(script, self.source.decoder), catalog, pass)
        };
        self.script(&mut self.session(), sql, read).map(drop)
    }

    /// Whether restoring a key fails because a column is gone. The trial is rolled back.
    pub fn lacks_column(&self, key: &Entry) -> Result<bool> {
        let key = self.source.sql(|entry| entry.id == key.id)?;
        let start = b"\\set ON_ERROR_STOP off\n\\set ON_ERROR_ROLLBACK on\nSAVEPOINT s;\n";
        let sql = [&start[..], &key, b"\n\\echo :LAST_ERROR_SQLSTATE\nROLLBACK TO s;"].concat();
        Ok(self
            .script(self.session().stderr(Stdio::null()), &sql, program::to_end)?
            .ends_with(b"42703\n"))
    }

    fn pg_dump(&self) -> Command {
        let mut command = self.command("pg_dump");
        command.args(["--no-blobs", "--no-privileges", "--exclude-schema=luhn_contents"]);
        command
    }

    pub fn objects(&self) -> Result<Vec<Entry>> {
        let read = |script: &mut dyn Read| Script::new(script, self.source.decoder).entries();
        program::read(self.pg_dump().args(["--schema-only", "--verbose"]), read)
    }

    pub fn dump(&self, file: File) -> Result<()> {
        // From version 16, pg_dump only appends to its standard output. Without --file, the table of contents would
        // lack the offsets that a parallel restore needs, and a second one would end the file.
        let options = ["--format=custom", "--compress=1", "--no-sync", "--file=/dev/stdout"];
        program::run(self.pg_dump().args(options).stdout(file.try_clone()?))?;
        file.sync_all().context("cannot write the dump")
    }
}
