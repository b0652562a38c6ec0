//! SQL expressions that clean a value of a given type.
//!
//! They name every function and type with its schema, use no operator, and write a backslash only in an
//! `E''` string. So neither `search_path` nor `standard_conforming_strings` can change them.

use pgrx::pg_sys::{Oid, TEXTOID, XMLOID};

use crate::server::query;
use crate::server::types::{self, Kind, Type};

const GROUPS: usize = 5;

pub struct Cleaner {
    /// The extension's schema.
    home: String,
    /// The arguments of `luhn_scrub` after the first.
    mask: String,
    /// Whether a row has a field that could hold a card, and cannot take a mask.
    pub left_a_field: bool,
}

impl Cleaner {
    pub fn new(home: String, mask: String) -> Self {
        Self { home, mask, left_a_field: false }
    }

    pub fn holds_card(&self, value: &str) -> String {
        format!("{}.luhn_audit_value(value => {value})", self.home)
    }

    fn scrub(&self, value: &str) -> String {
        format!("{}.luhn_scrub({value}, {})", self.home, self.mask)
    }

    /// For a value that holds a card. `None` if no part of this type can take a mask.
    pub fn clean(&mut self, value: &str, type_oid: Oid) -> Option<String> {
        let base = Type::of(type_oid);
        let text = format!("{value}::pg_catalog.text");
        let clean = match base.kind {
            _ if type_oid == TEXTOID => return Some(self.scrub(value)),
            _ if base.oid == XMLOID => format!("XMLPARSE(CONTENT {})", self.scrub(&text)),
            _ if base.is_string() => self.scrub(&text),
            Kind::Jsonb => self.scrub(&format!("{value}::pg_catalog.jsonb")),
            Kind::Json => self.json(&text),
            Kind::Hstore => self.hstore(value, &types::name(base.oid)[0]),
            Kind::SearchVector => self.search_vector(value),
            Kind::Array => self.inner_array(value, base)?,
            Kind::Row => self.row(value, base)?,
            _ => return None,
        };
        Some(format!("{clean}::{}", types::name(type_oid).join(".")))
    }

    /// For an element or a field, which may be NULL or hold no card.
    fn part(&mut self, value: &str, type_oid: Oid) -> Option<String> {
        let clean = self.clean(value, type_oid)?;
        Some(format!("CASE WHEN {} THEN {clean} ELSE {value} END", self.holds_card(value)))
    }

    /// An array of one dimension, with each element cleaned and then wrapped.
    pub fn elements(
        &mut self,
        value: &str,
        array: Type,
        wrap: fn(&str) -> String,
    ) -> Option<String> {
        let element = wrap(&self.part("list.item", array.element()?)?);
        Some(format!(
            "ARRAY(SELECT {element}\n    FROM (SELECT pg_catalog.unnest({value})) AS list (item))"
        ))
    }

