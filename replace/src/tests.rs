//! Learning and searching together, on dumps that are written here. The numbers are random, invented or published for testing.

mod learning;
mod searching;

use std::collections::BTreeMap;

use luhn_core::cards::Thorough;
use luhn_core::charset::utf8;
use luhn_core::replace::{Replacer, Request};
use luhn_core::scheme::{PLAIN, Schemes};

use crate::dump::catalog::{Catalog, Kind, Place};
use crate::dump::script::{Script, TABLE_DATA, header};
use crate::dump::walk::{self, Pass};
use crate::kept::Kept;
use crate::known::{Known, hash};
use crate::learn::{Collecting, Lessons};
use crate::mistakes;
use crate::search::census::Counting;
use crate::search::index::Index;
use crate::search::verdict::Searching;
use crate::stand_ins::StandIns;

/// Tables of one column each, which is named as the table is, and objects.
#[derive(Clone, Default)]
struct Dump {
    catalog: Catalog,
    rows: BTreeMap<String, Vec<String>>,
    objects: String,
}

impl Dump {
    fn with(
        mut self,
        name: &str,
        kind: Kind,
        values: impl IntoIterator<Item = impl ToString>,
    ) -> Self {
        let place = Place { column: "n".to_owned(), ..Place::new(name, kind) };
        self.catalog
            .0
            .entry(("public".to_owned(), name.to_owned()))
            .or_default()
            .columns
            .insert(1, place);
        self.rows
            .insert(name.to_owned(), values.into_iter().map(|value| value.to_string()).collect());
        self
    }

    fn text(self, name: &str, values: impl IntoIterator<Item = impl ToString>) -> Self {
        self.with(name, Kind::Text, values)
    }

    fn object(mut self, kind: &str, name: &str, sql: &str) -> Self {
        self.objects += &(header(kind, name) + sql + "\n");
        self
    }

    fn change(mut self, name: &str, change: impl FnOnce(&mut Place)) -> Self {
        change(
            self.catalog
                .0
                .get_mut(&("public".to_owned(), name.to_owned()))
                .unwrap()
                .columns
                .get_mut(&1)
                .unwrap(),
        );
        self
    }

    fn show(&self, pass: &mut impl Pass) {
        let mut script = self.objects.clone();
        for (table, values) in &self.rows {
            let lines =
                values.iter().map(|value| value.replace('\\', r"\\").replace('\n', r"\n") + "\n");
            script += &format!(
                "{}COPY t (n) FROM stdin;\n{}\\.\n",
                header(TABLE_DATA, table),
                lines.collect::<String>()
            );
        }
        walk::walk(Script::new(script.as_bytes(), None), &self.catalog, pass).unwrap();
    }

    fn learn(&self) -> (Lessons, Known) {
        let (mut lessons, mut known) = (Lessons::default(), Known::default());
        self.show(&mut lessons);
        self.show(&mut Collecting { lessons: &lessons, known: &mut known });
        (lessons, known)
    }

    /// A copy in which nothing is replaced yet.
    fn copy(&self) -> Copy {
        let (lessons, known) = self.learn();
        let mut replacer = Replacer::new([1; 32], Thorough::UTF8, || {});
        for number in &known.numbers {
            replacer
                .learn(number.key.digits(number.length.into()).as_bytes(), number.schemes)
                .unwrap();
        }
        Copy {
            source: self.clone(),
            result: self.clone(),
            lessons,
            known,
            replacer,
            kept: Kept::default(),
        }
    }
}

struct Copy {
    source: Dump,
    result: Dump,
    lessons: Lessons,
    known: Known,
    replacer: Replacer,
    kept: Kept,
}

impl Copy {
    fn update(
        mut self,
        table: &str,
        mut new: impl FnMut(&mut Replacer, usize, &str) -> String,
    ) -> Self {
        for (nth, value) in self.result.rows.get_mut(table).unwrap().iter_mut().enumerate() {
            *value = new(&mut self.replacer, nth, value);
        }
        self
    }

    fn replace(self, table: &str, scheme: &str, keep_first: usize) -> Self {
        self.update(table, |replacer, _, value| replacement(replacer, value, scheme, keep_first))
    }

    fn replace_in(self, table: &str, scheme: &str, keep_first: usize) -> Self {
        self.update(table, |replacer, _, value| {
            let new = replacer.replace_in(value.as_bytes(), request(scheme, keep_first)).unwrap();
            new.map_or(value.to_owned(), |new| String::from_utf8(new).unwrap())
        })
    }

    fn keep(mut self, place: &str) -> Self {
        self.kept.0.insert(place.to_owned());
        self
    }

