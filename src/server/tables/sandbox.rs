//! Reading one table so that it can neither stop the audit nor run its owner's code.

use std::panic::AssertUnwindSafe;
use std::ptr;

use pgrx::PgSqlErrorCode::{ERRCODE_OUT_OF_MEMORY, ERRCODE_QUERY_CANCELED};
use pgrx::pg_sys::panic::CaughtError;
use pgrx::prelude::*;

use crate::server::{error, guard, unwinding};

pub enum Failure {
    /// Something that a user may have written was about to be called or inlined.
    UsersCode,
    Error(PgSqlErrorCode),
}

/// An error that was caught.
enum Caught {
    /// The server's own copy of it, to be raised again with all its fields. `None` if there was no memory for that.
    Fatal(Option<*mut pg_sys::ErrorData>),
    Other(PgSqlErrorCode),
}

/// Runs `work` under the guard, which trusts the function `trusted`. It runs in a subtransaction that is
/// then rolled back, which frees its locks, open relations and memory. Only a cancel and a lack of memory, such as a
/// full lock table, go on as errors. After the latter, PostgreSQL's statistics code can crash a backend that opens more tables.
pub fn run<T>(trusted: pg_sys::Oid, work: impl FnOnce() -> T) -> Result<T, Failure> {
    // SAFETY: a backend has one thread. This is how PL/pgSQL runs a block that catches errors. Every error
    // is caught, so the guard is always turned off, and no user's code can nest another audit.
    unsafe {
        let (context, owner) = (pg_sys::CurrentMemoryContext, pg_sys::CurrentResourceOwner);
        pg_sys::BeginInternalSubTransaction(ptr::null());
        guard::turn_on(trusted);
        let outcome = PgTryBuilder::new(AssertUnwindSafe(|| Ok(work())))
            .catch_others(|error| {
                pg_sys::CurrentMemoryContext = context;
                Err(match (code_of(&error), error) {
                    // The server forgets the error when this handler returns.
                    (
                        ERRCODE_QUERY_CANCELED | ERRCODE_OUT_OF_MEMORY,
                        CaughtError::PostgresError(_),
                    ) => Caught::Fatal(unwinding::copy_error()),
                    (code, _) => Caught::Other(code),
                })
            })
            .execute();
        let has_refused = guard::turn_off();
        pg_sys::CurrentMemoryContext = context;
        pg_sys::RollbackAndReleaseCurrentSubTransaction();
        (pg_sys::CurrentMemoryContext, pg_sys::CurrentResourceOwner) = (context, owner);

        outcome.map_err(|caught| match caught {
            Caught::Fatal(None) | Caught::Other(ERRCODE_OUT_OF_MEMORY) => error::out_of_memory(),
            #[allow(unreachable_code, reason = "only some versions declare that it never returns")]
            Caught::Fatal(Some(error)) => {
                pg_sys::ReThrowError(error);
                unreachable!("an ERROR does not return")
            }
            Caught::Other(_) if has_refused => Failure::UsersCode,
            Caught::Other(code) => Failure::Error(code),
        })
    }
}

fn code_of(error: &CaughtError) -> PgSqlErrorCode {
    let (CaughtError::PostgresError(ereport)
    | CaughtError::ErrorReport(ereport)
    | CaughtError::RustPanic { ereport, .. }) = error;
    ereport.sql_error_code()
}
