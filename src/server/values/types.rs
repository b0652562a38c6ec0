//! What the catalog says of a type. Each type is looked up once, however often others are built on it.

use std::collections::BTreeSet;
use std::ffi::{c_char, c_void};
use std::ptr;

use luhn_core::TryGrow;
use pgrx::pg_sys::{self, Datum, Oid};

use super::kinds::{self, Kind};
use crate::server::text::{self, Text};
use crate::server::{catalog, error, poll, version};

/// A type, or the base type of a domain.
#[derive(Clone, Copy)]
pub struct Type {
    /// The type as it was named, which may be a domain over `oid`.
    pub(super) declared: Oid,
    pub(super) oid: Oid,
    pub kind: Kind,
    /// Whether its values can be written back with other text in them. A row counts, whatever its fields.
    pub is_editable: bool,
    /// Whether a value may have a row anywhere in it, even as the bound of a range.
    pub(super) may_have_row: bool,
    pub(super) size: i16,
    pub(super) by_value: bool,
    pub(super) alignment: c_char,
    pub(super) input_function: Oid,
    pub(super) output_function: Oid,
    has_receive_function: bool,
}

impl Type {
    pub fn of(declared: Oid) -> Self {
        Types::for_lookups().get(declared)
    }

    /// Whether a value may hold a card, but cannot be written back with a mask in its place.
    pub fn takes_no_mask(self) -> bool {
        !self.is_editable && self.kind != Kind::CannotHoldCard
    }

    /// Whether a type that is left once its arrays and rows are taken apart passes the test. `anyarray` and
    /// `record` are left as they are, since only a value tells what is in them.
    pub fn any_part(self, test: fn(Self) -> bool) -> bool {
        let (mut types, mut seen, mut to_see) = (Types::for_lookups(), BTreeSet::new(), vec![self]);
        while let Some(its_type) = to_see.pop() {
            poll();
            if !seen.insert(its_type.oid.to_u32()) {
                continue;
            }
            match its_type.kind {
                Kind::Array if let Some(element) = element_of(its_type.oid) => {
                    to_see.push(types.get(element))
                }
                Kind::Row if its_type.oid != pg_sys::RECORDOID => {
                    let fields = catalog::pg_attributes(catalog::pg_type(its_type.oid).typrelid);
                    for field in fields {
                        error::require_memory(to_see.try_push(types.get(field.atttypid)));
                    }
                }
                _ if test(its_type) => return true,
                _ => {}
            }
        }
        false
    }
}

/// The type of an array's elements.
fn element_of(oid: Oid) -> Option<Oid> {
    // SAFETY: it only looks the type up.
    Some(unsafe { pg_sys::get_element_type(oid) }).filter(|element| *element != pg_sys::InvalidOid)
}

/// The type of a range's bounds, or of a multirange's ranges.
fn bound_of(oid: Oid) -> Option<Oid> {
    // SAFETY: it only looks the type up.
    let found = [unsafe { pg_sys::get_range_subtype(oid) }, version::range_of_multirange(oid)];
    found.into_iter().find(|bound| *bound != pg_sys::InvalidOid)
}

/// The types that have been looked up. A type's OID can be used again once it is dropped, so this must not
/// outlive a transaction.
pub(in crate::server) struct Types {
    /// In the order of the OIDs that they were declared with.
    known: Vec<Known>,
    /// It lives as long as this does.
    context: pg_sys::MemoryContext,
}

struct Known {
    its_type: Type,
    /// For a domain, where `domain_check` keeps its constraints between values.
    constraints: *mut c_void,
}

impl Types {
    /// # Safety
    /// `context` outlives every use of the result.
    pub(in crate::server) unsafe fn new(context: pg_sys::MemoryContext) -> Self {
        Self { known: Vec::new(), context }
    }

    /// These check no domain, and so need no context.
    fn for_lookups() -> Self {
        Self { known: Vec::new(), context: ptr::null_mut() }
    }

    #[inline]
    pub(in crate::server) fn get(&mut self, declared: Oid) -> Type {
        self.find(declared).its_type
    }

    /// Raises an error if the type is a domain, and this value breaks one of its constraints.
    ///
    /// # Safety
    /// `datum` is a value of the type.
    pub(super) unsafe fn check_domain(&mut self, its_type: Type, datum: Datum) {
        let Type { declared, oid, .. } = its_type;
        if declared == oid {
            return;
        }
        let context = self.context;
        // SAFETY: passed on to the caller. `constraints` is what the last call for this domain left.
        unsafe {
            if its_type.has_receive_function {
                let constraints = &mut self.find(declared).constraints;
                pg_sys::domain_check(datum, false, declared, constraints, context);
            } else {
                // `domain_check` looks that function up, although it never calls it.
                let printed = Text::copy(text::print(its_type.output_function, datum));
                printed.parse(pg_sys::F_DOMAIN_IN.into(), declared);
            }
        }
    }

    #[inline]
    fn find(&mut self, declared: Oid) -> &mut Known {
        let index = self.place_of(declared).unwrap_or_else(|_| self.add(declared));
        &mut self.known[index]
    }

    #[inline]
    fn place_of(&self, declared: Oid) -> Result<usize, usize> {
        self.known
            .binary_search_by_key(&declared.to_u32(), |known| known.its_type.declared.to_u32())
    }

    /// Looks a type up, after the one that it is built on, and gives its place.
    #[cold]
    #[inline(never)]
    fn add(&mut self, declared: Oid) -> usize {
        poll();
        // SAFETY: they only look things up.
        let oid = unsafe {
            pg_sys::check_stack_depth();
            pg_sys::getBaseType(declared)
        };
        let entry = catalog::pg_type(oid);
        let [element, bound] = [element_of(oid), bound_of(oid)].map(|inner| Some(self.get(inner?)));
        let kind = kinds::of(&entry, element.map(|it| it.kind), bound.map(|it| it.kind));
        let is_editable = match kind {
            Kind::Text | Kind::OtherString | Kind::Xml | Kind::Json | Kind::Jsonb => true,
            Kind::Hstore | Kind::SearchVector | Kind::Row => true,
            Kind::Array => element.is_none_or(|element| element.is_editable),
            _ => false,
        };
        // Of `record`, `anyarray` and their like, only a value tells what is in it.
        let is_open = entry.typtype as u8 == pg_sys::TYPTYPE_PSEUDO && entry.typlen == -1;
        let its_type = Type {
            declared,
            oid,
            kind,
            is_editable,
            may_have_row: kind == Kind::Row
                || is_open
                || element.or(bound).is_some_and(|inner| inner.may_have_row),
            size: entry.typlen,
            by_value: entry.typbyval,
            alignment: entry.typalign,
            input_function: entry.typinput,
            output_function: entry.typoutput,
            has_receive_function: entry.typreceive != pg_sys::InvalidOid,
        };
        let (Ok(index) | Err(index)) = self.place_of(declared);
        error::require_memory(self.known.try_reserve(1));
        self.known.insert(index, Known { its_type, constraints: ptr::null_mut() });
        index
    }
}