    /// The lines of the list, or else the error.
    fn list(self) -> Vec<String> {
        let Self { source, result, lessons, mut known, replacer, kept } = self;
        let mut stand_ins = StandIns::default();
        replacer
            .into_pairs()
            .flatten()
            .for_each(|[real, new]| stand_ins.add(&real, &new, &mut known).unwrap());
        kept.unlearn(&mut known, &lessons, &source.catalog, &result.catalog);
        stand_ins.watch(&mut known).unwrap();
        let watched = Index::new(&known, |number| number.is_watched).unwrap();
        let mut counting = Counting::new(&watched, &lessons);
        source.show(&mut counting);
        let index = Index::new(&known, |number| number.is_real() || number.is_watched).unwrap();
        let mut search =
            Searching::new(&index, &lessons, &kept, &stand_ins, &counting.census).unwrap();
        result.show(&mut search);
        let mistake = mistakes::refuse_wrong_scheme(&lessons, &stand_ins, &known)
            .and_then(|()| mistakes::refuse_twice(&stand_ins, &counting.census, &search.after))
            .and_then(|()| {
                mistakes::refuse_two_schemes(&lessons, &stand_ins, &counting.census, &search.after)
            });
        mistake.map_or_else(
            |error| vec![error.to_string()],
            |()| search.findings.iter().map(ToString::to_string).collect(),
        )
    }

    /// The same with only the names and the first counts, as in `wallet 5, notes 1`.
    fn counts(self) -> String {
        let shorten = |line: &String| {
            let place = [" looks like ", " has ", " is built "]
                .iter()
                .filter_map(|reason| line.find(reason))
                .min()
                .unwrap();
            format!(
                "{} {}",
                &line[..place],
                line.rsplit_once(": ").expect(line).1.split(' ').next().unwrap()
            )
        };
        self.list().iter().map(shorten).collect::<Vec<_>>().join(", ")
    }
}

fn request(scheme: &str, keep_first: usize) -> Request {
    Request { scheme: Schemes::named(scheme.as_bytes()).unwrap(), keep_first }
}

fn replacement(replacer: &mut Replacer, value: &str, scheme: &str, keep_first: usize) -> String {
    String::from_utf8(
        replacer.replace(value.as_bytes(), request(scheme, keep_first), <[u8]>::to_vec).unwrap(),
    )
    .unwrap()
}

fn fakes(scheme: &str, count: i64) -> Vec<String> {
    let scheme = Schemes::named(scheme.as_bytes()).unwrap();
    (1..=count)
        .map(|n| String::from_utf8(scheme.fake(n, 0).unwrap().as_bytes().to_vec()).unwrap())
        .collect()
}

fn append(payload: impl ToString) -> String {
    let payload = payload.to_string();
    format!("{payload}{}", PLAIN.check_digit(payload.as_bytes(), utf8).unwrap())
}

fn mistype(number: &str) -> String {
    let (payload, digit) = number.split_at(number.len() - 1);
    format!("{payload}{}", (digit.parse::<u8>().unwrap() + 1) % 10)
}

/// So many digits, which are the same for the same seed.
fn random(digits: u32, seed: impl std::hash::Hash) -> u64 {
    10u64.pow(digits - 1) + hash(seed) % (9 * 10u64.pow(digits - 1))
}

/// Keys, amounts, times, phone numbers and hashes, in the types that they usually have.
fn with_harmless(dump: Dump, rows: u64) -> Dump {
    let each = |value: fn(u64) -> String| (0..rows).map(value);
    dump.with("id", Kind::Number, each(|n| (10_000_000 + n).to_string()))
        .with("key", Kind::Number, each(|n| random(9, n).to_string()))
        .with("seconds", Kind::Number, each(|n| (1_700_000_000 + n * 37).to_string()))
        .with("phone", Kind::Number, each(|n| (700_000_000 + random(7, n)).to_string()))
        .with("amount", Kind::Number, each(|n| format!("{}.{:02}", random(8, n), n % 100)))
        .with("round", Kind::Number, each(|n| format!("{}000.00", random(6, n))))
        .with(
            "day",
            Kind::Fixed,
            each(|n| format!("{}-{:02}-{:02}", 1950 + n / 336 % 80, 1 + n / 28 % 12, 1 + n % 28)),
        )
        .with(
            "at",
            Kind::Fixed,
            each(|n| {
                format!("2010-01-{:02} {:02}:{:02}:07.{}", 1 + n % 28, n % 24, n % 59, random(6, n))
            }),
        )
        .text("mobile", each(|n| format!("+4670{}", 1_000_000 + n * 7)))
        .text("hash", each(|n| format!("{:016x}{:016x}", hash(n), hash(!n))))
}
