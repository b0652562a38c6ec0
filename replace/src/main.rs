//! Makes a test copy of a dump, with stand-ins for its real numbers. It keeps two promises: no known number is in the copy, and
//! nothing else changes.
//!
//! Start reading at `steps.rs`. Only `run` needs a server. `dump` reads a dump, `learn` finds its real numbers, and `search`
//! looks for them in the result. The replacing itself is in `luhn_core::replace`.

#![forbid(unsafe_code)]

mod arguments;
mod censor;
mod dump;
mod kept;
mod known;
mod learn;
mod list;
mod mistakes;
mod objects;
mod odds;
mod run;
mod search;
mod stand_ins;
mod steps;
#[cfg(test)]
mod tests;

use clap::Parser;

fn main() {
    let Err(error) = steps::make_copy(&arguments::Arguments::parse());
    run::leftovers::give_up(error)
}
