//! The places that `keep()` lets stay.

use std::collections::{BTreeSet, HashSet};

use anyhow::{Result, bail};

use crate::censor::printable;
use crate::dump::catalog::{Catalog, Place};
use crate::dump::entry::Entry;
use crate::known::{Known, Teacher};
use crate::learn::Lessons;

/// Their names, as the list prints them.
#[derive(Default)]
pub struct Kept(pub BTreeSet<String>);

impl Kept {
    pub fn has_name(&self, name: &str) -> bool {
        !self.0.is_empty() && self.0.contains(&printable(name))
    }

    pub fn has(&self, place: &Place) -> bool {
        [&place.name, &place.family, &place.source_name, &place.source_family]
            .iter()
            .any(|name| self.has_name(name))
    }

    /// A name that no place has is a typing error, or has outlived its place.
    pub fn check<'a>(
        &self,
        catalogs: [&Catalog; 2],
        objects: impl Iterator<Item = &'a Entry>,
    ) -> Result<()> {
        if self.0.is_empty() {
            return Ok(());
        }
        let columns = catalogs
            .into_iter()
            .flat_map(Catalog::places)
            .flat_map(|it| [it.name.clone(), it.family.clone()]);
        let names = columns.chain(objects.flat_map(Entry::places).map(|(name, _)| name));
        let names: HashSet<_> = names.map(|name| printable(&name)).collect();
        match self.0.iter().find(|name| !names.contains(*name)) {
            Some(name) => bail!(
                "no place is called \"{}\"; pass keep() a name as the list prints it",
                printable(name)
            ),
            None => Ok(()),
        }
    }

    /// The numbers of a kept place are not taken for real ones. All the partitions that have some have to be kept.
    pub fn unlearn(&self, known: &mut Known, lessons: &Lessons, source: &Catalog, now: &Catalog) {
        let columns = source.places().chain(now.places()).filter(|place| self.has(place));
        let columns: HashSet<_> = columns.map(|place| &place.source_name).collect();
        let (kept, others): (Vec<_>, Vec<_>) = lessons
            .by_place
            .iter()
            .partition(|(name, _)| columns.contains(name) || self.has_name(name));
        let mut teachers: HashSet<Teacher> =
            kept.iter().map(|(_, lesson)| lesson.teacher).collect();
        others.iter().for_each(|(_, lesson)| _ = teachers.remove(&lesson.teacher));
        if !teachers.is_empty() {
            known.forget(|teacher| teachers.contains(&teacher));
        }
    }
}
