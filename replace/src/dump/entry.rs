//! An entry of a dump: one object of the schema, or the rows of one table.

use super::tokens::{self, Token, tokens};

#[derive(Clone, Default)]
pub struct Entry {
    pub id: u32,
    /// The entries that it needs.
    pub needs: Vec<u32>,
    /// Such as `TABLE` or `FK CONSTRAINT`.
    pub kind: String,
    pub schema: String,
    pub name: String,
    pub sql: String,
}

impl Entry {
    /// Reads one line of the comment above it.
    pub(super) fn describe(&mut self, line: &str) -> Option<()> {
        if let Some(rest) = line.strip_prefix("-- TOC entry ") {
            self.id = rest.split(' ').next()?.parse().ok()?;
        } else if let Some(ids) = line.strip_prefix("-- Dependencies: ") {
            self.needs = ids.split(' ').filter_map(|id| id.parse().ok()).collect();
        } else {
            let rest = line.split_once("Name: ")?.1.rsplit_once("; Owner: ")?.0;
            let (rest, schema) = rest.rsplit_once("; Schema: ")?;
            let (name, kind) = rest.rsplit_once("; Type: ")?;
            [self.name, self.kind, self.schema] = [name, kind, schema].map(str::to_owned);
        }
        Some(())
    }

    /// Its name as a place. Users have these in their `keep` and `leave_out` lines.
    pub fn title(&self) -> String {
        title(&self.kind, &self.schema, &self.name)
    }

    /// Its places, each with its text. A table has one for each column and each CHECK.
    pub fn places(&self) -> Vec<(String, &str)> {
        let own = self.title();
        if self.kind != "TABLE" {
            return vec![(own, &self.sql)];
        }
        // Before version 14, pg_dump gives a partition's bounds no entry of their own.
        let attach = self
            .sql
            .rfind(" ATTACH PARTITION ")
            .and_then(|at| self.sql[..at].rfind("\nALTER TABLE "));
        let (table, attach) = self.sql.split_at(attach.unwrap_or(self.sql.len()));
        let mut parts = table.split(",\n    ").flat_map(|part| part.split("(\n    "));
        let mut places = vec![(own.clone(), parts.next().unwrap_or_default())];
        for part in parts {
            let words = if part.starts_with("CONSTRAINT ") { 2 } else { 1 };
            let end =
                tokens(part.as_bytes()).nth(words - 1).map_or(0, |it| it.offset + it.written.len());
            places.push((format!("{own} ({})", &part[..end]), part));
        }
        if !attach.is_empty() {
            places.push((title("TABLE ATTACH", &self.schema, &self.name), attach));
        }
        places
    }

    /// The table and the columns, if this adds a primary key.
    pub fn primary_key(&self) -> Option<(String, Vec<String>)> {
        let mut tokens = tokens(self.sql.as_bytes()).filter(|_| self.kind == "CONSTRAINT");
        tokens.find(|token| token.is("."))?;
        let table = tokens.next()?.text();
        tokens.find(|token| token.is("PRIMARY"))?;
        Some((table, tokens::names(tokens.skip(2))))
    }

    /// The roles that it applies to, if this is a policy, each as it is written and as it is named.
    pub fn roles(&self) -> impl Iterator<Item = Token<'_>> {
        let head =
            tokens(self.sql.as_bytes()).take_while(|it| self.kind == "POLICY" && !it.is("("));
        let list = head.skip_while(|token| !token.is("TO")).skip(1).filter(|token| !token.is(","));
        list.take_while(|token| !token.is("USING") && !token.is("WITH") && !token.is(";"))
    }
}

pub fn title(kind: &str, schema: &str, name: &str) -> String {
    let on = if kind == "COMMENT" { " on" } else { "" };
    let schema = if ["public", "-"].contains(&schema) {
        String::new()
    } else {
        format!(" in schema {schema}")
    };
    format!("{}{on} {name}{schema}", kind.to_lowercase())
}

#[cfg(test)]
impl Entry {
    pub fn new(id: u32, kind: &str, name: &str, sql: &str) -> Self {
        let (schema, name) = name.split_once('.').unwrap_or(("public", name));
        let [kind, schema, name, sql] = [kind, schema, name, sql].map(str::to_owned);
        Self { id, needs: vec![], kind, schema, name, sql }
    }
}

#[test]
fn a_table_has_a_place_for_each_column_check_and_bound() {
    let sql = "\nCREATE TABLE s.t (\n    a text DEFAULT '1',\n    \"B c\" text,\n    CONSTRAINT k CHECK (true)\n);\n\
               ALTER TABLE ONLY s.p ATTACH PARTITION s.t DEFAULT;\n";
    let names: Vec<_> =
        Entry::new(1, "TABLE", "s.t", sql).places().into_iter().map(|it| it.0).collect();
    let table = "table t in schema s";
    let parts = ["", " (a)", " (\"B c\")", " (CONSTRAINT k)"].map(|part| format!("{table}{part}"));
    assert_eq!(names, [&parts[..], &["table attach t in schema s".to_owned()]].concat());
}

#[test]
fn keys_and_roles_are_read_whatever_their_names() {
    let key = r#"ALTER TABLE ONLY "a.b"."T" ADD CONSTRAINT "PRIMARY" PRIMARY KEY (id, "No.") INCLUDE (x);"#;
    let expected = ("T".to_owned(), vec!["id".to_owned(), "No.".to_owned()]);
    assert_eq!(Entry::new(1, "CONSTRAINT", "T k", key).primary_key(), Some(expected));
    let policy =
        Entry::new(1, "POLICY", "t p", r#"CREATE POLICY "TO" ON public.t TO a, "B, c" USING (x);"#);
    assert_eq!(policy.roles().map(Token::text).collect::<Vec<_>>(), ["a", "B, c"]);
}
