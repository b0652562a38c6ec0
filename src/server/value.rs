//! A value of any type, as a walk over the texts and numbers in it. It calls no cast, since a type's
//! owner can write one.

use std::{ptr, slice};

use pgrx::pg_sys::{self, Datum, Oid};
use pgrx::{FromDatum, PgTupleDesc, impl_sql_translatable};

use super::call_site::CallSite;
use super::convert::{argument, sql_argument};
use super::jsonb::Jsonb;
use super::numeric::Numeric;
use super::text::Text;
use super::types::{Kind, Type, Types};
use super::{allocating, poll};

/// What is left of a value once its arrays, rows and domains are taken apart.
pub enum Part<'a> {
    /// In the database's encoding.
    Text(&'a [u8]),
    Bytes(&'a [u8]),
    Json(&'a [u8]),
    Jsonb(Jsonb<'a>),
    Integer(i64),
    Float(f64),
    Numeric(Numeric<'a>),
    /// As it prints.
    SearchVector(&'a [u8]),
    SearchQuery(&'a [u8]),
    /// As it prints, which may hide what it holds.
    Opaque(&'a [u8]),
}

/// Any value but NULL.
pub struct Value<'a> {
    pub(super) type_oid: Oid,
    pub(super) datum: Datum,
    pub(super) types: &'a mut Types,
}

impl Value<'_> {
    /// Whether one of its parts passes the test.
    #[inline]
    pub fn any(self, test: impl FnMut(Part) -> bool) -> bool {
        let its_type = self.types.get(self.type_oid);
        // SAFETY: only this folder makes a `Value`, of a live datum and its type.
        unsafe { Walk { types: self.types, test }.value(its_type, self.datum) }
    }
}

// It is the first argument, and has the type that it has in this call.
sql_argument!(Value<'fcx>, |call, index| {
    let site = CallSite::of(call);
    Self { type_oid: site.first_type, datum: argument(call, index), types: &mut site.types }
});
impl_sql_translatable!(Value<'_>, "anyelement");

struct Walk<'a, F> {
    types: &'a mut Types,
    test: F,
}

impl<F: FnMut(Part) -> bool> Walk<'_, F> {
    /// # Safety
    /// `datum` is a value of this type.
    #[inline]
    unsafe fn value(&mut self, Type { oid, kind, .. }: Type, datum: Datum) -> bool {
        // SAFETY: each arm reads the datum as the type that it has.
        let part = unsafe {
            match kind {
                Kind::Small => return false,
                Kind::Array => return self.array(datum),
                Kind::Row => return self.row(datum),
                Kind::Expression => return self.expression(datum),
                Kind::CommonValues => return self.common_values(datum),
                Kind::Text => Part::Text(Text::borrow(datum).bytes()),
                Kind::Bytea => Part::Bytes(Text::borrow(datum).bytes()),
                Kind::Json => Part::Json(Text::borrow(datum).bytes()),
                // Its strings print as those of JSON do.
                Kind::Hstore => Part::Json(allocating::print(oid, datum)),
                Kind::Jsonb => Part::Jsonb(Jsonb::borrow(datum)),
                Kind::Bigint => Part::Integer(datum.value() as i64),
                Kind::Float => Part::Float(f64::from_datum(datum, false).unwrap_or_default()),
                Kind::Numeric => Part::Numeric(Numeric::borrow(datum)),
                Kind::Money => {
                    let amount =
                        pgrx::direct_function_call_as_datum(pg_sys::cash_numeric, &[Some(datum)]);
                    Part::Numeric(Numeric::borrow(amount.expect("a numeric")))
                }
                Kind::Opaque => Part::Opaque(allocating::print(oid, datum)),
                Kind::SearchVector => Part::SearchVector(allocating::print(oid, datum)),
                Kind::SearchQuery => Part::SearchQuery(allocating::print(oid, datum)),
                Kind::Printed => Part::Text(allocating::print(oid, datum)),
            }
        };
        (self.test)(part)
    }

    /// # Safety
    /// `datum` is an array.
    #[inline(never)]
    unsafe fn array(&mut self, datum: Datum) -> bool {
        let (mut values, mut nulls, mut count) = (ptr::null_mut(), ptr::null_mut(), 0);
        // SAFETY: passed on to the caller. Each element has the type that the array's header names.
        unsafe {
            let array = pg_sys::pg_detoast_datum(datum.cast_mut_ptr()).cast::<pg_sys::ArrayType>();
            let element @ Type { size, by_value, alignment, .. } =
                self.types.get((*array).elemtype);
            #[rustfmt::skip]
            allocating::deconstruct_array(
                array, (*array).elemtype, size.into(), by_value, alignment, &mut values, &mut nulls, &mut count,
            );
            let nulls = slice::from_raw_parts(nulls, count as usize);
            slice::from_raw_parts(values, nulls.len()).iter().zip(nulls).any(|(datum, is_null)| {
                poll();
                !is_null && self.value(element, *datum)
            })
        }
    }

    /// # Safety
    /// `datum` is a row.
    #[inline(never)]
    unsafe fn row(&mut self, datum: Datum) -> bool {
        // SAFETY: passed on to the caller. The row's header names its type, and so those of its fields.
        unsafe {
            pg_sys::check_stack_depth();
            let row = pg_sys::pg_detoast_datum(datum.cast_mut_ptr()).cast();
            let pg_sys::HeapTupleHeaderData { t_choice: header, .. } = &*row;
            let (oid, modifier) = (header.t_datum.datum_typeid, header.t_datum.datum_typmod);
            let fields = PgTupleDesc::from_pg(pg_sys::lookup_rowtype_tupdesc(oid, modifier));
            fields.iter().filter(|field| !field.attisdropped).any(|field| {
                let (its_type, mut is_null) = (self.types.get(field.atttypid), false);
                let datum = pg_sys::GetAttributeByNum(row, field.attnum, &mut is_null);
                !is_null && self.value(its_type, datum)
            })
        }
    }

    /// Its names, and then each constant. A brace or a space in a name is printed with a backslash.
    ///
    /// # Safety
    /// `datum` is a `pg_node_tree`, which only the server can write.
    #[cold]
    unsafe fn expression(&mut self, datum: Datum) -> bool {
        // SAFETY: passed on to the caller. Each constant has the type that it names.
        unsafe {
            let tree = Text::borrow(datum).bytes();
            let mut nodes = tree
                .split(|byte| *byte == b'{')
                .filter(|node| node.starts_with(b"CONST :consttype "));
            (self.test)(Part::Text(tree))
                || nodes.any(|node| {
                    poll();
                    let node = Text::join(b"{", node).followed_by(0);
                    let constant =
                        &*pg_sys::stringToNode(node.as_ptr().cast()).cast::<pg_sys::Const>();
                    let its_type = self.types.get(constant.consttype);
                    !constant.constisnull && self.value(its_type, constant.constvalue)
                })
        }
    }

    /// # Safety
    /// `datum` is a `pg_mcv_list`.
    #[cold]
    unsafe fn common_values(&mut self, datum: Datum) -> bool {
        // SAFETY: passed on to the caller. Each item has a value of each of the list's types.
        unsafe {
            let list =
                allocating::statext_mcv_deserialize(pg_sys::pg_detoast_datum(datum.cast_mut_ptr()));
            (*list).items.as_slice((*list).nitems as usize).iter().any(|item| {
                poll();
                (0..(*list).ndimensions as usize).any(|at| {
                    let its_type = self.types.get((*list).types[at]);
                    !*item.isnull.add(at) && self.value(its_type, *item.values.add(at))
                })
            })
        }
    }
}
