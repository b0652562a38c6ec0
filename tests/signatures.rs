//! The hand-written catalog against the Rust signatures, which pgrx records in the library. A wrong
//! type or a missing STRICT could crash a backend.

use std::fs;
use std::path::Path;
use std::process::Command;

use pgrx_sql_entity_graph::metadata::{Returns, SqlMapping};
use pgrx_sql_entity_graph::section::decode_entities;
use pgrx_sql_entity_graph::{PgExternEntity, PgExternReturnEntity, SqlGraphEntity, UsedTypeEntity};

use crate::server::{Server, Session, succeed};
use crate::update::EARLIER_RELEASES;

fn sql_type(mapping: &SqlMapping) -> &str {
    let SqlMapping::As(name) = mapping else { panic!("{mapping:?}") };
    name
}

fn result_type(result: &UsedTypeEntity) -> String {
    match result.metadata.return_sql.as_ref().unwrap() {
        Returns::One(mapping) | Returns::SetOf(mapping) => sql_type(mapping).to_owned(),
        table => panic!("{table:?}"),
    }
}

/// A row of SQL with the symbol, argument types, result types, whether it is a set, and whether strict.
fn signature(function: &PgExternEntity) -> String {
    let arguments = function.fn_args.iter().map(|argument| &argument.used_ty);
    let types: Vec<_> = arguments
        .clone()
        .map(|used| sql_type(used.metadata.argument_sql.as_ref().unwrap()))
        .collect();
    let (results, is_set) = match &function.fn_return {
        PgExternReturnEntity::Type { ty } => (vec![result_type(ty)], false),
        PgExternReturnEntity::SetOf { ty } => (vec![result_type(ty)], true),
        PgExternReturnEntity::Iterated { tys } => {
            (tys.iter().map(|column| result_type(&column.ty)).collect(), true)
        }
        other => panic!("{other:?}"),
    };
    // pgrx counts `internal` as optional.
    let strict = arguments.clone().any(|used| !used.ty_source.starts_with("Option"));
    format!(
        "('{}_wrapper', '{{{}}}'::regtype[], '{{{}}}'::regtype[], {is_set}, {strict})",
        function.unaliased_name,
        types.join(","),
        results.join(",")
    )
}

/// What `describe` says of each SQL function in a library.
pub fn functions_of(
    server: &Server,
    library: &Path,
    describe: fn(&PgExternEntity) -> String,
) -> Vec<String> {
    let section = server.directory.join("section");
    let mut objcopy = Command::new("objcopy");
    succeed(objcopy.args(["-O", "binary", "--only-section=.pgrxsc"]).arg(library).arg(&section));
    let section = fs::read(section).unwrap();
    let functions =
        decode_entities(&section).unwrap().into_iter().filter_map(|entity| match entity {
            SqlGraphEntity::Function(function) => Some(describe(&function)),
            _ => None,
        });
    functions.collect()
}

/// Loads the library's signatures into the table `rust`.
fn load(server: &Server, session: &mut Session) {
    let library = server.configured("--pkglibdir").join("luhn.so");
    let rows = functions_of(server, &library, signature).join(", ");
    session.run(&format!(
        "CREATE TABLE rust (symbol, arguments, results, is_set, strict) AS VALUES {rows}"
    ));
}

/// The symbols whose entries differ from their signatures.
const MISMATCHES: &str = "
    SELECT prosrc FROM (
        SELECT prosrc, ARRAY(SELECT unnest(proargtypes))::regtype[],
               coalesce(proallargtypes[pronargs + 1:], ARRAY[prorettype])::regtype[], proretset, proisstrict
        FROM pg_proc WHERE probin = '$libdir/luhn'
        EXCEPT TABLE rust) AS different
    ORDER BY 1";

#[test]
fn each_entry_of_each_catalog_has_its_rust_signature() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    session.run("CREATE EXTENSION luhn_replace");
    load(&server, &mut session);
    assert_eq!(session.run("SELECT symbol FROM rust EXCEPT SELECT prosrc FROM pg_proc"), "");
    for version in EARLIER_RELEASES.into_iter().chain([env!("CARGO_PKG_VERSION")]) {
        session.run(&format!("DROP EXTENSION luhn; CREATE EXTENSION luhn VERSION '{version}'"));
        assert_eq!(session.run(MISMATCHES), "", "{version}");
    }

    session.run(
        "ALTER FUNCTION luhn_valid(text) CALLED ON NULL INPUT;
         CREATE FUNCTION a(bigint) RETURNS text AS '$libdir/luhn', 'luhn_append_wrapper' LANGUAGE c STRICT;
         CREATE FUNCTION b(text) RETURNS text AS '$libdir/luhn', 'luhn_explain_wrapper' LANGUAGE c STRICT",
    );
    assert_eq!(
        session.run(MISMATCHES),
        "luhn_append_wrapper\nluhn_explain_wrapper\nluhn_valid_wrapper"
    );
}
