//! Cards in JSON text. `read` takes the text apart, `cards` finds and masks them, and `keys` numbers the
//! keys of an object that mask alike.

mod cards;
mod keys;
mod read;

pub use cards::{holds_card, scrub};
pub use keys::{Names, Suffix};
pub use read::{Scalar, scalars, unescape, whole_part};
