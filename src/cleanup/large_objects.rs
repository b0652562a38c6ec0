//! Counting the large objects that hold a card. Memory grows with neither their number nor their size.

use luhn_core::cards::{Cards, Thorough};

use crate::server::poll;
use crate::server::tables::large_object;
use crate::server::tables::query::{self, Snapshot};
use crate::server::tables::sql::sql;

const PIECE: usize = 1 << 16;
/// So many bytes are read on each side of a piece too. That is more than a card and the text that decides about it.
const MARGIN: usize = 1 << 10;

/// How many objects there are, and how many of them hold a card.
pub fn count() -> (i64, i64) {
    let (mut all, mut with_cards, mut last) = (0, 0, 0u32);
    loop {
        let query = sql![
            "SELECT oid::bigint FROM pg_largeobject_metadata AS m WHERE m.oid > '",
            last.to_string(),
            "' ORDER BY m.oid LIMIT 1000"
        ];
        let objects = query::select(&query, Snapshot::Callers);
        if objects.is_empty() {
            return (all, with_cards);
        }
        for [object] in objects {
            (all, with_cards, last) = (all + 1, with_cards + i64::from(holds_card(object)), object);
        }
    }
}

/// A card counts in the piece in which it starts. One in a margin could be the work of the cut.
fn holds_card(object: u32) -> bool {
    let (mut offset, mut piece) = (0, 0..PIECE);
    loop {
        poll();
        let (is_found, is_last) =
            large_object::with_part(object, offset, piece.end + MARGIN, |bytes| {
                let mut cards = Cards::new(bytes, Thorough::UTF8, poll);
                (cards.any(|card| piece.contains(&card.bytes.start)), bytes.len() <= piece.end)
            });
        if is_found || is_last {
            return is_found;
        }
        offset += (piece.end - MARGIN) as i64;
        piece = MARGIN..MARGIN + PIECE;
    }
}
