//! What a plain `cargo test` shows in place of the tests of main.rs.

#![cfg(not(feature = "servers"))]

#[test]
#[ignore = "they need a private server with the extension, which make test sets up"]
fn the_tests_on_whole_servers() {
    panic!("only make test can run them");
}
