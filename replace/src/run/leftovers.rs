//! What has to be removed however the program ends: the scratch database, and the outputs that are not finished.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{panic, thread};

use anyhow::{Context, Error, Result, anyhow};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use tempfile::TempPath;

use super::program::{self, Reported};
use super::terminal;
use crate::arguments::directory_of;

struct Leftovers {
    database: Option<String>,
    /// Each with the name that it gets after a success. The result is the last.
    outputs: Vec<(TempPath, PathBuf)>,
}

/// Whoever holds this cannot be interrupted.
fn leftovers() -> MutexGuard<'static, Leftovers> {
    static LEFTOVERS: Mutex<Leftovers> =
        Mutex::new(Leftovers { database: None, outputs: Vec::new() });
    LEFTOVERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From now on, a signal or a panic in any thread gives up.
pub fn guard() -> Result<()> {
    // Under nohup, a hangup has to stay ignored.
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status
        .lines()
        .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    let is_heeded = |signal: &i32| ignored.unwrap_or(0) >> (signal - 1) & 1 == 0;
    let mut signals = Signals::new([SIGHUP, SIGINT, SIGTERM].into_iter().filter(is_heeded))?;
    thread::Builder::new()
        .spawn(move || signals.forever().next().map(|_| give_up(Reported.into())))?;
    // Its message could quote a value.
    panic::set_hook(Box::new(|info| {
        give_up(anyhow!(
            "a bug stopped it at {}",
            info.location().map_or_else(String::new, ToString::to_string)
        ))
    }));
    Ok(())
}

/// A new file that only its owner can read, beside the one that it will replace.
pub fn output(name: &Path) -> Result<(File, PathBuf)> {
    let mut leftovers = leftovers();
    let mut prefix = name.file_name().unwrap_or_default().to_owned();
    prefix.push(".");
    let file = tempfile::Builder::new().prefix(&prefix).tempfile_in(directory_of(name));
    let (file, path) =
        file.with_context(|| format!("cannot write {}", name.display()))?.into_parts();
    let temporary = path.to_path_buf();
    leftovers.outputs.push((path, name.to_owned()));
    Ok((file, temporary))
}

/// A signal would not stop the server from creating it, so that waits.
pub fn create_database(name: &str, create: impl FnOnce() -> Result<()>) -> Result<()> {
    let mut leftovers = leftovers();
    create()?;
    leftovers.database = Some(name.to_owned());
    Ok(())
}

/// One of PostgreSQL's programs, which the signals of a terminal do not stop.
pub fn shielded(program: &str) -> Command {
    let mut command = program::command("/bin/sh");
    command.args(["-c", r#"trap '' HUP INT TERM; exec "$@""#, "-", program]);
    command
}

pub fn drop_database() -> Result<()> {
    drop_locked(&mut leftovers())
}

/// This also ends each program that is still at work in it.
fn drop_locked(leftovers: &mut Leftovers) -> Result<()> {
    let Some(name) = &leftovers.database else { return Ok(()) };
    // --force alone fails for an ordinary user while autovacuum is at work there.
    let end_own_sessions = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity
                            WHERE (datname, usename) = (current_database(), session_user) AND pid <> pg_backend_pid()";
    program::succeeds(shielded("psql").args(["-X", "-d", name, "-c", end_own_sessions]));
    if !program::succeeds(shielded("dropdb").args(["--force", name])) {
        program::run(shielded("dropdb").args(["--if-exists", name]))?;
    }
    leftovers.database = None;
    Ok(())
}

/// Gives the outputs their names, and ends the program.
pub fn succeed(last_words: impl FnOnce()) -> Error {
    let mut leftovers = leftovers();
    while !leftovers.outputs.is_empty() {
        let (path, name) = leftovers.outputs.remove(0);
        if let Err(error) = path.persist(&name) {
            return Error::new(error.error).context(format!("cannot write {}", name.display()));
        }
    }
    terminal::finish();
    last_words();
    process::exit(0)
}

pub fn give_up(error: Error) -> ! {
    let mut leftovers = leftovers();
    terminal::finish();
    if !error.is::<Reported>() {
        terminal::say(format_args!("replace-numbers: {error:#}"));
    }
    if let (Err(_), Some(name)) = (drop_locked(&mut leftovers), &leftovers.database) {
        terminal::say(format_args!(
            "replace-numbers: if the database {name} exists, drop it, since it has real numbers"
        ));
    }
    if let Some((_, result)) = leftovers.outputs.last() {
        terminal::say(format_args!("replace-numbers: {} was not written", result.display()));
    }
    leftovers.outputs.clear();
    process::exit(1)
}
