//! Keeping the copy whole. Each object of the schema is followed from the source to the result, and none may be lost that the
//! user did not drop.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use anyhow::{Result, bail};

use crate::censor::printable;
use crate::dump::catalog::Catalog;
use crate::dump::entry::{Entry, title};
use crate::dump::walk::Contents;

/// The first schema of the search path of the updates. It is not dumped, and nor is the one with the functions.
const HIDDEN: &str = "luhn_replacing";
const OURS: &str = "luhn_contents";

/// The kinds of object that each version of `pg_dump` names alike.
const COMPARED: [&str; 15] = [
    "TABLE",
    "FOREIGN TABLE",
    "VIEW",
    "MATERIALIZED VIEW",
    "SEQUENCE",
    "TYPE",
    "DOMAIN",
    "FUNCTION",
    "PROCEDURE",
    "INDEX",
    "CONSTRAINT",
    "FK CONSTRAINT",
    "TRIGGER",
    "POLICY",
    "ROW SECURITY",
];

/// Stops if the updates made something that would vanish with the hidden schema.
pub fn refuse_lost(source: &[Entry], now: &[Entry]) -> Result<()> {
    let (hidden, visible): (Vec<_>, Vec<_>) = now.iter().partition(|entry| entry.schema == HIDDEN);
    let titles: HashSet<_> = visible.iter().map(|entry| entry.title()).collect();
    let replaces_one = |entry: &Entry| {
        source.iter().any(|was| {
            (&was.kind, &was.name) == (&entry.kind, &entry.name) && !titles.contains(&was.title())
        })
    };
    let has_visible_parent = |entry: &Entry| {
        let parents = entry.sql.split_once("\nINHERITS (").map(|(_, parents)| parents);
        let attached = entry
            .sql
            .rsplit_once(" ATTACH PARTITION ")
            .and_then(|(it, _)| Some(it.rsplit_once("ALTER TABLE ONLY ")?.1));
        parents.or(attached).is_some_and(|parent| !parent.starts_with(HIDDEN))
    };
    let needs_hidden = |entry: &&Entry| {
        [HIDDEN, OURS].iter().any(|schema| entry.sql.contains(&format!("{schema}.")))
    };
    let lost = hidden.into_iter().find(|entry| {
        COMPARED.contains(&&*entry.kind) && replaces_one(entry) || has_visible_parent(entry)
    });
    match lost
        .map(|it| title(&it.kind, "public", &it.name))
        .or(visible.into_iter().find(needs_hidden).map(Entry::title))
    {
        Some(name) => bail!(
            "{} would be lost, since it is in the schema that is not dumped, or needs something there; \
             name a schema when you create an object, as in CREATE TABLE public.new_wallet",
            printable(&name)
        ),
        None => Ok(()),
    }
}

/// The source, and the scratch database after the updates.
pub struct Changes<'a> {
    pub objects: &'a [Entry],
    /// The objects that are restored after the updates: keys, indexes, policies and triggers.
    pub keys: &'a [Entry],
    pub before: &'a Catalog,
    pub now: &'a Catalog,
}

impl Changes<'_> {
    /// The keys not to restore: those that are named, those of what was dropped, and all that needs those. Only PostgreSQL can
    /// tell whether a key that mentions a dropped column needs it, so `lacks_column` is asked.
    pub fn left_out(
        &self,
        names: &BTreeSet<String>,
        lacks_column: impl Fn(&Entry) -> Result<bool>,
    ) -> Result<HashSet<u32>> {
        let mut gone = HashSet::new();
        for name in names {
            let named: Vec<_> =
                self.keys.iter().filter(|key| printable(&key.title()) == *name).collect();
            if named.is_empty() {
                bail!(
                    "nothing that is restored after the updates is called \"{}\"; drop or alter it in SQL",
                    printable(name)
                );
            }
            gone.extend(named.iter().map(|key| key.id));
        }

        let by_oid = self.now.by_oid();
        for entry in self.objects.iter().filter(|entry| COMPARED[..4].contains(&&*entry.kind)) {
            let Some(was) = self.before.relation(entry) else { continue };
            let Some(now) = by_oid.get(&was.oid) else {
                gone.extend(self.now.relation(entry).is_none().then_some(entry.id));
                continue;
            };
            for (_, dropped) in
                was.columns.iter().filter(|(number, _)| !now.columns.contains_key(number))
            {
                let mentions = |key: &&Entry| {
                    key.needs.contains(&entry.id) && key.sql.contains(&dropped.column)
                };
                for key in self.keys.iter().filter(mentions) {
                    gone.extend(lacks_column(key)?.then_some(key.id));
                }
            }
        }
        // A dump has each entry after those that it needs.
        for key in self.keys {
            gone.extend(key.needs.iter().any(|id| gone.contains(id)).then_some(key.id));
        }

        // A view that needs a key is restored as an empty shell, and gets its query with the keys.
        for key in self.keys.iter().filter(|key| gone.contains(&key.id)) {
            let view = key.name.strip_suffix(" _RETURN").unwrap_or_default();
            if self.now.0.contains_key(&(key.schema.clone(), view.to_owned())) {
                bail!(
                    "the view {} needs what was dropped or left out; drop the view too",
                    printable(view)
                );
            }
        }
        Ok(gone)
    }
}

