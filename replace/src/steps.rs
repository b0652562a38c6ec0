//! The steps of a copy, in order.
//!
//! ```text
//! production.dump ──> learn ──> known numbers ──┬──────────────────────────────> search ──> list, or rename
//!        └──> restore the rows ──> updates.sql <┘ ──> restore the keys ──> dump ──┘
//! ```

use std::collections::{BTreeMap, HashSet};
use std::convert::Infallible;
use std::thread;

use anyhow::Result;

use crate::arguments::Arguments;
use crate::censor::printable;
use crate::dump::catalog::Catalog;
use crate::dump::entry::Entry;
use crate::dump::walk::Contents;
use crate::kept::Kept;
use crate::known::Known;
use crate::learn::{Collecting, Lessons};
use crate::list::{self, Finding};
use crate::mistakes;
use crate::objects::{self, Changes};
use crate::run::archive::{Archive, Listed};
use crate::run::leftovers::{self, give_up};
use crate::run::scratch::Scratch;
use crate::run::terminal::{say, step};
use crate::search::census::{Census, Counting};
use crate::search::index::Index;
use crate::search::verdict::Searching;
use crate::stand_ins::StandIns;

/// The dump of production.
struct Source<'a> {
    archive: &'a Archive,
    catalog: Catalog,
    /// All its objects, and those of them that are restored after the updates.
    objects: Vec<Entry>,
    keys: Vec<Entry>,
}

/// The scratch database after the updates.
struct Updated {
    catalog: Catalog,
    objects: Vec<Entry>,
    rows: BTreeMap<(String, String), u64>,
    kept: Kept,
    /// The keys that are not to be restored.
    left_out: HashSet<u32>,
}

