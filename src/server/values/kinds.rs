//! How to get at what the values of each type hold.

use pgrx::pg_sys::{self, FormData_pg_type, Oid};

use crate::server::convert::Name;
use crate::server::{catalog, version};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// It has no room for text or a long number, as `integer`, `uuid` and a date have none, or its numbers are
    /// coordinates or the IDs of transactions. So does an array or a range of such a type.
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

/// The kind of a type that is no domain. `element` is that of an array's elements, and `bound` that of a
/// range's bounds.
pub(super) fn of(entry: &FormData_pg_type, element: Option<Kind>, bound: Option<Kind>) -> Kind {
    if let Some(kind) = built_in_kind(entry.oid) {
        return kind;
    } else if let Some(element) = element {
        return if element == Kind::CannotHoldCard { element } else { Kind::Array };
    } else if let Some(bound) = bound {
        return kind_of_range(bound);
    }
    match entry.typtype as u8 {
        pg_sys::TYPTYPE_COMPOSITE => Kind::Row,
        pg_sys::TYPTYPE_ENUM => Kind::Printed(Notation::Plain),
        _ if !catalog::is_built_in(entry.oid) => kind_of_extensions_type(entry),
        _ if entry.typlen > 0 => Kind::CannotHoldCard,
        _ => Kind::Printed(Notation::Plain),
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
