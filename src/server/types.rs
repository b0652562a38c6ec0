//! What the catalog says of a type: how its values are stored, and how to get at what they hold.

use pgrx::pg_sys::{self, Oid};

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Kind {
    /// Built in, and too small for text or a long number: `integer`, `uuid`, a date, an array of those.
    #[default]
    Small,
    Text,
    Bytea,
    Json,
    Jsonb,
    Bigint,
    Float,
    Numeric,
    SearchVector,
    SearchQuery,
    Array,
    Row,
    /// Any other type. It is read as it prints.
    Printed,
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
            pg_sys::NAMEOID => Kind::Printed,
            _ => it.other_kind(),
        };
        it
    }

    fn other_kind(self) -> Kind {
        let is_built_in = self.oid.to_u32() < pg_sys::FirstNormalObjectId;
        match self.element().map(|element| Self::of(element).kind) {
            Some(Kind::Small) => Kind::Small,
            Some(_) => Kind::Array,
            None if is_built_in && self.size > 0 => Kind::Small,
            // SAFETY: it only looks the type up.
            None if unsafe { pg_sys::type_is_rowtype(self.oid) } => Kind::Row,
            None => Kind::Printed,
        }
    }

    /// The type of an array's elements, which may be a domain.
    pub fn element(self) -> Option<Oid> {
        // SAFETY: it only looks the type up.
        Some(unsafe { pg_sys::get_element_type(self.oid) }).filter(|oid| *oid != pg_sys::InvalidOid)
    }
}

/// The types that were last looked up. A type's OID can be used again once it is dropped, so this
/// must not outlive a transaction.
#[derive(Clone, Copy, Default)]
pub(super) struct Types([(Oid, Type); 31]);

impl Types {
    #[inline]
    pub(super) fn get(&mut self, oid: Oid) -> Type {
        let entry = &mut self.0[oid.to_u32() as usize % self.0.len()];
        if entry.0 != oid {
            *entry = (oid, Type::of(oid));
        }
        entry.1
    }
}
