//! Searching a dump for the known numbers.
//!
//! `finder` has the two searches: one for numbers that stand by themselves, and one, in `stretches`, that looks up any digits.
//! Both ask the `index`. `chance` says how many matches of the second mean nothing. `census` counts the numbers that matter to the stand-ins, and
//! `verdict` lists the places that still have real numbers.

pub mod census;
mod chance;
pub mod finder;
pub mod index;
mod stretches;
pub mod verdict;
