//! What a function remembers between the rows of a query.
//!
//! PostgreSQL gives each call in a query a slot, `fn_extra`, that lives as long as the query does.

use std::ops::Deref;

use luhn_core::mod_n::Alphabet;
use luhn_core::scheme::Scheme;
use pgrx::{PgList, impl_sql_translatable, is_a, pg_sys};

use super::convert::{argument, sql_argument};
use super::error;
use super::text::Text;

/// It needs no `Drop`, since PostgreSQL frees it with the query.
#[derive(Clone, Copy, Default)]
pub struct CallSite {
    /// A bit for each argument that is written as a constant. A parameter does not count: PL/pgSQL
    /// keeps one call site for all of a variable's values.
    constants: u32,
    /// The type of the first argument, or of its base if it is a domain.
    pub(super) first_type: pg_sys::Oid,
    scheme: Option<&'static Scheme>,
    alphabet: Option<Alphabet>,
}

impl CallSite {
    /// # Safety
    /// `call` is the call in progress, of a function that returns no set and so has `fn_extra`
    /// free. No other reference to its site is in use.
    #[inline]
    pub(super) unsafe fn of<'a>(call: pg_sys::FunctionCallInfo) -> &'a mut Self {
        // SAFETY: only `create` fills the slot.
        unsafe {
            match (*call).flinfo.as_mut() {
                Some(info) if !info.fn_extra.is_null() => &mut *info.fn_extra.cast(),
                info => &mut *Self::create(info),
            }
        }
    }

    #[inline]
    fn is_constant(&self, index: usize) -> bool {
        (self.constants >> index) & 1 == 1
    }

    #[cold]
    #[inline(never)]
    fn create(info: Option<&mut pg_sys::FmgrInfo>) -> *mut Self {
        let info = info.expect("the call should come through the function manager");
        let mut site = Self::default();
        // SAFETY: a node's tag is checked before it is cast. The block has the size of a site,
        // which needs no more than PostgreSQL's alignment of 8.
        unsafe {
            let first_type = pg_sys::get_fn_expr_argtype(info, 0);
            if first_type != pg_sys::InvalidOid {
                site.first_type = pg_sys::getBaseType(first_type);
            }
            if is_a(info.fn_expr, pg_sys::NodeTag::T_FuncExpr) {
                let arguments = PgList::from_pg((*info.fn_expr.cast::<pg_sys::FuncExpr>()).args);
                for (index, argument) in arguments.iter_ptr().enumerate() {
                    site.constants |= u32::from(is_a(argument, pg_sys::NodeTag::T_Const)) << index;
                }
            }
            let block = pg_sys::MemoryContextAlloc(info.fn_mcxt, size_of::<Self>()).cast::<Self>();
            block.write(site);
            info.fn_extra = block.cast();
            block
        }
    }
}

/// What a [`Cached`] argument is read into.
pub trait Setting: Sized {
    /// Where a call site keeps the last one that it read.
    fn slot(site: &mut CallSite) -> &mut Option<Self>;
    /// Raises an error for bad text.
    fn read(text: &[u8]) -> Self;
    /// The text that would give this one again.
    fn spelling(&self) -> &[u8];
}

impl Setting for &'static Scheme {
    fn slot(site: &mut CallSite) -> &mut Option<Self> {
        &mut site.scheme
    }

    fn read(name: &[u8]) -> Self {
        Scheme::named(name).unwrap_or_else(|| error::unknown_scheme())
    }

    fn spelling(&self) -> &[u8] {
        self.name.as_bytes()
    }
}

impl Setting for Alphabet {
    fn slot(site: &mut CallSite) -> &mut Option<Self> {
        &mut site.alphabet
    }

    fn read(characters: &[u8]) -> Self {
        Self::new(characters).unwrap_or_else(|problem| error::bad_alphabet(problem))
    }

    fn spelling(&self) -> &[u8] {
        self.as_bytes()
    }
}

/// A `text` argument that is read once if it is a constant, and otherwise whenever it changes.
pub struct Cached<'a, T>(&'a T);

impl<T> Deref for Cached<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0
    }
}

/// The setting that the argument at `index` names. A constant is not even looked at after the first row.
///
/// # Safety
/// As for [`refresh`].
#[inline]
unsafe fn cached<'a, T: Setting>(call: pg_sys::FunctionCallInfo, index: usize) -> &'a T {
    // SAFETY: passed on to the caller.
    unsafe {
        let site =
            (*call).flinfo.as_ref().and_then(|info| info.fn_extra.cast::<CallSite>().as_mut());
        let constant =
            site.filter(|site| site.is_constant(index)).and_then(|site| T::slot(site).as_ref());
        constant.unwrap_or_else(|| refresh(call, index))
    }
}

/// Out of line, so that the path for a constant is small enough to go inside pgrx's wrapper.
///
/// # Safety
/// As for [`CallSite::of`], for as long as the result lives. The argument at `index` is `text`.
#[inline(never)]
unsafe fn refresh<'a, T: Setting>(call: pg_sys::FunctionCallInfo, index: usize) -> &'a T {
    // SAFETY: passed on to the caller.
    let (slot, text) =
        unsafe { (T::slot(CallSite::of(call)), Text::borrow(argument(call, index)).bytes()) };
    slot.take_if(|setting| setting.spelling() != text);
    slot.get_or_insert_with(|| T::read(text))
}

pub type SchemeName<'a> = Cached<'a, &'static Scheme>;

// No function has two such arguments, or has one and returns a set, so nothing else uses the site.
sql_argument!(SchemeName<'fcx>, |call, index| Self(cached(call, index)));
sql_argument!(Cached<'fcx, Alphabet>, |call, index| Self(cached(call, index)));
impl_sql_translatable!(SchemeName<'_>, "text");
impl_sql_translatable!(Cached<'_, Alphabet>, "text");
