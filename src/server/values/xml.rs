//! Whether XML is well formed, by PostgreSQL's own parser.

use pgrx::pg_sys::panic::CaughtError;
use pgrx::prelude::*;

use crate::server::error;
use crate::server::text::Text;

/// `xml_is_well_formed_content` would not do, because it takes every error for a no, even a timeout.
pub(super) fn is_well_formed(content: Text) -> bool {
    // SAFETY: the settings last until their nest level ends, or an error ends the transaction. A parse that fails
    // holds no lock or pin, so its error can be caught without a subtransaction, as that function also does.
    unsafe {
        let (context, level) = (pg_sys::CurrentMemoryContext, pg_sys::NewGUCNestLevel());
        // libxml2's warnings quote the document, and so perhaps a card. They go neither to the client nor to the log.
        let settings = [
            (c"xmloption", c"content"),
            (c"client_min_messages", c"error"),
            (c"log_min_messages", c"error"),
        ];
        for (name, value) in settings {
            pg_sys::set_config_option(
                name.as_ptr(),
                value.as_ptr(),
                pg_sys::GucContext::PGC_SUSET,
                pg_sys::GucSource::PGC_S_SESSION,
                pg_sys::GucAction::GUC_ACTION_SAVE,
                true,
                0,
                false,
            );
        }
        let outcome =
            PgTryBuilder::new(|| Ok(content.parse(pg_sys::F_XML_IN.into(), pg_sys::XMLOID)))
                .catch_when(PgSqlErrorCode::ERRCODE_INVALID_XML_CONTENT, |error| {
                    Err(lacked_memory(error))
                })
                .execute();
        pg_sys::CurrentMemoryContext = context;
        pg_sys::AtEOXact_GUC(true, level);
        if outcome == Err(true) {
            error::out_of_memory();
        }
        outcome.is_ok()
    }
}

/// libxml2 has its own memory, and only its words in the DETAIL tell a lack of that from a mistake in the XML.
fn lacked_memory(error: CaughtError) -> bool {
    let CaughtError::PostgresError(report) = error else { return false };
    let lines = report.detail().unwrap_or_default().lines();
    // A line with a caret under it quotes the document, which may have any words.
    let mut messages =
        lines.clone().zip(lines.skip(1).chain([""])).filter(|(_, next)| !next.ends_with('^'));
    messages.any(|(line, _)| {
        line.contains("Memory allocation failed") || line.contains("out of memory")
    })
}
