//! Cards in JSON text. `tokens` takes the text apart, `scrub_json` finds and masks them, and `keys` numbers the
//! keys of an object that mask alike.

mod keys;
mod scrub_json;
mod tokens;

pub use keys::{Names, Suffix};
pub use scrub_json::{holds_card, scrub};
pub use tokens::{Scalar, scalars, unescape, whole_part, without_exponent};
