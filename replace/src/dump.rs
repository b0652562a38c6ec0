//! Reading a dump, as the script that `pg_restore --verbose -f -` prints. Nothing here needs a server.
//!
//! `lines` and `script` take the bytes apart into entries and rows. `walk` shows each value of each place to a pass, as the text
//! that `value` makes of it.

pub mod catalog;
pub mod entry;
pub mod lines;
pub mod row;
pub mod script;
pub mod tokens;
pub mod value;
pub mod walk;
