//! Counting the cards in the columns of one table.

use super::values;
use crate::server::query;
use crate::server::table::{Column, Table};
use crate::server::types::Type;

pub struct Counts {
    pub rows: i64,
    /// For each column, the rows with a card, and those that could not be read.
    pub columns: Vec<[i64; 2]>,
}

/// By a query, which may get parallel workers. It calls the extension in the schema `home`.
pub fn by_query(table: &Table, columns: &[&Column], home: &str) -> Counts {
    let doubts: Vec<_> =
        columns.iter().map(|column| Type::of(column.type_oid).may_be_opaque()).collect();
    let mut counts = "count(*)".to_owned();
    for (column, &is_in_doubt) in columns.iter().zip(&doubts) {
        let name = query::identifier(&column.name);
        // Without the argument's name, a domain called luhn_audit_value would make this a cast.
        let verdict = format!("{home}.luhn_audit_value(value => {name})");
        counts += &format!(", count(*) FILTER (WHERE {verdict})");
        if is_in_doubt {
            counts += &format!(", count({name}) - count({verdict})");
        }
    }
    // Heirs are read by themselves. Otherwise ONLY would hide a compressed chunk's rows in TimescaleDB.
    let only = if table.has_heirs { "ONLY" } else { "" };
    let mut cells =
        query::select(&format!("SELECT {counts} FROM {only} {}", table.name)).remove(0).into_iter();
    let mut next = || cells.next().expect("a count");
    let rows = next();
    Counts {
        rows,
        columns: doubts.iter().map(|&doubt| [next(), if doubt { next() } else { 0 }]).collect(),
    }
}

/// Without the planner, and so without workers.
pub fn by_scan(table: &Table, columns: &[&Column]) -> Counts {
    let mut counts = vec![[0; 2]; columns.len()];
    let rows = table.scan(columns, |at, value| match values::holds_card(value) {
        Some(found) => counts[at][0] += i64::from(found),
        None => counts[at][1] += 1,
    });
    Counts { rows, columns: counts }
}
