//! Arrays and rows, taken apart into their values and put together again.

use std::mem::ManuallyDrop;
use std::{ptr, slice};

use pgrx::PgTupleDesc;
use pgrx::pg_sys::{self, Datum, Oid};

use super::types::{Type, Types};
use crate::server::version;

/// The elements of an array, or the fields of a row. The value of a NULL means nothing.
pub(super) struct Items<'a> {
    pub values: &'a mut [Datum],
    pub nulls: &'a mut [bool],
}

impl Items<'_> {
    /// # Safety
    /// Each pointer leads to so many initialized items, which outlive the result.
    unsafe fn new(values: *mut Datum, nulls: *mut bool, count: usize) -> Self {
        // SAFETY: passed on to the caller.
        unsafe {
            Self {
                values: slice::from_raw_parts_mut(values, count),
                nulls: slice::from_raw_parts_mut(nulls, count),
            }
        }
    }
}

pub(super) struct Array<'a> {
    pub items: Items<'a>,
    pub element: Type,
    header: *mut pg_sys::ArrayType,
}

impl Array<'_> {
    /// # Safety
    /// `datum` is an array that, like the current memory context, outlives the result.
    #[inline]
    pub(super) unsafe fn take_apart(datum: Datum, types: &mut Types) -> Self {
        let (mut values, mut nulls, mut count) = (ptr::null_mut(), ptr::null_mut(), 0);
        // SAFETY: passed on to the caller. Each element has the type that the array's header names.
        unsafe {
            let header: *mut pg_sys::ArrayType =
                pg_sys::pg_detoast_datum(datum.cast_mut_ptr()).cast();
            let element = types.get((*header).elemtype);
            pg_sys::deconstruct_array(
                header,
                element.declared,
                element.size.into(),
                element.by_value,
                element.alignment,
                &mut values,
                &mut nulls,
                &mut count,
            );
            Self { items: Items::new(values, nulls, count as usize), element, header }
        }
    }

    /// A new array of the items, with the dimensions and the bounds of the old one.
    ///
    /// # Safety
    /// Each item is still of the elements' type.
    pub(super) unsafe fn put_together(self) -> Datum {
        let Self { items, element, header } = self;
        // SAFETY: passed on to the caller. After the header come the lengths, and then the lower bounds.
        unsafe {
            let lengths = header.add(1).cast::<i32>();
            let lower_bounds = lengths.add((*header).ndim as usize);
            let array = pg_sys::construct_md_array(
                items.values.as_mut_ptr(),
                items.nulls.as_mut_ptr(),
                (*header).ndim,
                lengths,
                lower_bounds,
                element.declared,
                element.size.into(),
                element.by_value,
                element.alignment,
            );
            array.into()
        }
    }
}

pub(super) struct Row<'a> {
    pub items: Items<'a>,
    pub description: Description,
}

/// What fields a row has. After an error the server releases it, as it does for its own functions.
pub(super) struct Description(ManuallyDrop<PgTupleDesc<'static>>);

impl Description {
    /// `None` for a field that was dropped.
    pub(super) fn type_of(&self, index: usize) -> Option<Oid> {
        self.0.get(index).filter(|field| !field.attisdropped).map(|field| field.atttypid)
    }

    pub(super) fn release(self) {
        drop(ManuallyDrop::into_inner(self.0));
    }
}

impl Row<'_> {
    /// # Safety
    /// `datum` is a row that, like the current memory context, outlives the result.
    pub(super) unsafe fn take_apart(datum: Datum) -> Self {
        // SAFETY: passed on to the caller. The row's header names its type, and so those of its fields. The
        // block has room for a value and a flag for each, and `heap_deform_tuple` fills them all.
        unsafe {
            let header = version::row_header(datum);
            let description = pg_sys::lookup_rowtype_tupdesc(
                pgrx::heap_tuple_header_get_type_id(header),
                pgrx::heap_tuple_header_get_typmod(header),
            );
            let count = (*description).natts as usize;
            let values: *mut Datum = pg_sys::palloc(count * (size_of::<Datum>() + 1)).cast();
            let nulls = values.add(count).cast();
            let t_len = pgrx::varlena::varsize(header.cast()) as u32;
            let mut tuple = pg_sys::HeapTupleData { t_len, t_data: header, ..Default::default() };
            pg_sys::heap_deform_tuple(&mut tuple, description, values, nulls);
            Self {
                items: Items::new(values, nulls, count),
                description: Description(ManuallyDrop::new(PgTupleDesc::from_pg(description))),
            }
        }
    }

    /// A new row of the items.
    ///
    /// # Safety
    /// Each item is still of its field's type.
    pub(super) unsafe fn put_together(&mut self) -> Datum {
        let (values, nulls) = (self.items.values.as_mut_ptr(), self.items.nulls.as_mut_ptr());
        // SAFETY: passed on to the caller.
        unsafe {
            let tuple = pg_sys::heap_form_tuple(self.description.0.as_ptr(), values, nulls);
            pg_sys::HeapTupleHeaderGetDatum((*tuple).t_data)
        }
    }
}
