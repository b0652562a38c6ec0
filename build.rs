//! cargo-pgrx reads the SQL schema from a section that the linker would otherwise drop. Given here,
//! the flag survives a user's RUSTFLAGS, and leaves the dependencies' builds shareable.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os != "macos") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,--no-gc-sections");
        // src/server/unwinding.rs has the function that takes these calls, and says why.
        println!("cargo::rustc-link-arg=-Wl,--wrap=CopyErrorData");
    }
}
