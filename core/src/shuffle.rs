//! The keyed permutation behind generated numbers, as docs/architecture.md describes it.
//!
//! Users store its output and regenerate it from a seed, so no constant or step here may change.

const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
const ROUND_PAIRS: usize = 3;

/// A hash whose high bits depend on every bit of `word`. The multipliers are SplitMix64's.
#[inline]
fn mix(word: u64) -> u64 {
    let word = word.wrapping_mul(0xbf58_476d_1ce4_e5b9);
    (word ^ (word >> 32)).wrapping_mul(0x94d0_49bb_1331_11eb)
}

/// A key that gives each label and length an order of its own under one seed.
#[inline]
pub(crate) fn key(seed: i64, label: &[u8], length: usize) -> u64 {
    let absorb = |hash: u64, &byte: &u8| hash.wrapping_mul(257).wrapping_add(byte.into());
    let label = label.iter().fold(length as u64, absorb);
    mix(mix((seed as u64).wrapping_add(GOLDEN_RATIO)) ^ label)
}

/// Maps each `index` below `sizes[0] * sizes[1]` to a different pair of values below those sizes.
///
/// This is a Feistel network. A round adds a hash of one half to the other, modulo the latter's
/// size; that can be undone whatever the hash is, so no two indexes meet.
#[inline]
pub(crate) fn permute(mut key: u64, sizes: [u64; 2], index: u64) -> [u64; 2] {
    let mut round = |half: u64, size: u64, other: u64| {
        key = key.wrapping_add(GOLDEN_RATIO);
        let step = (u128::from(mix(key ^ other)) * u128::from(size)) >> 64;
        let sum = half + step as u64;
        // This is `sum % size`. If `sum` is already below `size`, the subtraction wraps to a huge value.
        sum.min(sum.wrapping_sub(size))
    };
    let (mut left, mut right) = (index / sizes[1], index % sizes[1]);
    for _ in 0..ROUND_PAIRS {
        left = round(left, sizes[0], right);
        right = round(right, sizes[1], left);
    }
    [left, right]
}

/// Maps each digit to a different one: the rank of its hash among all ten, which [`mix`], being
/// invertible, never ties. Ten values are too few for a Feistel network to shuffle evenly.
pub(crate) fn permute_digit(key: u64, digit: u64) -> u64 {
    (0..10).filter(|other| mix(key ^ other) < mix(key ^ digit)).count() as u64
}
