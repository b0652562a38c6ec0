//! Showing every value of a script to a pass, place by place.

use std::collections::BTreeMap;
use std::io::Read;

use anyhow::{Context, Result};

use super::catalog::{Catalog, Kind, Place, Relation};
use super::entry::Entry;
use super::row::Row;
use super::script::{Script, TABLE_DATA};
use super::value;
use crate::censor::printable;

/// One reading of a dump. It has a tally for each place of the table that is being read.
pub trait Pass {
    type Tally;

    /// `None` if it does not need this place.
    fn open(&mut self, place: &Place) -> Option<Self::Tally>;
    fn add(&mut self, tally: &mut Self::Tally, value: &Value) -> Result<()>;
    fn close(&mut self, place: &Place, tally: Self::Tally) -> Result<()>;
}

/// A value that is not NULL, or an element of one.
pub struct Value<'a> {
    pub text: &'a [u8],
    /// As the dump has it.
    pub printed: &'a [u8],
    /// The row, and the columns of its primary key with their indexes there.
    pub row: Option<(&'a Row, &'a [(usize, &'a Place)])>,
}

/// What a script was seen to have.
#[derive(Default)]
pub struct Contents {
    pub objects: Vec<Entry>,
    /// For each table, by its schema and its name.
    pub rows: BTreeMap<(String, String), u64>,
}

pub fn walk(
    mut script: Script<impl Read>,
    catalog: &Catalog,
    pass: &mut impl Pass,
) -> Result<Contents> {
    let mut contents = Contents::default();
    while let Some(entry) = script.next_entry()? {
        if entry.kind == TABLE_DATA {
            let relation = catalog
                .relation(&entry)
                .with_context(|| format!("found no table for the {}", printable(&entry.title())))?;
            let rows = walk_rows(&mut script, relation, pass)?;
            *contents.rows.entry((entry.schema, entry.name)).or_default() += rows;
        } else {
            contents.objects.push(entry);
        }
    }
    // Several entries can share a name.
    let mut objects = BTreeMap::<String, String>::new();
    for entry in &contents.objects {
        *objects.entry(entry.title()).or_default() += &format!("{} ; ", entry.name);
        entry.places().into_iter().for_each(|(name, sql)| *objects.entry(name).or_default() += sql);
    }
    for (name, sql) in objects {
        let place = Place::new(&name, Kind::Object);
        let Some(mut tally) = pass.open(&place) else { continue };
        pass.add(&mut tally, &Value { text: sql.as_bytes(), printed: sql.as_bytes(), row: None })?;
        pass.close(&place, tally)?;
    }
    Ok(contents)
}

fn walk_rows(
    script: &mut Script<impl Read>,
    relation: &Relation,
    pass: &mut impl Pass,
) -> Result<u64> {
    let (mut rows, mut tallies, mut key, mut buffer) = (0, Vec::new(), Vec::new(), Vec::new());
    script.each_row(|row| {
        if rows == 0 {
            let places = places_of(row, relation)?.into_iter().enumerate();
            key =
                places.clone().filter(|(_, place)| relation.key.contains(&place.column)).collect();
            tallies =
                places.filter_map(|(nth, place)| Some((nth, place, pass.open(place)?))).collect();
        }
        rows += 1;
        for (nth, place, tally) in &mut tallies {
            let mut add = |printed: &[u8]| {
                let text = value::text(printed, place.kind, &mut buffer)?;
                pass.add(tally, &Value { text, printed, row: Some((row, &key)) })
            };
            match row.get(*nth) {
                Some(array) if place.is_array => value::each_element(array, add)?,
                Some(printed) => add(printed)?,
                None => {}
            }
        }
        Ok(())
    })?;
    tallies.into_iter().try_for_each(|(_, place, tally)| pass.close(place, tally))?;
    Ok(rows)
}

fn places_of<'a>(row: &Row, relation: &'a Relation) -> Result<Vec<&'a Place>> {
    let all = relation.columns.values();
    if row.columns.is_empty() {
        // Some versions leave the generated columns out of such an INSERT, and some write DEFAULT.
        return Ok(all
            .filter(|place| !place.is_generated || row.width() == relation.columns.len())
            .collect());
    }
    let named = |name: &String| all.clone().find(|place| place.column == *name);
    row.columns
        .iter()
        .map(|name| named(name).with_context(|| format!("found no column {}", printable(name))))
        .collect()
}
