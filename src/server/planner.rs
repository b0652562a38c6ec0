//! Support functions, which the planner asks about a call.
//!
//! They tell it facts and never rewrite a call: a changed argument would stop matching GROUP BY.

use luhn_core::generate::{Digits, Series};
use pgrx::prelude::*;
use pgrx::{Internal, PgList, is_a};

use crate::server::text::Text;

/// Tells the planner how many rows `luhn_series` returns.
#[pg_extern(sql = false)]
fn luhn_series_support(request: Internal) -> Internal {
    let node = request.unwrap().map_or(std::ptr::null_mut(), pg_sys::Datum::cast_mut_ptr);
    // SAFETY: SQL cannot supply an `internal`, so this is the planner's request. Its tag is checked
    // before it is read as one for rows.
    let answered = unsafe {
        is_a(node, pg_sys::NodeTag::T_SupportRequestRows) && estimate(&mut *node.cast()).is_some()
    };
    if answered { Some(pg_sys::Datum::from(node)).into() } else { decline() }
}

/// Declines every request. The catalog of 0.2.0 attaches it to `luhn_valid(numeric, text)`.
#[pg_extern(sql = false)]
fn luhn_valid_support(_request: Internal) -> Internal {
    decline()
}

/// A null pointer. An SQL NULL would be an error.
fn decline() -> Internal {
    Some(pg_sys::Datum::null()).into()
}

/// Sets the row count if both bounds are known. Bad bounds are left for the call to report, since
/// it may never run.
///
/// # Safety
/// `request` is the planner's, about a call of `luhn_series`.
unsafe fn estimate(request: &mut pg_sys::SupportRequestRows) -> Option<()> {
    // SAFETY: each node's tag is checked before it is cast, and the arguments are `text`.
    let [first, last] = unsafe {
        let call = is_a(request.node, pg_sys::NodeTag::T_FuncExpr).then_some(request.node)?;
        let arguments = PgList::from_pg((*call.cast::<pg_sys::FuncExpr>()).args);
        [0, 1].map(|index| {
            let value = pg_sys::estimate_expression_value(request.root, arguments.get_ptr(index)?);
            let value = is_a(value, pg_sys::NodeTag::T_Const).then_some(value)?;
            let value = &*value.cast::<pg_sys::Const>();
            (!value.constisnull).then(|| Text::borrow(value.constvalue))
        })
    };
    let series = Series::new(Digits::payload(&first?).ok()?, Digits::payload(&last?).ok()?);
    request.rows = series.ok()?.remaining() as f64;
    Some(())
}
