//! The list of the places that still have real numbers.

use std::fmt;
use std::io::{self, Write};

use anyhow::{Result, bail};
use indicatif::HumanCount;

use crate::censor::printable;
use crate::dump::catalog::Catalog;
use crate::dump::entry::title;
use crate::kept::Kept;
use crate::learn::Lessons;
use crate::run::terminal;

/// Where a person can look at one of the values.
pub struct Example {
    /// The letters before the number, if any.
    pub word: String,
    pub key: Option<String>,
    /// Another place that has the number, and so tells its scheme.
    pub known_from: Option<String>,
}

pub enum Finding {
    Values {
        place: String,
        reason: String,
        count: u64,
        total: u64,
        by_chance: f64,
        example: Example,
    },
    Default {
        place: String,
    },
}

impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Values { place, reason, count, total, by_chance, example } => {
                let [count, total, by_chance] =
                    [*count, *total, by_chance.round() as u64].map(HumanCount);
                write!(
                    out,
                    "{} {reason}: {count} of {total} values, {by_chance} by chance",
                    printable(place)
                )?;
                if !example.word.is_empty()
                    && example.word.chars().all(|code| code.is_alphabetic() || code == '_')
                {
                    write!(out, ", after \"{}\"", example.word)?;
                }
                example.key.iter().try_for_each(|key| write!(out, ", as in the row {key}"))?;
                example
                    .known_from
                    .iter()
                    .try_for_each(|place| write!(out, ", known from {}", printable(place)))
            }
            Self::Default { place } => {
                write!(
                    out,
                    "{} has a default that makes real numbers again: change its seed, or drop it",
                    printable(place)
                )
            }
        }
    }
}

/// Prints the list and stops, unless it is empty.
pub fn refuse(findings: Vec<Finding>) -> Result<()> {
    if findings.is_empty() {
        return Ok(());
    }
    let mut lines: Vec<_> = findings.iter().map(|finding| format!("{finding}\n")).collect();
    lines.sort();
    terminal::finish();
    io::stdout().write_all(lines.concat().as_bytes())?;
    bail!(
        "the places above still hold real numbers; replace those in every row, or call keep(place)"
    )
}

/// The defaults that have generated a column's real numbers, and would do so again.
pub fn defaults(now: &Catalog, source: &Catalog, lessons: &Lessons, kept: &Kept) -> Vec<Finding> {
    let mut findings = Vec::new();
    for ((schema, table), relation) in &now.0 {
        for column in relation.columns.values() {
            let generates =
                ["luhn_generate(", "luhn_fake("].iter().any(|call| column.default.contains(call));
            if !generates
                || column.is_generated
                || lessons.about(column).is_none()
                || kept.has(column)
            {
                continue;
            }
            let quoted = format!("\"{}\"", column.column.replace('"', "\"\""));
            let name = if column.name.ends_with(&quoted) { &quoted } else { &column.column };
            let place = format!("{} ({name})", title("TABLE", schema, table));
            if !kept.has_name(&place)
                && source
                    .places()
                    .any(|was| (&was.name, &was.default) == (&column.source_name, &column.default))
            {
                findings.push(Finding::Default { place });
            }
        }
    }
    findings
}
