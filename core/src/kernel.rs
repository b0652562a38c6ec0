//! The two inner loops, once for each kind of processor. Each file here has both:
//!
//! - `sum(text, doubled)` is the Luhn sum, right modulo 10, or `None` if a byte is not a digit.
//! - `among(window, first, count)` has bit `i` set if byte `i`, XORed with `first`, is less than
//!   `count`.
//!
//! Luhn doubles every other digit from the right and takes 9 off a result over 9. The kernels add
//! 1 instead, which is the same modulo 10. A byte then adds at most 19, so a `u64` sum is safe far
//! past PostgreSQL's 1 GB.
//!
//! For the number 1784, the 1 and the 8 are doubled. Each digit is added, then each doubled one again, and
//! then 1 for each doubled digit over 4. That makes 20 + 9 + 1 = 30, a multiple of 10, so it is valid.

#[allow(dead_code, reason = "where there are vectors, only the tests use it")]
mod word;

cfg_select! {
    feature = "word-kernel" => {
        pub(crate) use word::{among, sum};
    }
    target_arch = "x86_64" => {
        #[allow(unsafe_code)]
        mod sse2;
        pub(crate) use sse2::{among, sum};
    }
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little") => {
        #[allow(unsafe_code)]
        mod neon;
        pub(crate) use neon::{among, sum};
    }
    _ => {
        pub(crate) use word::{among, sum};
    }
}

pub(crate) const WINDOW: usize = 64;

// Which bytes of a little-endian word are doubled: in a payload, the last and every other one.
pub(crate) const PAYLOAD: u64 = 0xff00_ff00_ff00_ff00;
pub(crate) const NUMBER: u64 = !PAYLOAD;

/// `byte` in each of the eight bytes of a word.
pub(crate) const fn splat(byte: u8) -> u64 {
    u64::from_ne_bytes([byte; 8])
}

/// Cuts `text` into a head of up to 16 bytes and whole blocks of 16, so that every block has the
/// same parity. The head comes as two words of digit values (byte XOR `'0'`), padded on the left
/// with zeros. Overlapping loads keep every read inside `text`.
///
/// The 11 digits `79927398713` have no block, and their head is `00000799` and `27398713`. Of 19 digits, the
/// first three are the head, and the other 16 are a block.
#[inline]
fn split(text: &[u8]) -> ([u64; 2], &[[u8; 16]]) {
    let values = |bytes: &[u8; 8]| u64::from_le_bytes(*bytes) ^ splat(b'0');
    let Some(first) = text.first_chunk().map(values) else {
        let push = |word: u64, byte: &u8| word >> 8 | u64::from(byte ^ b'0') << 56;
        return ([0, text.iter().fold(0, push)], &[]);
    };
    let (head, body) = text.split_at((text.len() - 1) % 16 + 1);
    // Shifts out the bytes of `first` that belong to the next word.
    let first = first << (head.len().wrapping_neg() % 8 * 8);
    let last = match head.last_chunk() {
        Some(last) if head.len() > 8 => values(last),
        _ => 0,
    };
    ([first, last], body.as_chunks().0)
}

#[cfg(test)]
mod tests;