/// Stops if the result lacks one of these objects, or has other counts of rows than the scratch database.
pub fn compare<'a>(
    expected: impl Iterator<Item = &'a Entry>,
    rows: &BTreeMap<(String, String), u64>,
    result: &Contents,
) -> Result<()> {
    let present: HashSet<_> = result.objects.iter().map(Entry::title).collect();
    let expected =
        expected.filter(|entry| entry.schema != HIDDEN && COMPARED.contains(&&*entry.kind));
    let lost: BTreeSet<_> =
        expected.map(Entry::title).filter(|name| !present.contains(name)).collect();
    if let Some(first) = lost.first() {
        bail!(
            "the copy lacks {} of the source's objects, such as {}",
            lost.len(),
            printable(first)
        );
    }
    for (table @ (schema, name), count) in rows {
        let found = result.rows.get(table).copied().unwrap_or(0);
        if found != *count {
            let [found, count] = [found, *count].map(indicatif::HumanCount);
            bail!(
                "the copy has {found} rows of the {}, and should have {count}",
                printable(&title("TABLE", schema, name))
            );
        }
    }
    Ok(())
}

#[test]
fn what_would_vanish_with_the_hidden_schema_is_refused() {
    let wallet = Entry::new(1, "TABLE", "wallet", "");
    let lost = |kind: &str, name: &str, sql: &str, has_wallet: bool| {
        let now: Vec<_> = [Entry::new(2, kind, name, sql)]
            .into_iter()
            .chain(has_wallet.then(|| wallet.clone()))
            .collect();
        refuse_lost(std::slice::from_ref(&wallet), &now)
            .err()
            .map(|error| error.to_string().split(" would").next().unwrap().to_owned())
    };
    assert_eq!(lost("TABLE", "luhn_replacing.wallet", "", true), None);
    assert_eq!(lost("TABLE", "luhn_replacing.wallet", "", false).unwrap(), "table wallet");
    assert_eq!(
        lost("TABLE", "luhn_replacing.old", ")\nINHERITS (public.wallet);", true).unwrap(),
        "table old"
    );
    assert_eq!(
        lost("TABLE", "luhn_replacing.old", ")\nINHERITS (luhn_replacing.own);", true),
        None
    );
    let attach = "ALTER TABLE ONLY public.wallet ATTACH PARTITION luhn_replacing.part DEFAULT;";
    assert_eq!(
        lost("TABLE ATTACH", "luhn_replacing.part", attach, true).unwrap(),
        "table attach part"
    );
    assert_eq!(
        lost("VIEW", "v", "SELECT luhn_contents.replacement(n, 0)", true).unwrap(),
        "view v"
    );
}

#[test]
fn the_keys_of_what_was_dropped_or_named_are_left_out_with_all_that_needs_them() {
    use crate::dump::catalog::{Place, Relation};
    let catalog = |tables: &[(&str, u32, &[&str])]| {
        let relation = |oid: u32, columns: &[&str]| {
            let places =
                columns.iter().map(|name| Place { column: (*name).to_owned(), ..Place::default() });
            Relation { oid, columns: (1..).zip(places).collect(), key: vec![] }
        };
        Catalog(
            tables
                .iter()
                .map(|(name, oid, columns)| {
                    (("public".to_owned(), (*name).to_owned()), relation(*oid, columns))
                })
                .collect(),
        )
    };
    let key = |id: u32, name: &str, sql: &str, needs: u32| Entry {
        needs: vec![needs],
        ..Entry::new(id, "INDEX", name, sql)
    };
    let objects = [Entry::new(1, "TABLE", "t", "")];
    let keys = [
        key(2, "on_id", "(id) -- pan", 1),
        key(3, "on_pan", "(pan)", 1),
        key(4, "needs_it", "", 3),
    ];
    let before = catalog(&[("t", 7, &["id", "pan"])]);
    let left_out = |now: &Catalog, names: &[&str]| {
        let changes = Changes { objects: &objects, keys: &keys, before: &before, now };
        let names = names.iter().map(|name| (*name).to_owned()).collect();
        changes
            .left_out(&names, |key| Ok(key.id == 3))
            .ok()
            .map(|ids| Vec::from_iter(BTreeSet::from_iter(ids)))
    };
    assert_eq!(left_out(&catalog(&[]), &[]), Some(vec![1, 2, 3, 4]));
    assert_eq!(left_out(&catalog(&[("t", 7, &["id"])]), &[]), Some(vec![3, 4]));
    assert_eq!(left_out(&catalog(&[("t", 8, &["id", "pan"])]), &[]), Some(vec![]));
    assert_eq!(left_out(&before, &["index on_pan"]), Some(vec![3, 4]));
    assert_eq!(left_out(&before, &["index missing"]), None);
}
