//! Keeps the code that a table's owner wrote from running with the auditor's rights.
//!
//! To plan even a plain scan, PostgreSQL evaluates the constant calls in the table's indexes and
//! statistics, with the caller's rights. No setting stops that, so three hooks do. Two are on the function
//! manager, and see any call of SQL or procedural code. The third is on the executor, and sees every
//! function in an expression. It stops the CHECK of a domain that a compiled function makes a value of.

use std::cell::Cell;
use std::ffi::c_void;

use pgrx::pg_sys::Oid;
use pgrx::pg_sys::ffi::pg_guard_ffi_boundary;
use pgrx::prelude::*;

use super::catalog;

thread_local! {
    /// While the guard is on, the one function from outside the server that an expression may call.
    static TRUSTED: Cell<Option<Oid>> = const { Cell::new(None) };
    static IS_PRINTING: Cell<bool> = const { Cell::new(false) };
    static HAS_REFUSED: Cell<bool> = const { Cell::new(false) };

    static LOOKUP: Hook<pg_sys::needs_fmgr_hook_type> = const { Hook::new() };
    static CALL: Hook<pg_sys::fmgr_hook_type> = const { Hook::new() };
    static ACCESS: Hook<pg_sys::object_access_hook_type> = const { Hook::new() };
}

/// From here on, an expression may call only the compiled function `trusted`, and the built-in IMMUTABLE
/// ones, which need no rights and change nothing. Any other raises an error.
pub(super) fn turn_on(trusted: Oid) {
    TRUSTED.set(Some(trusted));
    IS_PRINTING.set(false);
    // SAFETY: each is the server's variable for that hook.
    unsafe {
        LOOKUP.with(|hook| hook.install(&raw mut pg_sys::needs_fmgr_hook, Some(before_lookup)));
        CALL.with(|hook| hook.install(&raw mut pg_sys::fmgr_hook, Some(around_call)));
        ACCESS.with(|hook| hook.install(&raw mut pg_sys::object_access_hook, Some(before_access)));
    }
}

/// Says whether it refused a function while it was on.
pub(super) fn turn_off() -> bool {
    TRUSTED.set(None);
    // SAFETY: each is the server's variable for that hook.
    unsafe {
        LOOKUP.with(|hook| hook.remove(&raw mut pg_sys::needs_fmgr_hook));
        CALL.with(|hook| hook.remove(&raw mut pg_sys::fmgr_hook));
        ACCESS.with(|hook| hook.remove(&raw mut pg_sys::object_access_hook));
    }
    HAS_REFUSED.take()
}

/// Runs a type's output function, which may look up functions that it never calls. That of a range looks
/// up the range's `subtype_diff`, which its owner may have written in SQL.
pub(super) fn while_printing<T>(print: impl FnOnce() -> T) -> T {
    IS_PRINTING.set(true);
    let printed = print();
    IS_PRINTING.set(false);
    printed
}

/// Our place in the chain of libraries that use one hook. Each of them calls the one before it.
struct Hook<F> {
    link: Cell<Option<Link<F>>>,
}

#[derive(Clone, Copy)]
struct Link<F> {
    ours: F,
    previous: F,
}

impl<F: Copy + PartialEq> Hook<Option<F>> {
    const fn new() -> Self {
        Self { link: Cell::new(None) }
    }

    /// # Safety
    /// `variable` is the server's variable for this hook. A backend has one thread, so nothing else uses it.
    unsafe fn install(&self, variable: *mut Option<F>, ours: Option<F>) {
        if self.link.get().is_none() {
            // SAFETY: passed on to the caller.
            self.link.set(Some(Link { ours, previous: unsafe { variable.replace(ours) } }));
        }
    }

    /// A library that was loaded in the meantime may have put its own function in front of ours. Ours then
    /// stays in the chain, where it passes each call on and does nothing else until the next audit.
    ///
    /// # Safety
    /// As for [`Self::install`].
    unsafe fn remove(&self, variable: *mut Option<F>) {
        // SAFETY: passed on to the caller.
        unsafe {
            if let Some(link) = self.link.get().filter(|link| link.ours == *variable) {
                *variable = link.previous;
                self.link.set(None);
            }
        }
    }

    fn previous(&self) -> Option<F> {
        self.link.get()?.previous
    }
}

fn refuse_users_code(function: Oid) {
    let is_on = TRUSTED.get().is_some();
    if is_on && !catalog::is_built_in(function) && !catalog::is_compiled(function) {
        refuse();
    }
}

fn refuse() {
    HAS_REFUSED.set(true);
    error!("no user's function may run here");
}

/// Asked before a function is inlined, and when a plain one is looked up to be called.
#[pg_guard]
unsafe extern "C-unwind" fn before_lookup(function: Oid) -> bool {
    if !IS_PRINTING.get() {
        refuse_users_code(function);
    }
    // SAFETY: it gets PostgreSQL's argument, and the closure has nothing to drop.
    LOOKUP
        .with(Hook::previous)
        .is_some_and(|previous| unsafe { pg_guard_ffi_boundary(|| previous(function)) })
}

/// Told of a call with SECURITY DEFINER or a SET clause, about which the other hook is not asked.
#[pg_guard]
unsafe extern "C-unwind" fn around_call(
    event: pg_sys::FmgrHookEventType::Type,
    info: *mut pg_sys::FmgrInfo,
    private: *mut pg_sys::Datum,
) {
    // SAFETY: these are PostgreSQL's arguments, and the closure has nothing to drop.
    unsafe {
        refuse_users_code((*info).fn_oid);
        if let Some(previous) = CALL.with(Hook::previous) {
            pg_guard_ffi_boundary(|| previous(event, info, private));
        }
    }
}

/// Told, among other things, of each function in an expression that is about to be evaluated.
#[pg_guard]
unsafe extern "C-unwind" fn before_access(
    access: pg_sys::ObjectAccessType::Type,
    class: Oid,
    object: Oid,
    part: i32,
    details: *mut c_void,
) {
    // SAFETY: these are PostgreSQL's arguments, and the closure has nothing to drop.
    unsafe {
        let is_harmless = |function: Oid| {
            catalog::is_built_in(function)
                && pg_sys::func_volatile(function) as u8 == pg_sys::PROVOLATILE_IMMUTABLE
        };
        if access == pg_sys::ObjectAccessType::OAT_FUNCTION_EXECUTE
            && TRUSTED.get().is_some_and(|trusted| object != trusted && !is_harmless(object))
        {
            refuse();
        }
        if let Some(previous) = ACCESS.with(Hook::previous) {
            pg_guard_ffi_boundary(|| previous(access, class, object, part, details));
        }
    }
}
