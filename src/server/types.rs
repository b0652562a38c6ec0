//! What the catalog says of a type: how its values are stored, and how to get at what they hold.

#[cfg(feature = "pg13")]
use pg_sys::{
    CASHOID as MONEYOID, PGMCVLISTOID as PG_MCV_LISTOID, PGNODETREEOID as PG_NODE_TREEOID,
};
#[cfg(not(feature = "pg13"))]
use pg_sys::{MONEYOID, PG_MCV_LISTOID, PG_NODE_TREEOID};
use pgrx::pg_sys::{self, Oid};

use super::convert::Name;
use super::query;
use super::table::{self, Column, Table};

/// Types of contrib and of pgvector that print what they hold. Only a superuser can make a base type.
const READABLE: &str = "ltree lquery ltxtquery query_int cube seg \
                        ean13 isbn isbn13 ismn ismn13 issn issn13 upc vector halfvec sparsevec";

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Kind {
    /// Built in, and too small for text or a long number: `integer`, `uuid`, a date, an array of those.
    #[default]
    Small,
    Text,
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
    /// Any other type that is known to print what it holds.
    Printed,
    /// The rest. They may print a compressed or encoded form.
    Opaque,
}

/// A type that is no domain.
#[derive(Clone, Copy, Default)]
pub struct Type {
    pub oid: Oid,
    pub kind: Kind,
    pub(super) size: i16,
    pub(super) by_value: bool,
    pub(super) alignment: std::ffi::c_char,
}

impl Type {
    /// The type, or the base of a domain.
    #[inline(never)]
    pub fn of(oid: Oid) -> Self {
        let mut it = Self::default();
        // SAFETY: they only look things up.
        unsafe {
            pg_sys::check_stack_depth();
            it.oid = pg_sys::getBaseType(oid);
            pg_sys::get_typlenbyvalalign(it.oid, &mut it.size, &mut it.by_value, &mut it.alignment);
        }
        it.kind = match it.oid {
            pg_sys::TEXTOID | pg_sys::VARCHAROID | pg_sys::BPCHAROID | pg_sys::XMLOID => Kind::Text,
            pg_sys::BYTEAOID => Kind::Bytea,
            pg_sys::JSONOID => Kind::Json,
            pg_sys::JSONBOID => Kind::Jsonb,
            pg_sys::INT8OID => Kind::Bigint,
            pg_sys::FLOAT8OID => Kind::Float,
            pg_sys::NUMERICOID => Kind::Numeric,
            pg_sys::TSVECTOROID => Kind::SearchVector,
            pg_sys::TSQUERYOID => Kind::SearchQuery,
            MONEYOID => Kind::Money,
            pg_sys::ANYARRAYOID => Kind::Array,
            PG_NODE_TREEOID => Kind::Expression,
            PG_MCV_LISTOID => Kind::CommonValues,
            pg_sys::NAMEOID => Kind::Printed,
            _ => it.other_kind(),
        };
        it
    }

    fn other_kind(self) -> Kind {
        let kind_of = |oid: Option<Oid>| oid.map(|oid| Self::of(oid).kind);
        let is_built_in = self.oid.to_u32() < pg_sys::FirstNormalObjectId;
        let entry = entry(self.oid);
        let name = Name::of(&entry.typname).0.into_bytes();
        match (kind_of(self.element()), kind_of(self.bounds())) {
            (Some(Kind::Small), _) | (_, Some(Kind::Small)) => Kind::Small,
            (Some(_), _) => Kind::Array,
            (_, Some(Kind::Text | Kind::Bigint | Kind::Float | Kind::Numeric | Kind::Printed)) => {
                Kind::Printed
            }
            (_, Some(_)) => Kind::Opaque,
            _ if is_built_in && self.size > 0 => Kind::Small,
            _ if entry.typtype as u8 == b'c' || self.oid == pg_sys::RECORDOID => Kind::Row,
            _ if name == b"hstore" && entry.typtype as u8 == b'b' => Kind::Hstore,
            // Strings, enums and numbers.
            _ if is_built_in || b"SEN".contains(&(entry.typcategory as u8)) => Kind::Printed,
            _ if READABLE.split(' ').any(|known| known.as_bytes() == name) => Kind::Printed,
            _ => Kind::Opaque,
        }
    }

    /// Whether a value can have an opaque part, as far as its type tells.
    pub fn may_be_opaque(self) -> bool {
        let may_be = |oid| Self::of(oid).may_be_opaque();
        match self.kind {
            Kind::Array => self.element().is_none_or(may_be),
            Kind::Row => {
                self.fields().is_none_or(|fields| fields.iter().any(|field| may_be(field.type_oid)))
            }
            kind => matches!(kind, Kind::Expression | Kind::CommonValues | Kind::Opaque),
        }
    }

    /// Whether it is text of any kind, such as `name` or `citext`.
    pub fn is_string(self) -> bool {
        entry(self.oid).typcategory as u8 == b'S'
    }

    pub fn fields(self) -> Option<Vec<Column>> {
        Table::describe(entry(self.oid).typrelid).map(|table| table.columns)
    }

    /// The type of a range's bounds, or of a multirange's ranges.
    fn bounds(self) -> Option<Oid> {
        let look_up = match entry(self.oid).typtype as u8 {
            b'r' => pg_sys::get_range_subtype,
            #[cfg(not(feature = "pg13"))]
            b'm' => pg_sys::get_multirange_range,
            _ => return None,
        };
        // SAFETY: it only looks the type up.
        Some(unsafe { look_up(self.oid) })
    }

    /// The type of an array's elements, which may be a domain.
    pub fn element(self) -> Option<Oid> {
        // SAFETY: it only looks the type up.
        Some(unsafe { pg_sys::get_element_type(self.oid) }).filter(|oid| *oid != pg_sys::InvalidOid)
    }
}

/// The schema and the name of a type or a domain, as SQL.
pub fn name(oid: Oid) -> [String; 2] {
    let entry = entry(oid);
    let schema = query::schema(entry.typnamespace).expect("it has the type");
    [schema, query::identifier(&Name::of(&entry.typname))]
}

fn entry(oid: Oid) -> pg_sys::FormData_pg_type {
    let cache = pg_sys::SysCacheIdentifier::TYPEOID as i32;
    // SAFETY: this cache has the rows of `pg_type`.
    unsafe { table::copy(pg_sys::SearchSysCache1(cache, oid.into())) }.expect("the type exists")
}

/// The types that were last looked up. A type's OID can be used again once it is dropped, so this
/// must not outlive a transaction.
#[derive(Clone, Copy, Default)]
pub(super) struct Types {
    entries: [(Oid, Type); 32],
    lookups: usize,
}

impl Types {
    #[inline]
    pub(super) fn get(&mut self, oid: Oid) -> Type {
        let known = self.entries.iter().find(|entry| entry.0 == oid).map(|entry| entry.1);
        known.unwrap_or_else(|| {
            let found = Type::of(oid);
            self.entries[self.lookups % self.entries.len()] = (oid, found);
            self.lookups += 1;
            found
        })
    }
}
