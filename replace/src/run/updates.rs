//! The session that runs the user's updates. It is handed the known numbers and the saved pairs, and gives back all its pairs.

use std::collections::HashMap;
use std::env;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;
use std::process::Stdio;

use anyhow::{Context, Result, ensure};
use luhn_core::scheme::Schemes;

use super::program;
use super::scratch::Scratch;
use crate::dump::lines::Lines;
use crate::dump::row::Row;
use crate::known::Known;
use crate::stand_ins::StandIns;

const NO_CONNECT: &str = "luhn_contents.luhn_no_connect";
const MAY_NOT_CONNECT: &str = r"updates.sql may not use \connect";
/// The known numbers go to the server in rows of about this size.
const BYTES_IN_A_ROW: usize = 1 << 18;

/// A message of psql's, or what it means if that is ours to say.
pub fn explain(message: String) -> String {
    if message.contains(NO_CONNECT) {
        format!("replace-numbers: {MAY_NOT_CONNECT}")
    } else {
        message
    }
}

impl Scratch<'_> {
    /// The user's files are in UTF-8, unless the user says otherwise or the database has no encoding.
    fn typed_encoding(&self) -> String {
        let chosen = env::var("PGCLIENTENCODING").ok().filter(|name| !name.is_empty());
        if self.source.encoding == "SQL_ASCII" {
            self.source.encoding.clone()
        } else {
            chosen.unwrap_or("UTF8".to_owned())
        }
    }

    pub fn load_saved(&self, saved: File) -> Result<()> {
        let mut psql = self.session();
        program::run(
            psql.env("PGCLIENTENCODING", self.typed_encoding())
                .args(["-c", "COPY luhn_saved FROM STDIN"])
                .stdin(saved),
        )
    }

    pub fn load_known(&self, known: &Known) -> Result<()> {
        let write_row = |out: &mut dyn Write, schemes: Schemes, numbers: &[u8]| {
            schemes.iter().try_for_each(|scheme| write!(out, "{} ", scheme.name))?;
            [b"\t", numbers, b"\n"].iter().try_for_each(|part| out.write_all(part))
        };
        let write = |out: &mut dyn Write| {
            let mut rows = HashMap::<Schemes, Vec<u8>>::new();
            for number in known.numbers.iter().filter(|number| !number.schemes.is_empty()) {
                let row = rows.entry(number.schemes).or_default();
                row.extend_from_slice(number.key.digits(number.length.into()).as_bytes());
                row.push(b' ');
                if row.len() >= BYTES_IN_A_ROW {
                    write_row(out, number.schemes, row)?;
                    row.clear();
                }
            }
            rows.iter().try_for_each(|(schemes, row)| write_row(out, *schemes, row))
        };
        program::exchange(
            self.session().args(["-c", "COPY luhn_known FROM STDIN"]).stdin(Stdio::piped()),
            write,
            |_| Ok(()),
        )
    }

    /// What the updates print may be real numbers, and is dropped. The pairs are also written to `saved`.
    pub fn run_updates(
        &self,
        updates: &Path,
        known: &mut Known,
        saved: Option<File>,
    ) -> Result<StandIns> {
        let encoding = self.typed_encoding();
        let mark =
            format!(r"\copy (SELECT '{} ' || pg_catalog.pg_backend_pid()) TO pstdout", self.name);
        let mut psql = self.session();
        psql.env("PGCLIENTENCODING", &encoding).stdin(Stdio::inherit());
        psql.env(
            "PGOPTIONS",
            format!("{} -c default_text_search_config={NO_CONNECT}", self.options),
        );
        psql.args(["-c", "SELECT count(luhn_learn(schemes, numbers)) FROM luhn_known"]);
        psql.args([
            "-c",
            "SELECT count(luhn_restore_pair(real_number, new_number)) FROM luhn_saved",
        ]);
        psql.args(["-c", &mark, "-f"]).arg(updates);
        psql.args([
            "-c",
            r"\set ON_ERROR_STOP on",
            "-c",
            r"\set ECHO none",
            "-c",
            r"\set QUIET on",
            "-c",
            r"\timing off",
        ]);
        psql.args([
            "-c",
            &format!("RESET ROLE; RESET statement_timeout; SET client_encoding = '{encoding}'"),
            "-c",
            &mark,
        ]);
        psql.args(["-c", r"\copy (SELECT (pair).* FROM (SELECT luhn_contents.luhn_take_pairs() AS pair OFFSET 0) AS pairs) TO pstdout"]);
        program::read(&mut psql, |output| self.read_pairs(output, known, saved))
    }

    fn read_pairs(
        &self,
        output: &mut dyn Read,
        known: &mut Known,
        saved: Option<File>,
    ) -> Result<StandIns> {
        let mut lines = Lines::new(output, None);
        // The mark has the process, and so shows whether the session has stayed the same.
        let mut next_mark = || {
            while lines.advance()? {
                let line = String::from_utf8_lossy(&lines.line);
                if let Some(process) = line
                    .rsplit_once(&format!("{} ", self.name))
                    .and_then(|(_, it)| it.parse::<u32>().ok())
                {
                    return Ok(process);
                }
            }
            Err(anyhow::anyhow!("psql ended before the updates did"))
        };
        ensure!(next_mark()? == next_mark()?, MAY_NOT_CONNECT);

        let (mut stand_ins, mut row, mut saved) =
            (StandIns::default(), Row::default(), saved.map(BufWriter::new));
        let cannot_save = "cannot write the saved table";
        while lines.advance()? {
            row.read_copy(&lines.line)?;
            stand_ins.add(row.get(0).unwrap_or_default(), row.get(1).unwrap_or_default(), known)?;
            if let Some(saved) = &mut saved {
                saved
                    .write_all(&lines.line)
                    .and_then(|()| saved.write_all(b"\n"))
                    .context(cannot_save)?;
            }
        }
        if let Some(saved) = saved {
            saved
                .into_inner()
                .map_err(io::Error::from)
                .and_then(|file| file.sync_all())
                .context(cannot_save)?;
        }
        Ok(stand_ins)
    }
}
