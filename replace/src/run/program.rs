//! Running one of PostgreSQL's programs, with its errors censored.

use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::{fmt, thread};

use anyhow::{Context, Result, bail};

use super::terminal;
use crate::censor;

const LONGEST_MESSAGE: u64 = 1_000;

/// A program has failed, and has said why.
#[derive(Debug)]
pub struct Reported;

impl fmt::Display for Reported {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a program failed")
    }
}

impl std::error::Error for Reported {}

/// The censor knows the programs' labels in English.
pub fn command(program: &str) -> Command {
    let mut command = Command::new(program);
    command.env("LC_ALL", "C").stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Runs it to its end, and drops its output.
pub fn run(command: &mut Command) -> Result<()> {
    exchange(command, |_| Ok(()), |_| Ok(()))
}

pub fn output(command: &mut Command) -> Result<Vec<u8>> {
    read(command, to_end)
}

pub fn to_end(output: &mut dyn Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    output.read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub fn read<T>(command: &mut Command, read: impl FnOnce(&mut dyn Read) -> Result<T>) -> Result<T> {
    exchange(command, |_| Ok(()), read)
}

/// Whether it succeeds. It shows nothing.
pub fn succeeds(command: &mut Command) -> bool {
    command.output().is_ok_and(|output| output.status.success())
}

/// `write` gets its input if that is a pipe, and `read` its output.
pub fn exchange<T>(
    command: &mut Command,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()> + Send,
    read: impl FnOnce(&mut dyn Read) -> Result<T>,
) -> Result<T> {
    let name = command.get_program().display().to_string();
    let mut child = command.spawn().with_context(|| format!("cannot run {name}"))?;
    let (input, output, errors) = (child.stdin.take(), child.stdout.take(), child.stderr.take());
    thread::scope(|scope| {
        let shown = thread::Builder::new().spawn_scoped(scope, || errors.map_or(0, show_errors))?;
        let written = thread::Builder::new().spawn_scoped(scope, || {
            let Some(mut input) = input.map(BufWriter::new) else { return Ok(()) };
            write(&mut input).and_then(|()| input.flush())
        })?;
        let value = read_all(&mut child, output, read);
        let status = child.wait()?;
        let has_said_why = shown.join().is_ok_and(|lines| lines > 0);
        // It has no code if it was killed because its output could not be used.
        if !status.success() && (value.is_ok() || status.code().is_some()) {
            if has_said_why && status.code().is_some() {
                bail!(Reported);
            }
            bail!("{name} failed with {status}");
        }
        let value = value?;
        written.join().unwrap_or(Ok(())).with_context(|| format!("cannot write to {name}"))?;
        Ok(value)
    })
}

fn read_all<T>(
    child: &mut Child,
    output: Option<ChildStdout>,
    read: impl FnOnce(&mut dyn Read) -> Result<T>,
) -> Result<T> {
    let Some(mut output) = output else { return read(&mut io::empty()) };
    let value = read(&mut output);
    if value.is_ok() {
        io::copy(&mut output, &mut io::sink())?;
    } else if output.read(&mut [0])? > 0 {
        child.kill()?;
    }
    value
}

/// Says how many lines it has shown.
fn show_errors(errors: impl Read) -> usize {
    let (mut errors, mut line, mut shown) = (BufReader::new(errors), Vec::new(), 0);
    while errors
        .by_ref()
        .take(LONGEST_MESSAGE)
        .read_until(b'\n', &mut line)
        .is_ok_and(|len| len > 0)
    {
        if line.pop_if(|last| *last == b'\n').is_none() {
            _ = errors.skip_until(b'\n');
        }
        if let Some(message) = censor::message(&String::from_utf8_lossy(&line)) {
            terminal::say(super::updates::explain(message));
            shown += 1;
        }
        line.clear();
    }
    shown
}
