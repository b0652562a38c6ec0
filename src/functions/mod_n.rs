//! Luhn mod N.

use luhn_core::mod_n::Alphabet;
use pgrx::prelude::*;

use crate::server::call_site::Cached;
use crate::server::encoding::decode;
use crate::server::text::Text;
use crate::server::{error, poll};

#[pg_extern(sql = false)]
fn luhn_mod_n_check_character<'a>(payload: Text<'a>, alphabet: Cached<'a, Alphabet>) -> Text<'a> {
    Text::copy(&[check_character(&payload, &alphabet)])
}

#[pg_extern(sql = false)]
fn luhn_mod_n_append<'a>(payload: Text<'a>, alphabet: Cached<'a, Alphabet>) -> Text<'a> {
    payload.followed_by(check_character(&payload, &alphabet))
}

#[pg_extern(sql = false)]
fn luhn_mod_n_valid(number: Text<'_>, alphabet: Cached<'_, Alphabet>) -> bool {
    alphabet.is_valid(&number, poll)
}

fn check_character(payload: &[u8], alphabet: &Alphabet) -> u8 {
    let character = alphabet.check_character(payload, poll);
    character
        .unwrap_or_else(|fault| error::invalid("payload", Alphabet::report(fault, payload, decode)))
}
