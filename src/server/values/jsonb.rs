//! `jsonb` rebuilt with PostgreSQL's own routines, so that no digit or key is lost.
//!
//! Neither they nor the search keep their place on the stack, so depth is no limit here.

use std::marker::PhantomData;
use std::{ptr, slice};

use pgrx::pg_sys::JsonbIteratorToken::{self, *};
use pgrx::pg_sys::{JsonbIteratorInit, JsonbIteratorNext, JsonbValue, JsonbValueToJsonb, jbvType};
use pgrx::{impl_sql_translatable, pg_sys};

use super::jsonb_search::{self, Scalar};
use crate::server::convert::{argument, sql_argument, sql_result};
use crate::server::numeric::Numeric;
use crate::server::poll;
use crate::server::text::Text;
use crate::server::version::JsonbBuilder;

/// A `jsonb` in PostgreSQL's memory, neither compressed nor out of line.
#[derive(Clone, Copy)]
pub struct Jsonb<'a> {
    header: *mut pg_sys::Jsonb,
    lifetime: PhantomData<&'a [u8]>,
}

/// The key of an entry in an object that is being built.
#[repr(transparent)]
pub struct Key<'a> {
    entry: pg_sys::JsonbPair,
    lifetime: PhantomData<&'a [u8]>,
}

impl<'a> Key<'a> {
    pub fn get(&self) -> &'a [u8] {
        // SAFETY: a key is a string, and lives as long as the value that it came from.
        match unsafe { scalar(&self.entry.key) } {
            Some(Scalar::String(key)) => key,
            _ => unreachable!("a key in jsonb should be a string"),
        }
    }

    pub fn set(&mut self, key: &'a [u8]) {
        set_string(&mut self.entry.key, key);
    }
}

impl<'a> Jsonb<'a> {
    /// # Safety
    /// `datum` is a `jsonb` that, like the current memory context, outlives the result.
    pub(super) unsafe fn borrow(datum: pg_sys::Datum) -> Self {
        // SAFETY: passed on to the caller.
        let header = unsafe { pg_sys::pg_detoast_datum(datum.cast_mut_ptr()) }.cast();
        Self { header, lifetime: PhantomData }
    }

    pub(super) fn datum(self) -> pg_sys::Datum {
        self.header.into()
    }

    /// Each bracket, key and scalar, in order.
    fn tokens(self) -> impl Iterator<Item = (JsonbIteratorToken::Type, JsonbValue)> {
        // SAFETY: it is a detoasted `jsonb`.
        let mut place = unsafe { JsonbIteratorInit(&raw mut (*self.header).root) };
        std::iter::from_fn(move || {
            poll();
            // The closing brackets leave it as it is, a JSON null.
            let mut value = JsonbValue::default();
            // SAFETY: `place` is what the last call left.
            let token = unsafe { JsonbIteratorNext(&mut place, &mut value, false) };
            (token != WJB_DONE).then_some((token, value))
        })
    }

    /// Whether one of its keys, strings and numbers passes the test, at any depth.
    #[inline]
    pub fn any(self, test: impl Fn(Scalar<'a>) -> bool) -> bool {
        // SAFETY: it is a detoasted `jsonb`, and `Text::borrow` reads the bytes of any varlena.
        unsafe { jsonb_search::any(Text::borrow(self.header.into()).bytes(), test) }
    }

    /// A copy in which `replace` may give a string for any string or number, and `rename` may change
    /// the keys of each object. It gets them in their order, and must leave them distinct.
    pub fn edited(
        self,
        replace: impl Fn(Scalar<'a>) -> Option<&'a [u8]>,
        rename: impl Fn(&mut [Key<'a>]),
    ) -> Self {
        let mut builder = JsonbBuilder::default();
        // SAFETY: the tokens are pushed in the order in which they were read, each with a value only
        // where PostgreSQL expects one. So at an object's end, the open container has that object's pairs.
        unsafe {
            for (token, mut value) in self.tokens() {
                if token == WJB_END_OBJECT {
                    let object = (*builder.open()).contVal.val.object;
                    rename(slice::from_raw_parts_mut(object.pairs.cast(), object.nPairs as usize));
                } else if token != WJB_KEY
                    && let Some(string) = scalar(&value).and_then(&replace)
                {
                    set_string(&mut value, string);
                }
                // A document that is one scalar is stored as an array with a flag, which has to be passed on.
                let has_value = matches!(token, WJB_KEY | WJB_VALUE | WJB_ELEM)
                    || (token == WJB_BEGIN_ARRAY && value.val.array.rawScalar);
                let value = if has_value { &raw mut value } else { ptr::null_mut() };
                builder.push(token, value);
            }
            Self { header: JsonbValueToJsonb(builder.result()), ..self }
        }
    }
}

/// # Safety
/// What `value` points to outlives the result.
#[inline]
unsafe fn scalar<'a>(value: &JsonbValue) -> Option<Scalar<'a>> {
    // SAFETY: the type says which field of the union is in use.
    unsafe {
        match value.type_ {
            jbvType::jbvString => {
                let string = value.val.string;
                Some(Scalar::String(slice::from_raw_parts(string.val.cast(), string.len as usize)))
            }
            jbvType::jbvNumeric => Some(Scalar::Number(Numeric::borrow(value.val.numeric.into()))),
            _ => None,
        }
    }
}

fn set_string(value: &mut JsonbValue, string: &[u8]) {
    value.type_ = jbvType::jbvString;
    value.val.string.len = string.len() as i32;
    value.val.string.val = string.as_ptr().cast_mut().cast();
}

sql_argument!(Jsonb<'fcx>, |call, index| Self::borrow(argument(call, index)));
sql_result!(Jsonb<'_>, JSONBOID, |jsonb| jsonb.datum());
impl_sql_translatable!(Jsonb<'_>, "jsonb");
