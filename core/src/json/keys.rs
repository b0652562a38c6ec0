//! Keys of one object that mask alike. Each gets " (2)", " (3)" and so on, so that no entry is lost.

use std::collections::{HashMap, HashSet};
use std::io::Write;
use std::ops::Deref;

use crate::{OutOfMemory, Poll};

/// The names that the keys of one object have taken.
#[derive(Default)]
pub struct Names<'a> {
    /// Each name as its stem and its number, so that a numbered name needs no memory of its own. `a (2)` is
    /// here as `a` and 2, and `a` as `a` and 1.
    taken: HashSet<(&'a [u8], u32)>,
    /// For each masked key, the last number that was tried after it. The key by itself counts as 1.
    last_tried: HashMap<&'a [u8], u32>,
}

impl<'a> Names<'a> {
    /// Keeps its name for a key that holds no card. Call this for all such keys first.
    pub fn keep(&mut self, key: &'a [u8]) -> Result<(), OutOfMemory> {
        self.taken.try_reserve(1)?;
        self.taken.insert(stem_and_number(key));
        Ok(())
    }

    /// Takes the first free name for a masked key. Call this in `jsonb`'s order of the unmasked keys.
    pub fn claim(&mut self, masked: &'a [u8], poll: Poll) -> Result<Suffix, OutOfMemory> {
        self.last_tried.try_reserve(1)?;
        let number = self.last_tried.entry(masked).or_insert(0);
        loop {
            *number += 1;
            let name = if *number == 1 { stem_and_number(masked) } else { (masked, *number) };
            self.taken.try_reserve(1)?;
            if self.taken.insert(name) {
                return Ok(Suffix::of(*number));
            }
            poll();
        }
    }
}

fn stem_and_number(name: &[u8]) -> (&[u8], u32) {
    let numbered = || {
        let digits = name.strip_suffix(b")")?.rsplit(|byte| *byte == b'(').next()?;
        let number = str::from_utf8(digits).ok()?.parse().ok().filter(|number| *number > 1)?;
        Some((name.strip_suffix(&*Suffix::of(number))?, number))
    };
    numbered().unwrap_or((name, 1))
}

/// What goes after a masked key: nothing, or a number in brackets.
#[derive(Clone, Copy, Default)]
pub struct Suffix {
    bytes: [u8; " (4294967295)".len()],
    len: u8,
}

impl Suffix {
    fn of(number: u32) -> Self {
        let mut cursor = std::io::Cursor::new(Self::default().bytes);
        if number > 1 {
            write!(cursor, " ({number})").expect("the suffix should have room for any number");
        }
        Self { len: cursor.position() as u8, bytes: cursor.into_inner() }
    }
}

impl Deref for Suffix {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..self.len.into()]
    }
}
