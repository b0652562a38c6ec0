//! Sixteen bytes at a time with NEON, which every 64-bit ARM server has.

use std::arch::aarch64::*;

use super::WINDOW;

/// A 16-bit lane gains at most 28 from a block of digits.
const BLOCKS_PER_SUM: usize = 2048;

#[inline]
pub(crate) fn sum(text: &[u8], doubled: u64) -> Option<u64> {
    let ([first, last], mut blocks) = super::split(text);
    // SAFETY: this file is built only for targets with NEON, and the only access to memory is a load of
    // 16 bytes from a `&[u8; 16]`.
    unsafe {
        let doubled = vreinterpretq_u8_u64(vdupq_n_u64(doubled));
        let terms = |digits: uint8x16_t| {
            let again = vandq_u8(digits, doubled);
            vsubq_u8(vaddq_u8(digits, again), vcgtq_u8(again, vdupq_n_u8(4)))
        };
        let mut largest = vcombine_u8(vcreate_u8(first), vcreate_u8(last));
        let mut total = u64::from(vaddlvq_u8(terms(largest)));
        while !blocks.is_empty() {
            let (some, rest) = blocks.split_at(blocks.len().min(BLOCKS_PER_SUM));
            blocks = rest;
            let mut sums = vdupq_n_u16(0);
            for block in some {
                let digits = veorq_u8(vld1q_u8(block.as_ptr()), vdupq_n_u8(b'0'));
                largest = vmaxq_u8(largest, digits);
                sums = vpadalq_u8(sums, terms(digits));
            }
            total += u64::from(vaddlvq_u16(sums));
        }
        (vmaxvq_u8(largest) < 10).then_some(total)
    }
}

#[inline]
pub(crate) fn among(window: &[u8; WINDOW], first: u8, count: u8) -> u64 {
    // SAFETY: this file is built only for targets with NEON, and the only access to memory is a load of
    // 64 bytes from a `&[u8; 64]`.
    unsafe {
        // The load deals the bytes out in turn, so lane `i` of these has bytes `4i` to `4i + 3`.
        let uint8x16x4_t(a, b, c, d) = vld4q_u8(window.as_ptr());
        let [a, b, c, d] = [a, b, c, d]
            .map(|bytes| vcltq_u8(veorq_u8(bytes, vdupq_n_u8(first)), vdupq_n_u8(count)));
        // Each lane gets its four answers in both halves, and each pair of lanes then gives one byte.
        let high = vsriq_n_u8::<2>(vsriq_n_u8::<1>(d, c), vsriq_n_u8::<1>(b, a));
        let both = vreinterpretq_u16_u8(vsriq_n_u8::<4>(high, high));
        vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(both)))
    }
}
