//! Whether a value of any type holds a card. It calls no cast, since a type's owner can write one.

use std::ptr;

use luhn_core::cards::{self, Thorough};
use pgrx::callconv::{Arg, ArgAbi};
use pgrx::pg_sys::{self, Datum, Oid};
use pgrx::{FromDatum, PgSqlErrorCode, PgTupleDesc, impl_sql_translatable};

use super::sandbox;
use crate::cards::scrub::{jsonb_holds_card, number_holds_card, text_holds_card};
use crate::server::call_site::{self, CallSite};
use crate::server::jsonb::Jsonb;
use crate::server::numeric::Numeric;
use crate::server::text::Text;
use crate::server::{allocating, poll};

/// False for the built-in types of a fixed size, such as `integer`, `uuid` and the dates, and for
/// arrays and domains of them.
pub fn can_hold_card(type_oid: Oid) -> bool {
    // SAFETY: they only look things up.
    let (base, element, size) = unsafe {
        let base = pg_sys::getBaseType(type_oid);
        (base, pg_sys::get_element_type(base), pg_sys::get_typlen(base))
    };
    match base {
        pg_sys::INT8OID | pg_sys::FLOAT8OID | pg_sys::NAMEOID => true,
        _ if element != pg_sys::InvalidOid => can_hold_card(element),
        _ => size < 0 || base.to_u32() >= pg_sys::FirstNormalObjectId,
    }
}

#[derive(Clone, Copy)]
pub struct Value {
    type_oid: Oid,
    datum: Datum,
}

impl Value {
    /// # Safety
    /// The type is no domain. When the result is used, `datum` is a live value of it, and not NULL.
    pub unsafe fn new(type_oid: Oid, datum: Datum) -> Self {
        Self { type_oid, datum }
    }

    #[inline]
    pub fn holds_card(self) -> bool {
        let Self { type_oid, datum } = self;
        // SAFETY: each arm reads the datum as the type that it has.
        unsafe {
            match type_oid {
                pg_sys::TEXTOID | pg_sys::VARCHAROID | pg_sys::BPCHAROID | pg_sys::XMLOID => {
                    text_holds_card(&Text::borrow(datum))
                }
                pg_sys::BYTEAOID => cards::holds_card(&Text::borrow(datum), Thorough::UTF8, poll),
                pg_sys::JSONBOID => jsonb_holds_card(Jsonb::borrow(datum)),
                pg_sys::JSONOID => json_holds_card(&Text::borrow(datum)),
                pg_sys::NUMERICOID => number_holds_card(Numeric::borrow(datum)),
                pg_sys::INT8OID => u128::try_from(datum.value() as i64).is_ok_and(cards::is_card),
                // Past 2^53, a float has lost the last digits.
                pg_sys::FLOAT8OID => f64::from_datum(datum, false)
                    .is_some_and(|number| number < 2f64.powi(53) && cards::is_card(number as u128)),
                _ if !can_hold_card(type_oid) => false,
                _ if pg_sys::get_element_type(type_oid) != pg_sys::InvalidOid => {
                    array_holds_card(datum)
                }
                _ if pg_sys::type_is_rowtype(type_oid) => row_holds_card(datum),
                _ => text_holds_card(allocating::print(type_oid, datum)),
            }
        }
    }
}

/// # Safety
/// `datum` is an array.
unsafe fn array_holds_card(datum: Datum) -> bool {
    // SAFETY: passed on to the caller. Each element has the type that the array's header names.
    unsafe {
        let array = pg_sys::pg_detoast_datum(datum.cast_mut_ptr()).cast::<pg_sys::ArrayType>();
        let type_oid = pg_sys::getBaseType((*array).elemtype);
        let elements = allocating::array_create_iterator(array, 0, ptr::null_mut());
        let (mut datum, mut is_null) = (Datum::null(), false);
        while pg_sys::array_iterate(elements, &mut datum, &mut is_null) {
            poll();
            if !is_null && (Value { type_oid, datum }).holds_card() {
                return true;
            }
        }
        false
    }
}

/// # Safety
/// `datum` is a row.
unsafe fn row_holds_card(datum: Datum) -> bool {
    // SAFETY: passed on to the caller. The row's header names its type, and so those of its fields.
    unsafe {
        pg_sys::check_stack_depth();
        let row =
            pg_sys::pg_detoast_datum(datum.cast_mut_ptr()).cast::<pg_sys::HeapTupleHeaderData>();
        let header = (*row).t_choice.t_datum;
        let fields = PgTupleDesc::from_pg(pg_sys::lookup_rowtype_tupdesc(
            header.datum_typeid,
            header.datum_typmod,
        ));
        fields.iter().filter(|field| !field.attisdropped).any(|field| {
            let mut is_null = false;
            let datum = pg_sys::GetAttributeByNum(row, field.attnum, &mut is_null);
            !is_null && Value { type_oid: pg_sys::getBaseType(field.atttypid), datum }.holds_card()
        })
    }
}

/// As written, since `jsonb` keeps only the last of two equal keys and refuses some documents, and
/// as `jsonb` too if an escape or an exponent could hide digits.
fn json_holds_card(json: &[u8]) -> bool {
    let is_coded =
        || json.windows(2).any(|pair| matches!(pair, [b'\\', _] | [b'0'..=b'9', b'e' | b'E']));
    text_holds_card(json) || is_coded() && parse(json).is_some_and(jsonb_holds_card)
}

fn parse<'a>(json: &[u8]) -> Option<Jsonb<'a>> {
    let string = Text::join(json, b"\0").as_ptr().cast_mut().cast();
    let (mut function, mut parameter) = (pg_sys::InvalidOid, pg_sys::InvalidOid);
    // SAFETY: the input function reads a C string and returns a `jsonb`. It holds no lock or pin when
    // it fails, so its error can be caught without a subtransaction, which a worker could not start.
    unsafe {
        pg_sys::getTypeInputInfo(pg_sys::JSONBOID, &mut function, &mut parameter);
        let context = pg_sys::CurrentMemoryContext;
        match sandbox::catch(|| allocating::OidInputFunctionCall(function, string, parameter, -1)) {
            Ok(datum) => Some(Jsonb::borrow(datum)),
            Err(error) if REFUSALS.contains(&sandbox::code_of(&error)) => {
                pg_sys::CurrentMemoryContext = context;
                None
            }
            Err(error) => error.rethrow(),
        }
    }
}

/// How `jsonb` refuses a `json`: for an escape that it cannot store, or a number that is too large.
const REFUSALS: [PgSqlErrorCode; 4] = [
    PgSqlErrorCode::ERRCODE_UNTRANSLATABLE_CHARACTER,
    PgSqlErrorCode::ERRCODE_INVALID_TEXT_REPRESENTATION,
    PgSqlErrorCode::ERRCODE_FEATURE_NOT_SUPPORTED,
    PgSqlErrorCode::ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE,
];

// SAFETY: it is the first argument, and is read as the type that it has in this call.
unsafe impl<'fcx> ArgAbi<'fcx> for Value {
    #[inline]
    unsafe fn unbox_arg_unchecked(arg: Arg<'_, 'fcx>) -> Self {
        // SAFETY: as above.
        unsafe {
            let call = arg.unbox_unchecked();
            Self::new(CallSite::of(call).first_type, call_site::argument(call, 0))
        }
    }
}

impl_sql_translatable!(Value, "anyelement");
