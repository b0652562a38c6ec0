//! The one walk over the texts and numbers in a value of any type, for reading them and for replacing them.
//! It calls no cast, since a type's owner can write one.
//!
//! A row's bytes are laid out as its type was when it was written. PostgreSQL keeps the two in step for a column
//! and for an argument, but many releases do not inside `anyarray`, `pg_node_tree` and `pg_mcv_list`. An anonymous
//! record there even names a type that only one session knew. So the walk never opens a row inside those three.

use pgrx::FromDatum;
use pgrx::pg_sys::{self, Datum};

use super::container::{Array, Items, Row};
use super::jsonb::Jsonb;
use super::kinds::{Kind, Notation};
use super::rebuild::{self, Replacement};
use super::types::{Type, Types};
use crate::server::numeric::Numeric;
use crate::server::text::{self, Text};
use crate::server::{guard, poll};

/// What is left of a value once its arrays, rows and domains are taken apart.
#[derive(Clone, Copy)]
pub enum Part<'a> {
    /// In the database's encoding.
    Text(&'a [u8]),
    Bytes(&'a [u8]),
    /// The stored bytes of a value that has a row which cannot be trusted. They may hide what it holds.
    Unopened(&'a [u8]),
    /// A `json`, or an `hstore` as it prints.
    Json(&'a [u8]),
    Jsonb(Jsonb<'a>),
    Integer(i64),
    Float(f64),
    Numeric(Numeric<'a>),
    /// A `tsvector` as it prints.
    SearchVector(&'a [u8]),
    /// A `tsquery` as it prints.
    SearchQuery(&'a [u8]),
    Printed(&'a [u8], Notation),
}

/// What a visitor asks for at one part, and what has then become of each value around that part.
pub(super) enum Step<T> {
    Keep,
    Replace(T),
    Stop,
}

/// A walk with `EDITS` passes over the types that are not editable.
pub(super) struct Walk<'t, F, const EDITS: bool> {
    pub types: &'t mut Types,
    pub visit: F,
}

impl<'a, F: FnMut(Part<'a>) -> Step<Replacement<'a>>, const EDITS: bool> Walk<'_, F, EDITS> {
    /// # Safety
    /// `datum` is a value of this type. It and the current memory context outlive `'a`.
    #[inline]
    pub(super) unsafe fn value(&mut self, its_type: Type, datum: Datum) -> Step<Datum> {
        if EDITS && !its_type.is_editable {
            return Step::Keep;
        }
        // SAFETY: each arm reads the datum as the type that it has, and gives back one of that type.
        unsafe {
            let step = match its_type.kind {
                Kind::CannotHoldCard => Step::Keep,
                Kind::Array => self.array(its_type, datum),
                Kind::Row => self.row(datum),
                Kind::Expression => self.expression(datum),
                Kind::CommonValues => self.common_values(datum),
                _ => match (self.visit)(read(its_type, datum)) {
                    Step::Keep => Step::Keep,
                    Step::Replace(new) => Step::Replace(rebuild::value(its_type, datum, new)),
                    Step::Stop => Step::Stop,
                },
            };
            if let Step::Replace(new) = step {
                self.types.check_domain(its_type, new);
            }
            step
        }
    }

    /// # Safety
    /// As for [`Self::value`], and `datum` is an array.
    #[inline(never)]
    unsafe fn array(&mut self, its_type: Type, datum: Datum) -> Step<Datum> {
        // SAFETY: passed on to the caller.
        unsafe {
            let mut array = Array::take_apart(datum, self.types);
            let element = array.element;
            if element.may_have_row && its_type.oid == pg_sys::ANYARRAYOID {
                let Items { values, nulls } = &array.items;
                let mut present = values.iter().zip(&**nulls).filter(|(_, is_null)| !**is_null);
                let stops =
                    !EDITS && present.any(|(value, _)| self.stops_at(element.declared, *value));
                return if stops { Step::Stop } else { Step::Keep };
            } else if element.kind == Kind::Array {
                pg_sys::check_stack_depth();
            }
            match self.items(&mut array.items, |_, _| Some(element)) {
                Step::Keep => Step::Keep,
                Step::Replace(()) => Step::Replace(array.put_together()),
                Step::Stop => Step::Stop,
            }
        }
    }

    /// # Safety
    /// As for [`Self::value`], and `datum` is a row.
    #[inline(never)]
    unsafe fn row(&mut self, datum: Datum) -> Step<Datum> {
        // SAFETY: passed on to the caller.
        unsafe {
            pg_sys::check_stack_depth();
            let mut row = Row::take_apart(datum);
            let type_of =
                |types: &mut Types, index| Some(types.get(row.description.type_of(index)?));
            let step = match self.items(&mut row.items, type_of) {
                Step::Keep => Step::Keep,
                Step::Replace(()) => Step::Replace(row.put_together()),
                Step::Stop => Step::Stop,
            };
            row.description.release();
            step
        }
    }

    /// Walks each item that is not NULL, and stores what replaces it.
    ///
    /// # Safety
    /// As for [`Self::value`], for each item and the type that `type_of` gives for its index.
    #[inline]
    unsafe fn items(
        &mut self,
        items: &mut Items,
        type_of: impl Fn(&mut Types, usize) -> Option<Type>,
    ) -> Step<()> {
        let mut step = Step::Keep;
        for (index, value) in
            items.values.iter_mut().enumerate().filter(|(at, _)| !items.nulls[*at])
        {
            poll();
            let Some(its_type) = type_of(self.types, index) else { continue };
            // SAFETY: passed on to the caller.
            match unsafe { self.value(its_type, *value) } {
                Step::Keep => {}
                Step::Replace(new) => (*value, step) = (new, Step::Replace(())),
                Step::Stop => return Step::Stop,
            }
        }
        step
    }

    /// Visits its names, and then each constant. A brace or a space in a name is printed with a backslash.
    ///
    /// # Safety
    /// As for [`Self::value`], and `datum` is a `pg_node_tree`, which only the server can write.
    #[cold]
    unsafe fn expression(&mut self, datum: Datum) -> Step<Datum> {
        // SAFETY: passed on to the caller. Each constant has the type that it names.
        unsafe {
            let tree = Text::borrow(datum).bytes();
            if let Step::Stop = (self.visit)(Part::Text(tree)) {
                return Step::Stop;
            }
            let nodes = tree.split(|byte| *byte == b'{');
            for node in nodes.filter(|node| node.starts_with(b"CONST :consttype ")) {
                let node = Text::join(b"{", node).followed_by(0);
                let constant = &*pg_sys::stringToNode(node.as_ptr().cast()).cast::<pg_sys::Const>();
                if !constant.constisnull && self.stops_at(constant.consttype, constant.constvalue) {
                    return Step::Stop;
                }
            }
        }
        Step::Keep
    }

    /// # Safety
    /// As for [`Self::value`], and `datum` is a `pg_mcv_list`.
    #[cold]
    unsafe fn common_values(&mut self, datum: Datum) -> Step<Datum> {
        // SAFETY: passed on to the caller. Each item has a value of each of the list's types.
        unsafe {
            let list =
                pg_sys::statext_mcv_deserialize(pg_sys::pg_detoast_datum(datum.cast_mut_ptr()));
            let (types, count) = ((*list).types, (*list).ndimensions as usize);
            for item in (*list).items.as_slice((*list).nitems as usize) {
                for (at, type_oid) in types[..count].iter().enumerate() {
                    if !*item.isnull.add(at) && self.stops_at(*type_oid, *item.values.add(at)) {
                        return Step::Stop;
                    }
                }
            }
        }
        Step::Keep
    }

    /// Visits a value inside one of the three types whose rows cannot be trusted.
    ///
    /// # Safety
    /// As for [`Self::value`], except that a row in it may have any layout.
    #[cold]
    unsafe fn stops_at(&mut self, type_oid: pg_sys::Oid, datum: Datum) -> bool {
        poll();
        let its_type = self.types.get(type_oid);
        // SAFETY: passed on to the caller. Each type that may have a row is a varlena.
        unsafe {
            if its_type.may_have_row {
                return matches!(
                    (self.visit)(Part::Unopened(Text::borrow(datum).bytes())),
                    Step::Stop
                );
            }
            matches!(self.value(its_type, datum), Step::Stop)
        }
    }
}

/// # Safety
/// As for [`Walk::value`], and the type has no other values inside it.
#[inline]
unsafe fn read<'a>(its_type: Type, datum: Datum) -> Part<'a> {
    // SAFETY: each arm reads the datum as the type that it has.
    unsafe {
        let print = || guard::while_printing(|| text::print(its_type.output_function, datum));
        match its_type.kind {
            Kind::Text | Kind::Xml => Part::Text(Text::borrow(datum).bytes()),
            Kind::OtherString => Part::Text(print()),
            Kind::Bytea => Part::Bytes(Text::borrow(datum).bytes()),
            Kind::Json => Part::Json(Text::borrow(datum).bytes()),
            Kind::Hstore => Part::Json(print()),
            Kind::Jsonb => Part::Jsonb(Jsonb::borrow(datum)),
            Kind::Bigint => Part::Integer(datum.value() as i64),
            Kind::Float => Part::Float(f64::from_datum(datum, false).unwrap_or_default()),
            Kind::Numeric => Part::Numeric(Numeric::borrow(datum)),
            Kind::Money => {
                let amount =
                    pgrx::direct_function_call_as_datum(pg_sys::cash_numeric, &[Some(datum)]);
                Part::Numeric(Numeric::borrow(
                    amount.expect("the cast from money should not give NULL"),
                ))
            }
            Kind::SearchVector => Part::SearchVector(print()),
            Kind::SearchQuery => Part::SearchQuery(print()),
            Kind::Printed(notation) => Part::Printed(print(), notation),
            Kind::CannotHoldCard
            | Kind::Array
            | Kind::Row
            | Kind::Expression
            | Kind::CommonValues => {
                unreachable!("a value of this kind should have been taken apart or passed over")
            }
        }
    }
}