/// It returns only with an error. A success ends the program.
pub fn make_copy(arguments: &Arguments) -> Result<Infallible> {
    arguments.check()?;
    let has_no_updates = arguments.has_no_updates()?;
    let archive = &Archive::open(&arguments.production)?.without_secrets();
    leftovers::guard()?;
    let saved =
        arguments.saved.as_deref().map(leftovers::output).transpose()?.map(|(file, _)| file);
    let (result, result_path) = leftovers::output(&arguments.result)?;

    let scratch = Scratch::new(archive);
    step(1, format_args!("creating the database {}, and its tables", scratch.name));
    let keys = archive.keys()?;
    let catalog = create_tables(&scratch, &keys)?;
    arguments.open_saved()?.map(|saved| scratch.load_saved(saved)).transpose()?;

    let (mut lessons, mut known) = (Lessons::default(), Known::default());
    let restore_rows = || scratch.restore("data", |_| true);
    let objects = if has_no_updates {
        step(2, "learning which numbers are real");
        let objects = learn(archive, &catalog, &mut lessons, &mut known)?;
        list::refuse(list_source(archive, &catalog, &lessons, &known)?)?;
        restore_rows()?;
        objects
    } else {
        step(2, "restoring the rows, and learning which numbers are real");
        both(restore_rows, || learn(archive, &catalog, &mut lessons, &mut known)).1
    };
    learn_generated(&scratch, &catalog, &mut lessons, &mut known)?;
    let source = Source { archive, catalog, objects, keys };

    step(3, format_args!("running {}", arguments.updates.display()));
    scratch.load_known(&known)?;
    let mut stand_ins = scratch.run_updates(&arguments.updates, &mut known, saved)?;
    let now = review(&scratch, &source)?;
    now.kept.unlearn(&mut known, &lessons, &source.catalog, &now.catalog);

    step(4, "restoring the keys");
    let finish_copy = || {
        // A foreign key fails if one of its columns was forgotten. The list then says more, so the search goes ahead.
        let keys_restored = scratch.restore("post-data", |entry| !now.left_out.contains(&entry.id));
        step(5, "dumping the copy");
        scratch.dump(result).map(|()| keys_restored)
    };
    let (keys_restored, census) =
        both(finish_copy, || take_census(&source, &lessons, &mut stand_ins, &mut known));

    step(6, "searching the copy for the real numbers");
    let index = Index::new(&known, |number| number.is_real() || number.is_watched)?;
    let new_search = || Searching::new(&index, &lessons, &now.kept, &stand_ins, &census);
    let (search, contents) =
        search_copy(&scratch, &Archive::open(&result_path)?, &now, [new_search()?, new_search()?])?;
    mistakes::refuse_twice(&stand_ins, &census, &search.after)?;
    mistakes::refuse_two_schemes(&lessons, &stand_ins, &census, &search.after)?;
    let defaults = list::defaults(&now.catalog, &source.catalog, &lessons, &now.kept);
    list::refuse(search.findings.into_iter().chain(defaults).collect())?;
    keys_restored?;
    let restored_keys = source.keys.iter().filter(|key| !now.left_out.contains(&key.id));
    objects::compare(now.objects.iter().chain(restored_keys), &now.rows, &contents)?;

    Err(leftovers::succeed(|| {
        report(&source, &now, &lessons);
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

/// Sees what the updates have left, stops if they have asked for the impossible, and takes our functions out of the database.
fn review(scratch: &Scratch, source: &Source) -> Result<Updated> {
    let (rows, objects) = both(|| scratch.count_rows(), || scratch.objects());
    objects::refuse_lost(&source.objects, &objects)?;
    let mut catalog = scratch.catalog(b"")?;
    catalog.trace_back(&source.catalog);
    catalog.add_primary_keys(&source.keys);
    let kept = Kept(scratch.names("luhn_kept")?);
    kept.check([&source.catalog, &catalog], source.objects.iter().chain(&objects))?;
    let changes = Changes {
        objects: &source.objects,
        keys: &source.keys,
        before: &source.catalog,
        now: &catalog,
    };
    let left_out =
        changes.left_out(&scratch.names("luhn_left_out")?, |key| scratch.lacks_column(key))?;
    scratch.execute("SET client_min_messages = warning; DROP SCHEMA luhn_replacing CASCADE; DROP EXTENSION luhn_replace CASCADE")?;
    Ok(Updated { catalog, objects, rows, kept, left_out })
}

/// Counts in the source the numbers that the stand-ins make it necessary to watch.
fn take_census(
    source: &Source,
    lessons: &Lessons,
    stand_ins: &mut StandIns,
    known: &mut Known,
) -> Result<Census> {
    let watches_some = stand_ins.watch(known)?;
    mistakes::refuse_wrong_scheme(lessons, stand_ins, known)?;
    let index = Index::new(known, |number| number.is_watched)?;
    let mut counting = Counting::new(&index, lessons);
    if watches_some {
        source.archive.walk(&source.catalog, &mut counting)?;
    }
    Ok(counting.census)
}

/// One search reads about half of the rows, and the other all else that the file has. The database is dropped meanwhile.
fn search_copy<'a>(
    scratch: &Scratch,
    copy: &Archive,
    now: &Updated,
    [mut one, mut other]: [Searching<'a>; 2],
) -> Result<(Searching<'a>, Contents)> {
    let half = now.catalog.half_of(&now.rows);
    let is_in_half = |entry: &Listed| entry.table().is_some_and(|table| half.contains(table));
    let search_rest = || {
        scratch.walk_generated(&now.catalog, &mut other)?;
        let read = || copy.walk_chosen(|entry| !is_in_half(entry), &now.catalog, &mut other);
        Ok(both(leftovers::drop_database, read).1)
    };
    let (of_half, mut contents) =
        both(|| copy.walk_chosen(is_in_half, &now.catalog, &mut one), search_rest);
    contents.rows.extend(of_half.rows);
    one.absorb(other);
    Ok((one, contents))
}

fn report(source: &Source, now: &Updated, lessons: &Lessons) {
    for (place, lesson) in &lessons.by_place {
        say(format_args!("Learned from {}, which {}.", printable(place), lesson.reason()));
    }
    if lessons.by_place.is_empty() {
        say("Learned from no place, since none has numbers that look real.");
    }
    now.kept.0.iter().for_each(|place| say(format_args!("Kept: {}.", printable(place))));
    for key in source.keys.iter().filter(|key| now.left_out.contains(&key.id)) {
        say(format_args!("Left out: {}.", printable(&key.title())));
    }
    if source.archive.has_large_objects() {
        say("The large objects are left out.");
    }
}
