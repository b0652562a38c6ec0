//! What the catalog says of a type: how its values are stored, and how to get at what they hold.

use std::ffi::{c_char, c_void};
use std::ptr;

use pgrx::pg_sys::{self, Datum, FormData_pg_type, Oid};

use crate::server::convert::Name;
use crate::server::{allocating, catalog, error, version};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// It has no room for text or a long number, as `integer`, `uuid` and a date have none, or it holds only
    /// coordinates. So does an array or a range of such a type.
    CannotHoldCard,
    /// It is stored as `text` is: `varchar`, `char(n)` and `citext` too.
    Text,
    /// Any other string type, such as `name`. It is read as it prints, and made by its input function.
    OtherString,
    Xml,
    Bytea,
    Json,
    Jsonb,
    Hstore,
    Bigint,
    Float,
    Numeric,
    Money,
    SearchVector,
    SearchQuery,
    Array,
    Row,
    /// `pg_node_tree`, which prints its constants as lists of bytes.
    Expression,
    /// `pg_mcv_list`, the samples of a statistics object.
    CommonValues,
    /// Any other type. It can only be read as it prints.
    Printed(Notation),
}

/// How a type prints what it holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    Plain,
    /// With a dot between labels, which is no decimal point.
    Labels,
    /// As floating-point numbers, which have an exponent from 16 digits on.
    Floats,
    /// It may print a compressed or encoded form.
    Unknown,
}

/// A type, or the base type of a domain.
#[derive(Clone, Copy)]
pub struct Type {
    /// The type as it was named, which may be a domain over `oid`.
    pub(super) declared: Oid,
    pub(super) oid: Oid,
    pub kind: Kind,
    /// Whether its values can be written back with other text in them. A row counts, whatever its fields.
    pub is_editable: bool,
    pub(super) size: i16,
    pub(super) by_value: bool,
    pub(super) alignment: c_char,
    pub(super) input_function: Oid,
    pub(super) output_function: Oid,
}

impl Type {
    #[inline(never)]
    pub fn of(declared: Oid) -> Self {
        // SAFETY: they only look things up.
        let oid = unsafe {
            pg_sys::check_stack_depth();
            pg_sys::getBaseType(declared)
        };
        let entry = catalog::pg_type(oid);
        let kind = built_in_kind(oid).unwrap_or_else(|| other_kind(&entry));
        let is_editable = match kind {
            Kind::Text | Kind::OtherString | Kind::Xml | Kind::Json | Kind::Jsonb => true,
            Kind::Hstore | Kind::SearchVector | Kind::Row => true,
            Kind::Array => element_of(oid).is_none_or(|element| element.is_editable),
            _ => false,
        };
        Self {
            declared,
            oid,
            kind,
            is_editable,
            size: entry.typlen,
            by_value: entry.typbyval,
            alignment: entry.typalign,
            input_function: entry.typinput,
            output_function: entry.typoutput,
        }
    }

    /// Whether a value may hold a card, but cannot be written back with a mask in its place.
    pub fn takes_no_mask(self) -> bool {
        !self.is_editable && self.kind != Kind::CannotHoldCard
    }

    /// Whether a type that is left once its arrays and rows are taken apart passes the test. `anyarray` and
    /// `record` are left as they are, since only a value tells what is in them.
    pub fn any_part(self, test: fn(Self) -> bool) -> bool {
        match self.kind {
            Kind::Array if let Some(element) = element_of(self.oid) => element.any_part(test),
            Kind::Row if self.oid != pg_sys::RECORDOID => {
                let mut fields = catalog::pg_attributes(catalog::pg_type(self.oid).typrelid);
                fields.any(|field| Self::of(field.atttypid).any_part(test))
            }
            _ => test(self),
        }
    }
}

fn built_in_kind(oid: Oid) -> Option<Kind> {
    Some(match oid {
        pg_sys::TEXTOID | pg_sys::VARCHAROID | pg_sys::BPCHAROID => Kind::Text,
        // A quoted literal in ROW(…) is `unknown`.
        pg_sys::NAMEOID | pg_sys::UNKNOWNOID | pg_sys::CSTRINGOID => Kind::OtherString,
        pg_sys::XMLOID => Kind::Xml,
        pg_sys::BYTEAOID => Kind::Bytea,
        pg_sys::JSONOID => Kind::Json,
        pg_sys::JSONBOID => Kind::Jsonb,
        pg_sys::INT8OID => Kind::Bigint,
        pg_sys::FLOAT8OID => Kind::Float,
        pg_sys::NUMERICOID => Kind::Numeric,
        version::MONEYOID => Kind::Money,
        pg_sys::TSVECTOROID => Kind::SearchVector,
        pg_sys::TSQUERYOID => Kind::SearchQuery,
        pg_sys::PATHOID | pg_sys::POLYGONOID => Kind::Printed(Notation::Floats),
        pg_sys::INETOID | pg_sys::CIDROID | pg_sys::BITOID | pg_sys::VARBITOID => {
            Kind::CannotHoldCard
        }
        pg_sys::ANYARRAYOID => Kind::Array,
        pg_sys::RECORDOID => Kind::Row,
        version::PG_NODE_TREEOID => Kind::Expression,
        version::PG_MCV_LISTOID => Kind::CommonValues,
        _ => return None,
    })
}

