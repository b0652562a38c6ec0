//! The steps of a copy, in order.
//!
//! ```text
//! production.dump ──> learn ──> known numbers ──┬──────────────────────────────> search ──> list, or rename
//!        └──> restore the rows ──> updates.sql <┘ ──> restore the keys ──> dump ──┘
//! ```

use std::collections::HashSet;
use std::convert::Infallible;
use std::io::{self, Write};
use std::thread;

use anyhow::{Result, bail};

use crate::arguments::Arguments;
use crate::censor::printable;
use crate::dump::catalog::Catalog;
use crate::dump::entry::Entry;
use crate::kept::Kept;
use crate::known::Known;
use crate::learn::{Collecting, Lessons};
use crate::list::{self, Finding};
use crate::mistakes;
use crate::objects::{self, Changes};
use crate::run::archive::{Archive, Listed};
use crate::run::leftovers::{self, give_up};
use crate::run::scratch::Scratch;
use crate::run::terminal::{self, say, step};
use crate::search::census::{Census, Counting};
use crate::search::index::Index;
use crate::search::verdict::Searching;
use crate::stand_ins::StandIns;

/// It returns only with an error. A success ends the program.
pub fn make_copy(arguments: &Arguments) -> Result<Infallible> {
    arguments.check()?;
    let has_no_updates = arguments.has_no_updates()?;
    let source = Archive::open(&arguments.production)?.without_secrets();
    leftovers::guard()?;
    let saved = arguments.saved.as_deref().map(leftovers::output).transpose()?;
    let (result, result_path) = leftovers::output(&arguments.result)?;

    let scratch = Scratch::new(&source);
    step(1, format_args!("creating the database {}, and its tables", scratch.name));
    let keys = source.keys()?;
    let before = create_tables(&scratch, &keys)?;
    arguments.open_saved()?.map(|saved| scratch.load_saved(saved)).transpose()?;

    step(
        2,
        if has_no_updates {
            "learning which numbers are real"
        } else {
            "restoring the rows, and learning which numbers are real"
        },
    );
    let restore_rows = || scratch.restore("data", |_| true);
    let (mut lessons, mut known) = (Lessons::default(), Known::default());
    let mut learn = || learn(&source, &before, &mut lessons, &mut known);
    let objects = if has_no_updates { learn()? } else { both(restore_rows, learn).1 };
    if has_no_updates {
        refuse(list_source(&source, &before, &lessons, &known)?)?;
        restore_rows()?;
    }
    learn_generated(&scratch, &before, &mut lessons, &mut known)?;

    step(3, format_args!("running {}", arguments.updates.display()));
    scratch.load_known(&known)?;
    let mut stand_ins =
        scratch.run_updates(&arguments.updates, &mut known, saved.map(|(file, _)| file))?;
    let (rows, objects_now) = both(|| scratch.count_rows(), || scratch.objects());
    let mut now = scratch.catalog(b"")?;
    now.trace_back(&before);
    now.add_primary_keys(&keys);
    objects::refuse_lost(&objects, &objects_now)?;
    let kept = Kept(scratch.names("luhn_kept")?);
    kept.check([&before, &now], objects.iter().chain(&objects_now))?;
    let changes = Changes { objects: &objects, keys: &keys, before: &before, now: &now };
    let left_out =
        changes.left_out(&scratch.names("luhn_left_out")?, |key| scratch.lacks_column(key))?;
    scratch.execute("SET client_min_messages = warning; DROP SCHEMA luhn_replacing CASCADE; DROP EXTENSION luhn_replace CASCADE")?;

    step(4, "restoring the keys");
    let finish_copy = || {
        // A foreign key fails if one of its columns was forgotten. The list then says more, so the search goes ahead.
        let keys_restored = scratch.restore("post-data", |entry| !left_out.contains(&entry.id));
        step(5, "dumping the copy");
        scratch.dump(result).map(|()| keys_restored)
    };
    let (keys_restored, census) = both(finish_copy, || {
        kept.unlearn(&mut known, &lessons, &before, &now);
        let needs_census = stand_ins.watch(&mut known)?;
        mistakes::refuse_wrong_scheme(&lessons, &stand_ins, &known)?;
        if needs_census {
            take_census(&source, &before, &lessons, &known)
        } else {
            Ok(Census::default())
        }
    });

    step(6, "searching the copy for the real numbers");
    let index = Index::new(&known, |number| number.is_real() || number.is_watched)?;
    let new_search = || Searching::new(&index, &lessons, &kept, &stand_ins, &census);
    let (mut search, mut other_search) = (new_search()?, new_search()?);
    let (copy, half) = (Archive::open(&result_path)?, now.half_of(&rows));
    let is_in_half = |entry: &Listed| entry.table().is_some_and(|table| half.contains(table));
    let (other_contents, mut contents) = both(
        || copy.walk_chosen(is_in_half, &now, &mut other_search),
        || {
            scratch.walk_generated(&now, &mut search)?;
            Ok(both(leftovers::drop_database, || {
                copy.walk_chosen(|it| !is_in_half(it), &now, &mut search)
            })
            .1)
        },
    );
    search.absorb(other_search);
    contents.rows.extend(other_contents.rows);
    mistakes::refuse_twice(&stand_ins, &census, &search.after)?;
    mistakes::refuse_two_schemes(&lessons, &stand_ins, &census, &search.after)?;
    refuse(
        search.findings.into_iter().chain(list::defaults(&now, &before, &lessons, &kept)).collect(),
    )?;
    keys_restored?;
    let restored_keys = keys.iter().filter(|key| !left_out.contains(&key.id));
    objects::compare(objects_now.iter().chain(restored_keys), &rows, &contents)?;

    Err(leftovers::succeed(|| {
        report(&source, &keys, &left_out, &lessons, &kept);
        say(format_args!("Wrote {}.", arguments.result.display()));
    }))
}