    /// No function gives an array a shape, so this prints the elements into a pattern that has it.
    fn inner_array(&mut self, value: &str, array: Type) -> Option<String> {
        let print = |item: &str| {
            format!("pg_catalog.left(pg_catalog.substr(pg_catalog.concat(ARRAY[{item}]), 2), -1)")
        };
        let printed = self.elements(value, array, print)?;
        Some(format!(
            "(SELECT pg_catalog.format(pg_catalog.concat(pg_catalog.array_fill('%s'::pg_catalog.text,
        pg_catalog.array_agg(pg_catalog.array_length({value}, d)), pg_catalog.array_agg(pg_catalog.array_lower({value}, d)))),
        VARIADIC {printed})
    FROM pg_catalog.generate_series(1, pg_catalog.array_ndims({value})) AS d)"
        ))
    }

    fn row(&mut self, value: &str, row: Type) -> Option<String> {
        let (mut fields, mut changes) = (Vec::new(), false);
        for field in row.fields()? {
            let old = format!("({value}).{}", query::identifier(&field.name));
            let new = self.part(&old, field.type_oid);
            changes |= new.is_some();
            self.left_a_field |= new.is_none() && Type::of(field.type_oid).kind != Kind::Small;
            fields.push(new.unwrap_or(old));
        }
        changes
            .then(|| format!("ROW({})::{}", fields.join(",\n    "), types::name(row.oid).join(".")))
    }

    /// Through `jsonb`, whose scrubbing numbers the keys that mask alike.
    fn hstore(&self, value: &str, schema: &str) -> String {
        let clean = self.scrub(&format!("{schema}.hstore_to_jsonb({value})"));
        format!(
            "(SELECT {schema}.hstore(pg_catalog.array_agg(key), pg_catalog.array_agg(value))
    FROM pg_catalog.jsonb_each_text({clean}))"
        )
    }

    /// One string or number at a time, since `jsonb` would reorder the whole, drop one of two equal
    /// keys, or refuse it. A string is masked as it is written, unless escapes hide its card.
    fn json(&self, text: &str) -> String {
        let as_written = self.scrub("m[2]");
        let [is_dirty, stays_dirty] = ["m[2]", &as_written]
            .map(|token| self.holds_card(&format!("{token}::pg_catalog.json")));
        let decoded = self.scrub("m[2]::pg_catalog.jsonb");
        format!(
            r#"(SELECT pg_catalog.string_agg(pg_catalog.concat(m[1], CASE WHEN is_key AND pg_catalog.int8gt(copy, 1)
        THEN pg_catalog.format('%s (%s)"', pg_catalog.left(clean, -1), copy) ELSE clean END, m[3]), '' ORDER BY n)
    FROM (SELECT *, pg_catalog.dense_rank() OVER (PARTITION BY clean, is_key ORDER BY pg_catalog.textne(clean, m[2]), m[2]) AS copy
        FROM pg_catalog.regexp_matches({text}, E'([^-"0-9]*)("(?:[^"\\\\]|\\\\.)*"|[-0-9][-+.0-9eE]*)([^-"0-9]*)', 'g')
                WITH ORDINALITY AS tokens (m, n),
            LATERAL (SELECT pg_catalog.textregexeq(m[3], '^[[:space:]]*:'), CASE WHEN NOT {is_dirty} THEN m[2]
                WHEN CASE WHEN pg_catalog.starts_with(m[2], '"') THEN NOT {stays_dirty} END THEN {as_written}
                ELSE {decoded}::pg_catalog.text END) AS token (is_key, clean)) AS numbered)"#
        )
    }

    /// Takes out each word that is a card, or that scrubbing would change among the next few.
    fn search_vector(&self, value: &str) -> String {
        let (home, is_card) = (&self.home, self.holds_card("pg_catalog.ltrim(lexeme, '+-')"));
        format!(
            r#"pg_catalog.ts_delete({value}, ARRAY(
    SELECT lexeme FROM pg_catalog.unnest({value}::pg_catalog.tsvector) WHERE {is_card}
    UNION SELECT word FROM (
        SELECT pg_catalog.array_agg(lexeme) OVER run AS words,
            pg_catalog.string_agg(pg_catalog.ltrim(pg_catalog.translate(lexeme, ' ', E'\t'), '+-'), ' ') OVER run AS line
        FROM (SELECT DISTINCT ON (place) place, lexeme
            FROM pg_catalog.unnest({value}::pg_catalog.tsvector), pg_catalog.unnest(positions) AS place
            ORDER BY place, lexeme COLLATE pg_catalog."C") AS placed
        WINDOW run AS (ORDER BY place ROWS BETWEEN CURRENT ROW AND {} FOLLOWING)) AS runs,
        ROWS FROM (pg_catalog.unnest(words), pg_catalog.unnest(pg_catalog.string_to_array(line, ' ')),
            pg_catalog.unnest(pg_catalog.string_to_array({home}.luhn_scrub(line, 0, 0, '*'), ' '))) AS each (word, old, new)
    WHERE pg_catalog.textne(each.old, each.new)))"#,
            GROUPS - 1
        )
    }
}
