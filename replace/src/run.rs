//! All that touches a server, a file or the terminal. It goes through PostgreSQL's own programs, so libpq's variables and psql's
//! commands work as they always do.

pub mod archive;
pub mod leftovers;
pub mod program;
pub mod scratch;
pub mod terminal;
pub mod updates;