/// Does two things at once. An error in either ends the program, without waiting for the other.
fn both<A: Send, B>(
    one: impl FnOnce() -> Result<A> + Send,
    other: impl FnOnce() -> Result<B>,
) -> (A, B) {
    thread::scope(|scope| {
        let one = scope.spawn(|| one().unwrap_or_else(|error| give_up(error)));
        let other = other().unwrap_or_else(|error| give_up(error));
        (one.join().expect("a panic should have ended the program"), other)
    })
}

fn create_tables(scratch: &Scratch, keys: &[Entry]) -> Result<Catalog> {
    scratch.create()?;
    scratch.set_up(keys)?;
    scratch.restore("pre-data", |_| true)?;
    scratch.execute("CALL luhn_prepare()")?;
    // Those that are NOT VALID come with the keys.
    let checks = scratch
        .source
        .sql(|entry| keys.iter().any(|key| key.kind == "CHECK CONSTRAINT" && key.id == entry.id))?;
    let mut catalog = scratch.catalog(&checks)?;
    catalog.add_primary_keys(keys);
    Ok(catalog)
}

/// It gives the source's objects.
fn learn(
    source: &Archive,
    catalog: &Catalog,
    lessons: &mut Lessons,
    known: &mut Known,
) -> Result<Vec<Entry>> {
    let contents = source.walk(catalog, lessons)?;
    if !lessons.by_place.is_empty() {
        source.walk(catalog, &mut Collecting { lessons, known })?;
    }
    Ok(contents.objects)
}

fn learn_generated(
    scratch: &Scratch,
    catalog: &Catalog,
    lessons: &mut Lessons,
    known: &mut Known,
) -> Result<()> {
    let earlier = lessons.by_place.len();
    scratch.walk_generated(catalog, lessons)?;
    if lessons.by_place.len() > earlier {
        scratch.walk_generated(catalog, &mut Collecting { lessons, known })?;
    }
    Ok(())
}

/// What a search would find if nothing were replaced.
fn list_source(
    source: &Archive,
    catalog: &Catalog,
    lessons: &Lessons,
    known: &Known,
) -> Result<Vec<Finding>> {
    let (kept, stand_ins, census) = <(Kept, StandIns, Census)>::default();
    let index = Index::new(known, |_| true)?;
    let mut search = Searching::new(&index, lessons, &kept, &stand_ins, &census)?;
    source.walk(catalog, &mut search)?;
    Ok(search
        .findings
        .into_iter()
        .chain(list::defaults(catalog, catalog, lessons, &kept))
        .collect())
}

fn take_census(
    source: &Archive,
    catalog: &Catalog,
    lessons: &Lessons,
    known: &Known,
) -> Result<Census> {
    let index = Index::new(known, |number| number.is_watched)?;
    let mut counting = Counting::new(&index, lessons);
    source.walk(catalog, &mut counting)?;
    Ok(counting.census)
}

/// Prints the list and stops, unless it is empty.
fn refuse(findings: Vec<Finding>) -> Result<()> {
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

fn report(
    source: &Archive,
    keys: &[Entry],
    left_out: &HashSet<u32>,
    lessons: &Lessons,
    kept: &Kept,
) {
    for (place, lesson) in &lessons.by_place {
        say(format_args!("Learned from {}, which {}.", printable(place), lesson.reason()));
    }
    if lessons.by_place.is_empty() {
        say("Learned from no place, since none has numbers that look real.");
    }
    kept.0.iter().for_each(|place| say(format_args!("Kept: {}.", printable(place))));
    for key in keys.iter().filter(|key| left_out.contains(&key.id)) {
        say(format_args!("Left out: {}.", printable(&key.title())));
    }
    if source.has_large_objects() {
        say("The large objects are left out.");
    }
}
