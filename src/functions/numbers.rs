//! The numbers of a scheme in free text.

use std::iter;

use luhn_core::scheme::Scheme;
use luhn_core::{Symbols, numbers};
use pgrx::prelude::*;

use super::found;
use crate::cleanup::search::thorough;
use crate::server::text::{NumberText, Text};
use crate::server::{error, poll};

#[pg_extern(sql = false)]
fn luhn_find_numbers<'a>(
    body: Text<'a>,
    scheme: Text<'a>,
) -> TableIterator<'a, (name!(start, i32), name!(length, i32), name!(number, NumberText))> {
    let mut later = numbers::find(body.bytes(), scheme_of_digits(&scheme), thorough(), poll);
    let Some(first) = later.next() else { return TableIterator::empty() };
    let numbers = iter::once(first).chain(later);
    TableIterator::new(found::rows(body.bytes(), numbers.map(|it| (it.bytes, it.number))))
}

fn scheme_of_digits(name: &[u8]) -> &'static Scheme {
    match Scheme::named(name) {
        Some(scheme) if scheme.symbols == Symbols::Digits => scheme,
        Some(_) => error::scheme_has_letters(),
        None => error::unknown_scheme(),
    }
}
