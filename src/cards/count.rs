//! Counting the cards in the columns of one table.

use super::values;
use crate::server::query;
use crate::server::table::{Column, Table};

pub struct Counts {
    pub rows: i64,
    /// For each column, the rows with a card.
    pub cards: Vec<i64>,
}

/// By a query, which may get parallel workers. It calls the extension in the schema `home`.
pub fn by_query(table: &Table, columns: &[&Column], home: &str) -> Counts {
    let mut counts = "count(*)".to_owned();
    for column in columns {
        let name = query::identifier(&column.name.0);
        // Without the argument's name, a domain called luhn_audit_value would make this a cast.
        counts += &format!(", count(*) FILTER (WHERE {home}.luhn_audit_value(value => {name}))");
    }
    // Heirs are read by themselves. Otherwise ONLY would hide a compressed chunk's rows in TimescaleDB.
    let only = if table.has_heirs { "ONLY" } else { "" };
    let mut cards = query::select(&format!("SELECT {counts} FROM {only} {}", table.name)).remove(0);
    Counts { rows: cards.remove(0), cards }
}

/// Without the planner, and so without workers.
pub fn by_scan(table: &Table, columns: &[&Column]) -> Counts {
    let mut cards = vec![0; columns.len()];
    let rows = table.scan(columns, |at, value| cards[at] += i64::from(values::holds_card(value)));
    Counts { rows, cards }
}
