//! `luhn_scrub_sql`: the statement that cleans one column, or a comment that says what to do instead.
//!
//! A statement names each function with its schema and uses no operator, so `search_path` cannot change it.

use luhn_core::cards::Mask;
use pgrx::pg_sys::{self, Oid};

use super::installation::{Installation, find_function};
use crate::server::convert::Name;
use crate::server::error;
use crate::server::tables::sql::{Sql, sql};
use crate::server::tables::table::{Column, Table};
use crate::server::text::Text;
use crate::server::values::kinds::Kind;
use crate::server::values::types::Type;

// These follow a statement. A comment that began with two hyphens would swallow a semicolon after it.
const CHILDREN_ARE_LEFT: &str =
    "/* This leaves the rows of its children or chunks. Each needs a statement of its own. */";
const A_FIELD_IS_LEFT: &str =
    "/* A field that cannot take a mask stays as it is. Change a card there by hand. */";

const A_FUNCTION_IS_IN_THE_WAY: &str = "another luhn_audit_value, luhn_scrub or luhn_scrub_value in the extension's schema \
    would take the statement's call. Rename that function, and ask again.";

pub fn write<'a>(relation: Oid, attribute: &Name, mask: Mask) -> Text<'a> {
    let table = Table::describe(relation).unwrap_or_else(|| error::no_relation());
    let column = table.columns.iter().find(|column| column.name == *attribute);
    let column = column.unwrap_or_else(|| error::no_column());
    let comment =
        |advice: &str| sql![table.name, ".", Sql::identifier(attribute), ": ", advice].as_comment();
    let statement = if let Some(advice) = advice(&table, column) {
        comment(advice)
    } else if table.relkind == pg_sys::RELKIND_MATVIEW {
        sql!["REFRESH MATERIALIZED VIEW ", table.name]
    } else {
        update(&table, column, mask).unwrap_or_else(|| comment(A_FUNCTION_IS_IN_THE_WAY))
    };
    Text::copy(statement.as_ref())
}

/// What to do, if no statement can clean this column.
fn advice(table: &Table, column: &Column) -> Option<&'static str> {
    let its_type = Type::of(column.type_oid);
    let is_table =
        matches!(table.relkind, pg_sys::RELKIND_RELATION | pg_sys::RELKIND_PARTITIONED_TABLE);
    if table.is_catalog {
        Some("this is a catalog. Change or drop the object that holds the card.")
    } else if table.relkind == pg_sys::RELKIND_MATVIEW {
        None
    } else if !is_table {
        Some("this is no table. Clean the one that holds its rows.")
    } else if column.is_generated {
        Some("this column is generated. Clean those that it is computed from.")
    } else if its_type.kind == Kind::CannotHoldCard {
        Some("this type cannot hold a card.")
    } else if !its_type.any_part(|part| part.is_editable) {
        Some(
            "this type cannot take a mask. Where luhn_audit_value is true of it, set it to NULL or change it by hand.",
        )
    } else {
        None
    }
}

/// `None` if it would call another function than ours.
fn update(table: &Table, column: &Column, mask: Mask) -> Option<Sql> {
    let installation = Installation::find();
    let (function, symbol) = match column.type_oid {
        // A database has this function even before its extension is updated.
        pg_sys::TEXTOID | pg_sys::VARCHAROID => ("luhn_scrub", "luhn_scrub_masked_wrapper"),
        pg_sys::JSONBOID => ("luhn_scrub", "luhn_scrub_jsonb_masked_wrapper"),
        _ => ("luhn_scrub_value", "luhn_scrub_value_wrapper"),
    };
    let (scrub, _) = find_function(symbol).unwrap_or_else(|| error::not_updated());
    let arguments = format!("{}, {}, '{}'", mask.keep_first(), mask.keep_last(), mask.character());
    let masked =
        |value: &Sql| sql![installation.schema, ".", function, "(", value, ", ", arguments, ")"];
    let parameter = sql!["$1"];
    let calls = [
        (masked(&parameter), scrub),
        (installation.holds_card(&parameter), installation.audit_value),
    ];
    if !calls.iter().all(|(call, ours)| installation.reaches(call, column.type_oid, *ours)) {
        return None;
    }

    let name = Sql::identifier(&column.name);
    let value = sql!["t.", name];
    // As in the audit, an inheritance child is apart from its parent.
    let is_parent = table.relkind == pg_sys::RELKIND_RELATION && table.has_children;
    let only = if is_parent { "ONLY " } else { "" };

    let mut statement =
        sql!["UPDATE ", only, table.name, " AS t SET ", name, " = ", masked(&value)];
    statement.push(sql!["\nWHERE ", installation.holds_card(&value)]);
    if is_parent {
        statement.push(sql!["\n", CHILDREN_ARE_LEFT]);
    }
    if Type::of(column.type_oid).any_part(Type::takes_no_mask) {
        statement.push(sql!["\n", A_FIELD_IS_LEFT]);
    }
    Some(statement)
}