fn other_kind(entry: &FormData_pg_type) -> Kind {
    if let Some(element) = element_of(entry.oid) {
        return if element.kind == Kind::CannotHoldCard { element.kind } else { Kind::Array };
    } else if let Some(bound) = bound_of(entry.oid) {
        return kind_of_range(bound.kind);
    }
    match entry.typtype as u8 {
        pg_sys::TYPTYPE_COMPOSITE => Kind::Row,
        pg_sys::TYPTYPE_ENUM => Kind::Printed(Notation::Plain),
        _ if !catalog::is_built_in(entry.oid) => kind_of_extensions_type(entry),
        _ if entry.typlen > 0 => Kind::CannotHoldCard,
        _ => Kind::Printed(Notation::Plain),
    }
}

/// A range prints its bounds as their own type does.
fn kind_of_range(bound: Kind) -> Kind {
    match bound {
        Kind::CannotHoldCard | Kind::Printed(_) => bound,
        Kind::Text | Kind::OtherString | Kind::Bigint | Kind::Numeric => {
            Kind::Printed(Notation::Plain)
        }
        Kind::Float => Kind::Printed(Notation::Floats),
        _ => Kind::Printed(Notation::Unknown),
    }
}

/// Only a superuser can make a base type, so its name and its category can be trusted.
fn kind_of_extensions_type(entry: &FormData_pg_type) -> Kind {
    let is_stored_as_text = || {
        entry.typlen == -1
            && catalog::is_alias_of(entry.typinput, "textin")
            && catalog::is_alias_of(entry.typoutput, "textout")
    };
    match Name::of(&entry.typname).0.to_str().unwrap_or_default() {
        // Those of contrib.
        "hstore" => Kind::Hstore,
        "ltree" | "lquery" => Kind::Printed(Notation::Labels),
        "cube" => Kind::Printed(Notation::Floats),
        "ltxtquery" => Kind::Printed(Notation::Plain),
        // These have at most 13 digits, or are made of numbers of 4 bytes, as pgvector's are too.
        "ean13" | "isbn" | "isbn13" | "ismn" | "ismn13" | "issn" | "issn13" | "upc" => {
            Kind::CannotHoldCard
        }
        "query_int" | "seg" | "vector" | "halfvec" | "sparsevec" => Kind::CannotHoldCard,
        // Those of PostGIS that hold only coordinates.
        "geometry" | "geography" | "box2d" | "box3d" => Kind::CannotHoldCard,
        _ => match entry.typcategory as u8 {
            pg_sys::TYPCATEGORY_STRING if is_stored_as_text() => Kind::Text,
            pg_sys::TYPCATEGORY_STRING => Kind::OtherString,
            pg_sys::TYPCATEGORY_NUMERIC | pg_sys::TYPCATEGORY_ENUM => {
                Kind::Printed(Notation::Plain)
            }
            _ => Kind::Printed(Notation::Unknown),
        },
    }
}

/// The type of an array's elements.
fn element_of(oid: Oid) -> Option<Type> {
    // SAFETY: it only looks the type up.
    let element = unsafe { pg_sys::get_element_type(oid) };
    (element != pg_sys::InvalidOid).then(|| Type::of(element))
}

/// The type of a range's bounds, or of a multirange's ranges.
fn bound_of(oid: Oid) -> Option<Type> {
    // SAFETY: it only looks the type up.
    let found = [unsafe { pg_sys::get_range_subtype(oid) }, version::range_of_multirange(oid)];
    found.into_iter().find(|bound| *bound != pg_sys::InvalidOid).map(Type::of)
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

    #[inline]
    pub(in crate::server) fn get(&mut self, declared: Oid) -> Type {
        self.find(declared).its_type
    }

    /// Raises an error if the type is a domain, and this value breaks one of its constraints.
    ///
    /// # Safety
    /// `datum` is a value of the type.
    pub(super) unsafe fn check_domain(&mut self, Type { declared, oid, .. }: Type, datum: Datum) {
        if declared != oid {
            let context = self.context;
            let constraints = &mut self.find(declared).constraints;
            // SAFETY: passed on to the caller. `constraints` is what the last call for this domain left.
            unsafe { allocating::domain_check(datum, false, declared, constraints, context) }
        }
    }

    #[inline]
    fn find(&mut self, declared: Oid) -> &mut Known {
        let key = |known: &Known| known.its_type.declared.to_u32();
        let index =
            self.known.binary_search_by_key(&declared.to_u32(), key).unwrap_or_else(|index| {
                let its_type = Type::of(declared);
                error::require_memory(self.known.try_reserve(1));
                self.known.insert(index, Known { its_type, constraints: ptr::null_mut() });
                index
            });
        &mut self.known[index]
    }
}
