//! Counting the cards in the columns of one table, in either of two ways.

use super::installation::Installation;
use super::search;
use crate::server::tables::sql::{Sql, sql};
use crate::server::tables::table::{Column, Table};
use crate::server::tables::{query, scan};
use crate::server::values::types::Type;

pub struct TableCounts {
    pub rows_read: i64,
    /// In the order of the columns that were asked for.
    pub columns: Vec<ColumnCounts>,
}

#[derive(Clone, Copy, Default)]
pub struct ColumnCounts {
    pub rows_with_cards: i64,
    /// The rows in which no card was found, but a part of the value could not be read.
    pub rows_in_doubt: i64,
}

/// By a query, which may get parallel workers, and sees the rows that an extension keeps elsewhere. `None`
/// if the table's name has come to mean another relation.
pub fn by_query(
    table: &Table,
    columns: &[&Column],
    installation: &Installation,
) -> Option<TableCounts> {
    // A column takes up to three counts, and PostgreSQL allows 1,664 in a row.
    const MOST_COLUMNS: usize = 550;
    let mut all = TableCounts { rows_read: 0, columns: Vec::new() };
    for some_columns in columns.chunks(MOST_COLUMNS) {
        let counts = by_one_query(table, some_columns, installation)?;
        all.rows_read = counts.rows_read;
        all.columns.extend(counts.columns);
    }
    Some(all)
}

fn by_one_query(
    table: &Table,
    columns: &[&Column],
    installation: &Installation,
) -> Option<TableCounts> {
    let may_be_in_doubt = |column: &&Column| search::may_be_in_doubt(Type::of(column.type_oid));
    let doubts: Vec<bool> = columns.iter().map(may_be_in_doubt).collect();
    let mut counts = sql!["count(*)"];
    for (column, &may_be_in_doubt) in columns.iter().zip(&doubts) {
        let name = Sql::identifier(&column.name);
        let verdict = installation.holds_card(&name);
        counts.push(sql![", count(*) FILTER (WHERE ", verdict, ")"]);
        if may_be_in_doubt {
            counts.push(sql![", count(", name, ") - count(", verdict, ")"]);
        }
    }
    // Children are read by themselves. Where there are none, ONLY would still hide the rows of a compressed
    // chunk in TimescaleDB.
    let only = if table.has_children { "ONLY " } else { "" };
    let query = sql!["SELECT ", counts, " FROM ", only, table.name];

    let mut cells = query::select_from(table.oid, &query)?.into_iter();
    let mut next = || cells.next().expect("the query should give each count that it asked for");
    let rows_read = next();
    let read_column = |may_be_in_doubt| ColumnCounts {
        rows_with_cards: next(),
        rows_in_doubt: if may_be_in_doubt { next() } else { 0 },
    };
    Some(TableCounts { rows_read, columns: doubts.into_iter().map(read_column).collect() })
}

/// Without the planner, and so without workers.
pub fn by_scan(table: &Table, columns: &[&Column]) -> TableCounts {
    let mut counts = vec![ColumnCounts::default(); columns.len()];
    let rows_read = scan::scan(table, columns, |index, value| match search::holds_card(value) {
        Some(found) => counts[index].rows_with_cards += i64::from(found),
        None => counts[index].rows_in_doubt += 1,
    });
    TableCounts { rows_read, columns: counts }
}
