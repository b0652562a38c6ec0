//! examples/clean-csv and the import recipe, on files as people save them.

use std::fs;
use std::process::Command;

use crate::docs::{self, IMPORT};
use crate::server::{Server, read, repository};

/// The first block in this language on the recipe's page.
fn block(language: &str) -> String {
    let page = read("docs/import.md");
    page.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0.to_owned()
}

/// Runs step 1 on a file, with these options. If it fails, gives what it said.
fn clean(server: &Server, file: &[u8], options: &str) -> Result<(), String> {
    fs::write(server.directory.join("cards.csv"), file).unwrap();
    let program = format!("\"$0\" {options}");
    let script = block("sh").replace("examples/clean-csv", &program);
    let mut shell = Command::new("sh");
    shell.args(["-c", &script]).arg(repository().join("examples/clean-csv"));
    let output = shell.current_dir(&server.directory).output().unwrap();
    assert_eq!(cleaned(server).is_empty(), !output.status.success());
    output.status.success().then_some(()).ok_or(String::from_utf8_lossy(&output.stderr).into())
}

fn cleaned(server: &Server) -> String {
    fs::read_to_string(server.directory.join("clean.csv")).unwrap()
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|code| u8::try_from(code).unwrap()).collect()
}

#[test]
fn an_ordinary_file_gives_the_rows_of_a_clean_one() {
    let server = Server::start();
    let plain = block("csv");
    let each_line = |edit: &dyn Fn(&str) -> String| {
        plain.lines().map(|line| edit(line) + "\n").collect::<String>()
    };
    let regrouped = |separator: &str| plain.replace("4242 ", &format!("4242{separator}"));
    let texts = [
        plain.clone(),
        format!("\u{feff}{plain}"),
        plain.trim_end().to_owned(),
        plain.replace('\n', "\r\n"),
        plain.replace('\n', "\r"),
        plain.replacen('\n', "\r\n", 3).replacen('\n', "", 1),
        format!("\n \n{}", plain.replace('\n', "\n\n,\n")),
        plain.replace(',', ";"),
        plain.replace(',', "\t"),
        plain.replace(',', "|"),
        plain.replace(',', " , ").replace('\n', "\t \n"),
        plain.replace("name,number", "NAME, Number\u{a0}"),
        plain.replace("4242424242424242", "=\"4242424242424242\""),
        each_line(&|line| format!("\"{}\"", line.replace(',', "\";\""))),
        each_line(&|line| format!("\"a, \"\"b\"\"\",{line},")),
        each_line(&|line| line.rsplit(',').collect::<Vec<_>>().join(",")),
        format!("Cards, 2026\nname of the report;x\n\n{plain}"),
        plain.replace("blank,", "blank"),
        plain.replace("name,number", "name,number,note"),
        plain.replace('\n', ",\n").replacen(",\n", "\n", 1),
        format!("sep=;\n{}", plain.replace(',', ";")),
        format!("sep=^\n{}", plain.replace(',', "^")),
        regrouped("\u{202f}"),
        regrouped("\u{2013}"),
    ];
    let marked = format!("\u{feff}{}", plain.replace(',', "\t").replace('\n', "\r\n"));
    let others = [
        (utf16(&marked, u16::to_le_bytes), ""),
        (utf16(&marked, u16::to_be_bytes), ""),
        (utf16(&plain, u16::to_le_bytes), "--encoding UTF-16LE"),
        (latin1(&regrouped("\u{a0}")), "--encoding WINDOWS-1252"),
        (
            plain.replace("name,number", "Kund,Kort nr").into_bytes(),
            "--name-column kund --number-column kort_nr",
        ),
    ];
    let mut session = server.database("d", "UTF8");
    for (file, options) in texts.map(|text| (text.into_bytes(), "")).into_iter().chain(others) {
        println!("{}", String::from_utf8_lossy(&file));
        assert_eq!(clean(&server, &file, options), Ok(()));
        docs::recipe(IMPORT).check(&server, "d", "");
        session.run("DROP TABLE cards, staging");
    }
}

#[test]
fn a_file_that_cannot_be_read_names_the_cause_and_loads_nothing() {
    let server = Server::start();
    let plain = block("csv");
    for (file, cause) in [
        (latin1(&plain.replace("typo", "Zoë")), "line 4 is not utf-8; set --encoding"),
        (utf16(&plain, u16::to_le_bytes), "set --encoding"),
        (plain.replace("number", "card").into_bytes(), "no column named number"),
        (plain.replace('\n', ",number\n").into_bytes(), "more than one"),
        (plain.replace("typo,", "typo,\"").into_bytes(), "line 4 is never closed"),
        (plain.replace("4243", "4243,\"x").into_bytes(), "never closed"),
        (plain.replace("typo", "\"ty\"po").into_bytes(), "has text after it"),
        (plain.replace("typo", "ty,po").into_bytes(), "line 4 has 3"),
        (b"number,name,note\n18,Ek,\n26,Berg, Anna,\n".to_vec(), "line 3 has 4"),
        (b"number,name,note\n26,Berg, Anna,\n18,Ek\n".to_vec(), "line 2 has 4"),
        (b"number,name,note\n18,Ek,,\n26,Berg, Anna,,\n".to_vec(), "line 3 has 5"),
        (b"name,number\n".to_vec(), "no rows"),
        (b"a,b\n".to_vec(), "no column named name or number"),
        (Vec::new(), "is empty"),
        ("\u{feff}\r\n".into(), "is empty"),
    ] {
        // An earlier run's result must not be left for step 2.
        assert_eq!(clean(&server, plain.as_bytes(), ""), Ok(()));
        let message = clean(&server, &file, "").unwrap_err();
        assert!(message.contains(cause) && !message.contains("4242"), "{cause}: {message}");
    }
}

