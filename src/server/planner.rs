//! Answers to the planner's questions about a call.
//!
//! They tell it facts and never rewrite a call: a changed argument would stop matching GROUP BY.

use pgrx::{Internal, PgList, is_a, pg_sys};

use super::text::Text;

/// The answer "no estimate", which is a null pointer. An SQL NULL would be an error.
pub fn decline() -> Internal {
    Some(pg_sys::Datum::null()).into()
}

/// Answers a request for the rows of a function of two `text`s, if both are known and `rows` has a
/// count for them.
pub fn estimate(request: Internal, rows: fn(&[u8], &[u8]) -> Option<f64>) -> Option<Internal> {
    let tagged = |node, tag| {
        // SAFETY: each is one of the planner's nodes, or null.
        unsafe { is_a(node, tag) }.then_some(node)
    };
    let node = tagged(request.unwrap()?.cast_mut_ptr(), pg_sys::NodeTag::T_SupportRequestRows)?;
    // SAFETY: SQL cannot supply an `internal`, so this is the planner's request. Each node's tag is
    // checked before it is cast, and so is each argument's type.
    unsafe {
        let request = &mut *node.cast::<pg_sys::SupportRequestRows>();
        let call = tagged(request.node, pg_sys::NodeTag::T_FuncExpr)?;
        let arguments = PgList::from_pg((*call.cast::<pg_sys::FuncExpr>()).args);
        let [first, last] = [0, 1].map(|index| {
            let value = pg_sys::estimate_expression_value(request.root, arguments.get_ptr(index)?);
            let value = &*tagged(value, pg_sys::NodeTag::T_Const)?.cast::<pg_sys::Const>();
            let is_text = value.consttype == pg_sys::TEXTOID && !value.constisnull;
            is_text.then(|| Text::borrow(value.constvalue))
        });
        request.rows = rows(&first?, &last?)?;
    }
    Some(Some(pg_sys::Datum::from(node)).into())
}
