//! What the scratch database's catalog says of each column, since a dump does not tell what a type is made of.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};

use super::entry::Entry;
use super::row::Row;

/// How the values of a place are read.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Kind {
    #[default]
    Text,
    /// The SQL of an object of the schema.
    Object,
    Json,
    /// It prints no exponent.
    Jsonb,
    Bytea,
    SearchVector,
    Number,
    /// A time, an address, a UUID or the like. Its digits could only match by chance.
    Fixed,
    /// It may print a compressed or encoded form of what it holds.
    Opaque,
}

/// A column of one table, or an object of the schema.
#[derive(Clone, Default)]
pub struct Place {
    pub name: String,
    /// The same for all the partitions of a column, since an UPDATE can move rows between them.
    pub family: String,
    /// The place and the family that it was in the source, before the updates could rename it.
    pub source_name: String,
    pub source_family: String,
    pub kind: Kind,
    pub is_array: bool,
    pub is_generated: bool,
    /// The column's own name.
    pub column: String,
    /// The definitions of its CHECKs and of its domains', and of its default. Each has the functions that it calls.
    pub checks: String,
    pub default: String,
}

impl Place {
    pub fn new(name: &str, kind: Kind) -> Self {
        let [name, family, source_name, source_family] = [name; 4].map(str::to_owned);
        Self { name, family, source_name, source_family, kind, ..Self::default() }
    }
}

/// A table or a view.
#[derive(Clone, Default)]
pub struct Relation {
    pub oid: u32,
    /// By their numbers. A view has none here.
    pub columns: BTreeMap<i16, Place>,
    /// The columns of its primary key.
    pub key: Vec<String>,
}

/// The relations, by their schemas and their names as the comments of a dump have them.
#[derive(Clone, Default)]
pub struct Catalog(pub BTreeMap<(String, String), Relation>);

impl Catalog {
    /// Adds a row of the view `luhn_columns`.
    pub fn add(&mut self, row: &Row) {
        let [
            schema,
            table,
            oid,
            number,
            column,
            name,
            family,
            its_type,
            is_array,
            is_generated,
            checks,
            default,
        ] = std::array::from_fn(|nth| row.text(nth));
        let relation = self.0.entry((schema, table)).or_default();
        relation.oid = oid.parse().unwrap_or_default();
        let Ok(number) = number.parse() else { return };
        let kind = match its_type.as_str() {
            "json" => Kind::Json,
            "jsonb" => Kind::Jsonb,
            "bytea" => Kind::Bytea,
            "tsvector" => Kind::SearchVector,
            "opaque" => Kind::Opaque,
            // The categories of `pg_type`.
            "N" => Kind::Number,
            "uuid" | "B" | "D" | "T" | "I" | "V" | "G" => Kind::Fixed,
            _ => Kind::Text,
        };
        let (is_array, is_generated, source_family) =
            (is_array == "t", is_generated == "t", family.clone());
        let place = Place {
            family,
            source_family,
            is_array,
            is_generated,
            column,
            checks,
            default,
            ..Place::new(&name, kind)
        };
        relation.columns.insert(number, place);
    }

    pub fn relation(&self, entry: &Entry) -> Option<&Relation> {
        self.0.get(&(entry.schema.clone(), entry.name.clone()))
    }

    pub fn places(&self) -> impl Iterator<Item = &Place> {
        self.0.values().flat_map(|relation| relation.columns.values())
    }

    pub fn by_oid(&self) -> HashMap<u32, &Relation> {
        self.0.values().map(|relation| (relation.oid, relation)).collect()
    }

    /// Tables that have about half of these rows, each as its schema, a blank and its name. No partition is among them.
    pub fn half_of(&self, rows: &BTreeMap<(String, String), u64>) -> HashSet<String> {
        let is_no_partition =
            |relation: &Relation| relation.columns.values().all(|place| place.family == place.name);
        let mut tables: Vec<_> = rows
            .iter()
            .filter(|(table, _)| self.0.get(table).is_some_and(is_no_partition))
            .collect();
        tables.sort_by_key(|(_, count)| Reverse(**count));
        let (mut half, mut lacking) = (HashSet::new(), rows.values().sum::<u64>() / 2);
        for ((schema, name), count) in tables {
            if count / 2 < lacking {
                lacking = lacking.saturating_sub(*count);
                half.insert(format!("{schema} {name}"));
            }
        }
        half
    }

    pub fn add_primary_keys(&mut self, keys: &[Entry]) {
        for entry in keys {
            if let Some((table, columns)) = entry.primary_key()
                && let Some(relation) = self.0.get_mut(&(entry.schema.clone(), table))
            {
                relation.key = columns;
            }
        }
    }

    /// A column is the same as in the source if it has the same number in the same table, or else the same name.
    pub fn trace_back(&mut self, source: &Self) {
        let earlier = source.by_oid();
        for relation in self.0.values_mut() {
            for (number, place) in &mut relation.columns {
                if let Some(was) = earlier.get(&relation.oid).and_then(|it| it.columns.get(number))
                {
                    (place.source_name, place.source_family) =
                        (was.name.clone(), was.family.clone());
                }
            }
        }
    }
}
