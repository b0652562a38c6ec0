//! Nothing depends on where the extension's files are, or on how the path of its library is spelled.

use std::fs;

use crate::audit::CARD;
use crate::docs;
use crate::server::{Server, Session, read};

/// What has to find the extension's own functions in the catalog.
fn assert_finds_itself(session: &mut Session) {
    session.run(&format!(
        "CREATE TABLE t AS SELECT '[{CARD}]'::json AS n; CREATE INDEX suspects ON t ((luhn_valid(n::text, 'card')))"
    ));
    assert_eq!(session.run("SELECT attribute, rows_with_cards FROM luhn_audit()"), "n|1");
    let statement = session.run("SELECT luhn_scrub_sql('t', 'n')");
    assert_eq!(session.run(&format!("{statement} RETURNING n")), r#"["XXXXXXXXXXXX4242"]"#);
    assert_eq!(session.run(&docs::recipe("Update the extension").script()), "");
    let step = docs::recipe(docs::MISREAD).script();
    let listing = &step[..step.find("CREATE TEMP TABLE luhn_checks").unwrap()];
    assert_eq!(session.run(listing), "index|public.suspects");
}

#[test]
fn the_library_may_be_named_in_any_way() {
    let server = Server::start();
    let absolute = server.configured("--pkglibdir").join("luhn.so").display().to_string();
    for (index, path) in ["luhn", "$libdir/luhn.so", &absolute].into_iter().enumerate() {
        let database = format!("d{index}");
        let respell = format!("UPDATE pg_proc SET probin = '{path}' WHERE proname ~ '^luhn_'");
        server.database(&database, "UTF8").run(&respell);
        assert_finds_itself(&mut server.connect(&database));
    }
}

/// The files are laid out as in an image volume, and the settings are those that CloudNativePG makes.
#[test]
fn the_files_may_be_outside_the_servers_tree() {
    for path in ["$libdir/luhn", "luhn"] {
        let server = Server::start();
        let volume = server.directory.join("volume");
        let (lib, extension) = (volume.join("lib"), volume.join("share/extension"));
        [&lib, &extension].iter().for_each(|directory| fs::create_dir_all(directory).unwrap());
        fs::copy(server.configured("--pkglibdir").join("luhn.so"), lib.join("luhn.so")).unwrap();
        for file in fs::read_dir(server.configured("--sharedir").join("extension")).unwrap() {
            let file = file.unwrap();
            if file.file_name().as_encoded_bytes().starts_with(b"luhn") {
                let text = fs::read_to_string(file.path()).unwrap().replace("$libdir/luhn", path);
                fs::write(extension.join(file.file_name()), text).unwrap();
            }
        }
        // The server's own directory of extensions is left out, since it has this one too.
        let volume = volume.display();
        server.connect("postgres").run(&format!(
            "ALTER ROLE postgres SET extension_control_path = '{volume}/share';
             ALTER ROLE postgres SET dynamic_library_path = '{volume}/lib:$libdir'"
        ));

        let mut session = server.database("d", "UTF8");
        session.run("DROP EXTENSION luhn; CREATE EXTENSION luhn VERSION '0.1.0'; ALTER EXTENSION luhn UPDATE");
        assert_finds_itself(&mut session);
        let loaded = r"SELECT DISTINCT (regexp_matches(pg_read_file('/proc/self/maps'), '\S*luhn\.so', 'g'))[1]";
        assert_eq!(session.run(loaded), format!("{volume}/lib/luhn.so"));

        let adoption = read("sql/luhn_portable.sql") + &read("sql/luhn_adopt.sql");
        server.psql("postgres", format!("\\set ON_ERROR_STOP on\n{adoption}").as_bytes());
        assert_finds_itself(&mut server.connect("postgres"));
    }
}
