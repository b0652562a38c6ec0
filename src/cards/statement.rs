//! `luhn_scrub_sql`: the statement that cleans one column, or a comment that says what to do instead.

use pgrx::pg_sys::{FirstNormalObjectId, Oid};

use super::cleaner::Cleaner;
use super::{Home, scrub};
use crate::server::convert::Name;
use crate::server::table::{Column, Table};
use crate::server::text::Text;
use crate::server::types::{Kind, Type};
use crate::server::{error, query};

pub fn write<'a>(
    relation: Oid,
    attribute: &Name,
    [first, last]: [i32; 2],
    mask: &[u8],
) -> Text<'a> {
    scrub::mask(first, last, mask);
    let table = Table::describe(relation).unwrap_or_else(|| error::no_relation());
    let column = table.columns.iter().find(|column| column.name == *attribute);
    let column = column.unwrap_or_else(|| error::no_column());
    let cleaner =
        Cleaner::new(Home::find().schema, format!("{first}, {last}, '{}'", char::from(mask[0])));
    let statement = statement(&table, column, cleaner).unwrap_or_else(|advice| {
        let name = format!("{}.{}", table.name, query::identifier(attribute));
        // A line break would end the comment.
        format!("-- {}: {advice}", name.replace('\n', r"\n").replace('\r', r"\r"))
    });
    Text::copy(&query::to_bytes(&statement))
}

fn statement(table: &Table, column: &Column, mut cleaner: Cleaner) -> Result<String, &'static str> {
    match table.kind {
        _ if table.oid.to_u32() < FirstNormalObjectId => {
            return Err("this is a catalog. Change or drop the object that holds the card.");
        }
        b'm' => return Ok(format!("REFRESH MATERIALIZED VIEW {}", table.name)),
        b'r' | b'p' if column.generated != 0 => {
            return Err("this column is generated. Clean those that it is computed from.");
        }
        b'r' | b'p' => {}
        _ => return Err("this is no table. Clean the one that holds its rows."),
    }
    let (name, its_type) = (query::identifier(&column.name), Type::of(column.type_oid));
    let value = format!("t.{name}");
    // Assigning to a slice keeps the array's shape and bounds.
    let assignment = match its_type.kind {
        Kind::Array => cleaner
            .elements(&value, its_type, str::to_owned)
            .map(|list| format!("{name}[:] = {list}")),
        _ => cleaner.clean(&value, column.type_oid).map(|clean| format!("{name} = {clean}")),
    };
    let assignment = assignment.ok_or(match its_type.kind {
        Kind::Small => "this type cannot hold a card.",
        _ => "this type cannot take a mask. Where luhn_audit_value is true of it, set it to NULL or change it by hand.",
    })?;
    // As in the audit, a child has its own statement.
    let only = if table.kind == b'r' && table.has_heirs { "ONLY " } else { "" };
    let rest = if cleaner.left_a_field {
        "\n/* A field that cannot take a mask stays as it is. Change a card there by hand. */"
    } else {
        ""
    };
    Ok(format!(
        "UPDATE {only}{} AS t SET {assignment}\nWHERE {}{rest}",
        table.name,
        cleaner.holds_card(&value)
    ))
}
