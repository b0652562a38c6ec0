//! Turns a fuzzer's bytes into text.

/// Random bytes are seldom text with a number in it, so a byte from 0x80 up stands for one of the pieces.
pub fn expand(bytes: &[u8], pieces: &[&str]) -> Vec<u8> {
    let mut text = Vec::new();
    for &byte in bytes {
        match byte {
            0x80.. => text.extend(pieces[usize::from(byte) % pieces.len()].bytes()),
            _ => text.push(byte),
        }
    }
    text
}
