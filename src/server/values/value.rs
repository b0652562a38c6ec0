//! A value of any type, as an argument and as a result.

use pgrx::pg_sys::{self, Datum};
use pgrx::{PgMemoryContexts, impl_sql_translatable};

use super::rebuild::Replacement;
use super::types::{Type, Types};
use super::walk::{Part, Step, Walk};
use crate::server::convert::{argument, sql_argument, sql_result};

/// Any value but NULL.
pub struct Value<'a> {
    its_type: Type,
    datum: Datum,
    types: &'a mut Types,
}

impl<'a> Value<'a> {
    /// # Safety
    /// `datum` is a value of this type. It and the current memory context outlive the result.
    #[inline]
    pub(in crate::server) unsafe fn new(
        its_type: Type,
        datum: Datum,
        types: &'a mut Types,
    ) -> Self {
        Self { its_type, datum, types }
    }

    pub fn its_type(&self) -> Type {
        self.its_type
    }

    /// Whether one of its parts passes the test.
    #[inline]
    pub fn any(self, mut test: impl FnMut(Part<'a>) -> bool) -> bool {
        let visit = |part| if test(part) { Step::Stop } else { Step::Keep };
        let mut walk = Walk::<_, false> { types: self.types, visit };
        // SAFETY: `new` asks for the same.
        matches!(unsafe { walk.value(self.its_type, self.datum) }, Step::Stop)
    }

    /// The value with what `edit` gives in place of each part of an editable type. Each domain around a new
    /// part has its constraints checked. If `edit` gives nothing, this is the very same value.
    pub fn edited(self, mut edit: impl FnMut(Part<'a>) -> Option<Replacement<'a>>) -> Self {
        let visit = |part| edit(part).map_or(Step::Keep, Step::Replace);
        let mut walk = Walk::<_, true> { types: self.types, visit };
        // SAFETY: `new` asks for the same.
        match unsafe { walk.value(self.its_type, self.datum) } {
            Step::Replace(datum) => Self { datum, ..self },
            Step::Keep | Step::Stop => self,
        }
    }
}

/// What a function of a [`Value`] keeps in `fn_extra`, between the rows of a query.
struct Site {
    argument_type: Type,
    types: Types,
}

/// # Safety
/// `info` is that of the call in progress, whose argument at `index` is `anyelement`.
#[cold]
#[inline(never)]
unsafe fn create_site(info: &mut pg_sys::FmgrInfo, index: usize) {
    // SAFETY: passed on to the caller. The site is dropped with the context that its types use.
    unsafe {
        let argument_type = Type::of(pg_sys::get_fn_expr_argtype(info, index as i32));
        let site = Site { argument_type, types: Types::new(info.fn_mcxt) };
        info.fn_extra = PgMemoryContexts::For(info.fn_mcxt).leak_and_drop_on_delete(site).cast();
    }
}

// No function with such an argument has another use for `fn_extra`.
sql_argument!(Value<'fcx>, |call, index| {
    let info = (*call).flinfo.as_mut().expect("the call should come through the function manager");
    if info.fn_extra.is_null() {
        create_site(info, index);
    }
    let site = &mut *info.fn_extra.cast::<Site>();
    Self::new(site.argument_type, argument(call, index), &mut site.types)
});
sql_result!(Value<'_>, ANYELEMENTOID, |value| value.datum);
impl_sql_translatable!(Value<'_>, "anyelement");
