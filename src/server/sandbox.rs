//! Reading one table so that it can neither stop the audit nor run its owner's code.
//!
//! To plan even a plain scan, PostgreSQL evaluates the constant calls in the table's indexes and
//! statistics, with the caller's rights. No setting stops that, so hooks do: two on the function
//! manager, which see any call of SQL or procedural code, and one on the executor, which sees every
//! function in an expression. That one stops the CHECK of a domain that a compiled function
//! makes a value of.

use std::cell::Cell;
use std::panic::AssertUnwindSafe;
use std::ptr;

use pgrx::pg_catalog::pg_proc::PgProc;
use pgrx::pg_sys::panic::CaughtError;
use pgrx::prelude::*;

pub enum Failure {
    /// Something that a user may have written was about to be called or inlined.
    UsersCode,
    Error(PgSqlErrorCode),
}

type Hooks =
    (pg_sys::needs_fmgr_hook_type, pg_sys::fmgr_hook_type, pg_sys::object_access_hook_type);

thread_local! {
    static OTHER_HOOKS: Cell<Hooks> = const { Cell::new((None, None, None)) };
    static TRUSTED: Cell<pg_sys::Oid> = const { Cell::new(pg_sys::InvalidOid) };
    static REFUSED: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work` in a subtransaction and rolls that back, which frees its locks, open relations and
/// memory. Only a cancel goes on as an error. Its expressions may call the compiled function `trusted`,
/// and the built-in IMMUTABLE ones, which need no rights and change nothing.
pub fn run<T>(trusted: pg_sys::Oid, work: impl FnOnce() -> T) -> Result<T, Failure> {
    TRUSTED.set(trusted);
    // SAFETY: a backend has one thread. This is how PL/pgSQL runs a block that catches errors, and
    // every error is caught, so the hooks are always put back. No user's code can nest another audit.
    let outcome = unsafe {
        let (context, owner) = (pg_sys::CurrentMemoryContext, pg_sys::CurrentResourceOwner);
        pg_sys::BeginInternalSubTransaction(ptr::null());
        OTHER_HOOKS.set((pg_sys::needs_fmgr_hook, pg_sys::fmgr_hook, pg_sys::object_access_hook));
        pg_sys::needs_fmgr_hook = Some(before_lookup);
        pg_sys::fmgr_hook = Some(around_call);
        pg_sys::object_access_hook = Some(before_access);
        let outcome = PgTryBuilder::new(AssertUnwindSafe(|| Ok(work())))
            .catch_others(|error| {
                // The server forgets the error when this handler returns, so a cancel is copied.
                pg_sys::CurrentMemoryContext = context;
                let code = code_of(&error);
                let is_cancel = code == PgSqlErrorCode::ERRCODE_QUERY_CANCELED;
                Err((code, is_cancel.then(|| pg_sys::CopyErrorData())))
            })
            .execute();
        (pg_sys::needs_fmgr_hook, pg_sys::fmgr_hook, pg_sys::object_access_hook) =
            OTHER_HOOKS.get();
        pg_sys::CurrentMemoryContext = context;
        pg_sys::RollbackAndReleaseCurrentSubTransaction();
        (pg_sys::CurrentMemoryContext, pg_sys::CurrentResourceOwner) = (context, owner);
        outcome
    };
    let refused = REFUSED.take();
    outcome.map_err(|(code, cancel)| match cancel {
        // SAFETY: it is the server's own copy of an error.
        Some(cancel) => unsafe { pg_sys::ReThrowError(cancel) },
        None if refused => Failure::UsersCode,
        None => Failure::Error(code),
    })
}

fn code_of(error: &CaughtError) -> PgSqlErrorCode {
    let (CaughtError::PostgresError(ereport)
    | CaughtError::ErrorReport(ereport)
    | CaughtError::RustPanic { ereport, .. }) = error;
    ereport.sql_error_code()
}

/// Only a superuser can make a function in the languages `internal` and `c`.
fn refuse_users_code(function: pg_sys::Oid) {
    const INTERNAL_AND_C: [u32; 2] = [12, 13];
    let is_compiled = |function: PgProc| INTERNAL_AND_C.contains(&function.prolang().to_u32());
    if function.to_u32() >= pg_sys::FirstNormalObjectId
        && !PgProc::new(function).is_some_and(is_compiled)
    {
        refuse();
    }
}

fn refuse() {
    REFUSED.set(true);
    error!("no user's function may run here");
}

/// Asked before a function is inlined, and before a plain one is called.
#[pg_guard]
unsafe extern "C-unwind" fn before_lookup(function: pg_sys::Oid) -> bool {
    refuse_users_code(function);
    // SAFETY: it gets PostgreSQL's argument, and the closure has nothing to drop.
    OTHER_HOOKS
        .get()
        .0
        .is_some_and(|other| unsafe { pg_sys::ffi::pg_guard_ffi_boundary(|| other(function)) })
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
        if let Some(other) = OTHER_HOOKS.get().1 {
            pg_sys::ffi::pg_guard_ffi_boundary(|| other(event, info, private));
        }
    }
}

/// Told, among other things, of each function in an expression that is about to be evaluated.
#[pg_guard]
unsafe extern "C-unwind" fn before_access(
    access: pg_sys::ObjectAccessType::Type,
    class: pg_sys::Oid,
    object: pg_sys::Oid,
    part: i32,
    details: *mut std::ffi::c_void,
) {
    // SAFETY: these are PostgreSQL's arguments, and the closure has nothing to drop.
    unsafe {
        if access == pg_sys::ObjectAccessType::OAT_FUNCTION_EXECUTE
            && object != TRUSTED.get()
            && (object.to_u32() >= pg_sys::FirstNormalObjectId
                || pg_sys::func_volatile(object) as u8 != b'i')
        {
            refuse();
        }
        if let Some(other) = OTHER_HOOKS.get().2 {
            pg_sys::ffi::pg_guard_ffi_boundary(|| other(access, class, object, part, details));
        }
    }
}
