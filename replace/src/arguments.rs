//! The command line.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use same_file::is_same_file;

const HELP: &str = "{usage-heading} {usage}

Restores PRODUCTION.dump, made by pg_dump -Fc, into a scratch database, learns which of its
numbers are real, runs UPDATES.sql there, and dumps the result. It writes TEST.dump only if none
of the known numbers is left in it. A number that it has not learned stays, so read what it says
that it has learned. An empty UPDATES.sql lists where the known numbers are.

  UPDATE wallet SET pan = replacement(pan, 'card', 6);       -- keeps the first 6 digits
  UPDATE accounts SET number = replacement(number, 0);       -- a plain Luhn number
  UPDATE tickets SET note = replacement_in(note, 'card', 6); -- the same in text or JSON
  SELECT keep('tickets.order_ref');                          -- lets a listed place stay
  SELECT leave_out('index blocked');                         -- drops an index, policy or trigger

UPDATES.sql is one transaction. Its search_path is a schema that is not dumped, the
extension's schema, and public.

PGHOST, PGUSER and libpq's other variables choose the server, which needs the files of the
extension luhn. The role needs CREATEDB. Only a superuser can copy an untrusted extension, an
event trigger or forced row security. docs/replace-numbers.md says what a copy still gives away.

{options}
";

#[derive(Parser)]
#[command(name = "luhn-replace-numbers", version, help_template = HELP)]
pub struct Arguments {
    /// Gives the same stand-ins each time. FILE is read if it exists, and written after a success. It leads back to every real number.
    #[arg(long, value_name = "FILE")]
    pub saved: Option<PathBuf>,
    #[arg(value_name = "PRODUCTION.dump")]
    pub production: PathBuf,
    #[arg(value_name = "UPDATES.sql")]
    pub updates: PathBuf,
    #[arg(value_name = "TEST.dump")]
    pub result: PathBuf,
}

impl Arguments {
    /// No output may take the place of an input, of the other output, or of anything but a file.
    pub fn check(&self) -> Result<()> {
        fs::metadata(&self.updates)
            .with_context(|| format!("cannot read {}", self.updates.display()))?;
        for output in self.saved.iter().chain([&self.result]) {
            let name = output.display();
            let is_regular = !fs::symlink_metadata(output).is_ok_and(|it| !it.is_file());
            ensure!(is_regular, "{name} is not a regular file");
            // Opening a named pipe would wait for its writer.
            let mut inputs =
                [&self.production, &self.updates].into_iter().filter(|input| input.is_file());
            ensure!(
                !inputs.any(|input| is_same_file(input, output).unwrap_or(false)),
                "the result would overwrite {name}"
            );
        }
        if let Some(saved) = &self.saved {
            let is_same = saved.file_name() == self.result.file_name()
                && is_same_file(directory_of(saved), directory_of(&self.result)).unwrap_or(false);
            ensure!(!is_same, "the result would overwrite {}", saved.display());
        }
        Ok(())
    }

    /// Whether the updates have only comments. A pipe can be read only once, so it is left to psql.
    pub fn has_no_updates(&self) -> Result<bool> {
        if !self.updates.is_file() && !self.updates.is_dir() {
            return Ok(self.updates == Path::new("/dev/null"));
        }
        let bytes = fs::read(&self.updates)
            .with_context(|| format!("cannot read {}", self.updates.display()))?;
        let text = String::from_utf8_lossy(&bytes);
        Ok(text
            .trim_start_matches('\u{feff}')
            .lines()
            .map(str::trim)
            .all(|line| line.is_empty() || line.starts_with("--")))
    }

    /// `None` if there is no such file yet.
    pub fn open_saved(&self) -> Result<Option<File>> {
        let saved = self.saved.iter().find(|saved| saved.exists());
        saved
            .map(|saved| {
                File::open(saved).with_context(|| format!("cannot read {}", saved.display()))
            })
            .transpose()
    }
}

pub fn directory_of(file: &Path) -> &Path {
    file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
