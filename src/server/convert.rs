//! How the types of this folder enter and leave an SQL function, and the small ones among them.

use std::ffi::{CStr, CString};

use luhn_core::Report;
use pgrx::datum::Date;
use pgrx::{JsonB, impl_sql_translatable, pg_sys};

/// Lets a type be an argument. `$read` is unsafe code that may rely on the SQL type. It gets the call
/// and the argument's index in it. The argument lives as long as the call, `'fcx`.
macro_rules! sql_argument {
    ($type:ty, |$call:ident, $index:ident| $read:expr) => {
        // SAFETY: tests/signatures.rs checks that each catalog declares the type's own SQL type.
        unsafe impl<'fcx> pgrx::callconv::ArgAbi<'fcx> for $type {
            #[inline]
            unsafe fn unbox_arg_unchecked(arg: pgrx::callconv::Arg<'_, 'fcx>) -> Self {
                let $index = arg.index();
                // SAFETY: as above.
                unsafe {
                    let $call: pgrx::pg_sys::FunctionCallInfo = arg.unbox_unchecked();
                    $read
                }
            }
        }
    };
}

/// Lets a type be a result, or a column of one. `$datum` is of the type `$oid`, and is an argument or
/// was allocated in the caller's memory context.
macro_rules! sql_result {
    ($type:ty, $oid:ident, |$value:ident| $datum:expr) => {
        impl pgrx::IntoDatum for $type {
            #[inline]
            fn into_datum(self) -> Option<pgrx::pg_sys::Datum> {
                let $value = self;
                Some($datum)
            }

            fn type_oid() -> pgrx::pg_sys::Oid {
                pgrx::pg_sys::$oid
            }
        }

        // SAFETY: it is returned as the datum that it makes.
        unsafe impl pgrx::callconv::BoxRet for $type {
            #[inline]
            unsafe fn box_into<'fcx>(
                self,
                call: &mut pgrx::callconv::FcInfo<'fcx>,
            ) -> pgrx::datum::Datum<'fcx> {
                let $value = self;
                let datum = $datum;
                // SAFETY: as above.
                unsafe { call.return_raw_datum(datum) }
            }
        }
    };
}

pub(super) use {sql_argument, sql_result};

/// # Safety
/// `call` is the call in progress, and has an argument at `index`.
#[inline]
pub(super) unsafe fn argument(call: pg_sys::FunctionCallInfo, index: usize) -> pg_sys::Datum {
    // SAFETY: passed on to the caller.
    let argument = unsafe { *(*call).args.as_ptr().add(index) };
    assert!(!argument.isnull, "an argument is NULL, although the function should be STRICT");
    argument.value
}

/// pgrx's own type for a `regclass` would open the relation.
pub struct Regclass(pub pg_sys::Oid);

sql_argument!(Regclass, |call, index| Self((argument(call, index).value() as u32).into()));
sql_result!(Regclass, REGCLASSOID, |relation| relation.0.into());
impl_sql_translatable!(Regclass, "regclass");

/// A `name`, in the database's encoding.
#[derive(Clone, PartialEq)]
pub struct Name(pub CString);

impl Name {
    pub(super) fn of(name: &pg_sys::NameData) -> Self {
        let bytes = name.data.map(|byte| byte.to_ne_bytes()[0]);
        Self(CStr::from_bytes_until_nul(&bytes).expect("a name should end in a NUL").to_owned())
    }
}

sql_argument!(Name, |call, index| Self(
    CStr::from_ptr(argument(call, index).cast_mut_ptr()).to_owned()
));
sql_result!(Name, NAMEOID, |name| {
    let arguments = [Some(name.0.as_ptr().into())];
    // SAFETY: `namein` reads a C string.
    unsafe { pgrx::direct_function_call_as_datum(pg_sys::namein, &arguments) }
        .expect("the input function of name should not give NULL")
});
impl_sql_translatable!(Name, "name");

/// `None` for an infinite date. pgrx's `Date::year` is slow, and fails on PostgreSQL 13's latest dates.
pub fn year_of(date: Date) -> Option<i32> {
    let (mut year, mut month, mut day) = (0, 0, 0);
    date.is_finite().then(|| {
        // SAFETY: it only writes the three numbers.
        unsafe { pg_sys::j2date(date.to_julian_days(), &mut year, &mut month, &mut day) };
        year
    })
}

pub fn to_json(report: Report) -> JsonB {
    JsonB(serde_json::to_value(report).expect("a report should convert to JSON"))
}