#[test]
fn a_column_that_a_spreadsheet_rounded_stops_the_import() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let mut file = |scheme: &str, rows: u32, number: &str| {
        session.run(&format!(
            "SELECT 'name,number' UNION ALL SELECT 'x,' || ({number})
             FROM generate_series(1, {rows}) AS i, luhn_fake('{scheme}', i) AS n"
        ))
    };
    let damaged = [
        file("card", 1000, "rpad(left(n, 6), 16, '0')"),
        file("imei", 1000, "rpad(left(n, 6), 15, '0')"),
        file("card", 1000, "'4242420000000000'"),
        file("card", 4, "rpad(left(n, 6), 16, '0')"),
        file("card", 10, "left(n, 15) || '0'"),
        file("card", 40, "CASE i % 2 WHEN 0 THEN left(n, 15) || '0' ELSE n END"),
        file("imei", 10, "CASE i % 2 WHEN 0 THEN rpad(left(n, 6), 15, '0') ELSE n END"),
        file("card", 100, "regexp_replace(left(n, 15) || '0', '....', '\\& ', 'g')"),
    ];
    for file in damaged {
        let message = clean(&server, file.as_bytes(), "").unwrap_err();
        assert!(
            message.contains("a spreadsheet") && message.contains("--allow-zeros"),
            "{message}"
        );
        assert_eq!(clean(&server, file.as_bytes(), "--allow-zeros"), Ok(()));
    }
    let sound = [
        file("card", 20_000, "n"),
        file("imei", 7, "n"),
        file("card", 2, "'4200000000000000'"),
        file("card", 100, "CASE i % 2 WHEN 0 THEN '5105105105105100' ELSE n END"),
        file("card", 100, "CASE i % 2 WHEN 0 THEN '0000000000000000' ELSE n END"),
        file("il_id", 100, "i * 10"),
    ];
    for file in sound {
        assert_eq!(clean(&server, file.as_bytes(), ""), Ok(()), "{file}");
    }
}

#[test]
fn a_footer_of_one_cell_is_a_row_for_a_person() {
    let server = Server::start();
    for file in ["name,number\nEk,18\n1 row\n", "name,number\nEk,18,\n1 row\n"] {
        assert_eq!(clean(&server, file.as_bytes(), ""), Ok(()));
        assert_eq!(cleaned(&server), "row,name,number\n1,Ek,18\n2,1 row,\n");
    }
}

#[test]
fn a_quoted_cell_stays_whole() {
    let server = Server::start();
    let file = b"number;name\r\n0018;\"one\r\n\r\n;;\r\n\"\"two\"\", =\"\"3\"\"\"\r\n";
    assert_eq!(clean(&server, file, ""), Ok(()));
    assert_eq!(
        cleaned(&server),
        "row,name,number\n1,\"one\n\n;;\n\"\"two\"\", =\"\"3\"\"\",0018\n"
    );
}

#[test]
fn any_scheme_is_stored_in_its_canonical_form() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    for (scheme, spellings, stored) in [
        ("fr_siren", ["012345674", "012 345 674"], "012345674"),
        ("il_id", ["1234-4", "000012344"], "000012344"),
        ("se_personnummer", ["890102-9903", "198901029903"], "198901029903"),
        ("isin", ["us-037833100-5", "US0378331005"], "US0378331005"),
    ] {
        let file = format!("name,number\nZoë,{}\nagain,{}\n", spellings[0], spellings[1]);
        assert_eq!(clean(&server, file.as_bytes(), ""), Ok(()));
        let steps = docs::recipe(IMPORT).script();
        server.psql("d", steps.replace("scheme card", &format!("scheme {scheme}")).as_bytes());
        assert_eq!(
            session.run("TABLE cards; SELECT name FROM staging"),
            format!("{stored}|Zoë\nagain")
        );
        // A wrong number and another spelling fail the CHECK, and raise no error of their own.
        for refused in spellings.iter().filter(|spelling| **spelling != stored).chain([&"x"]) {
            assert_eq!(
                session.outcome(&format!("INSERT INTO cards VALUES ('{refused}')")),
                "ERROR 23514"
            );
        }
        session.run("DROP TABLE cards, staging");
    }
}

#[test]
fn masked_numbers_and_doubtful_centuries_are_left_with_their_reasons() {
    let server = Server::start();
    let mut session = server.database("d", "UTF8");
    let masks =
        ["....", ". . . .", "----", "––––", "．．．．"].map(|it| format!("4242 4242 {it} 4242"));
    let cards = masks.iter().map(|number| ("card", number.as_str(), "character"));
    let swedish = ["000229+1235", "210304-1238"].map(|it| ("se_personnummer", it, "century"));
    for (scheme, number, reason) in cards.chain(swedish) {
        assert_eq!(clean(&server, format!("name,number\nx,{number}\n").as_bytes(), ""), Ok(()));
        let steps =
            docs::recipe(IMPORT).script().replace("scheme card", &format!("scheme {scheme}"));
        let output = server.psql("d", steps.as_bytes());
        assert!(output.contains(&format!(" 1 | x    | {reason} ")), "{output}");
        assert_eq!(session.run("TABLE cards; DROP TABLE cards, staging"), "");
    }
}
