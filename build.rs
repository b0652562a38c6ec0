//! The linker's options. Given here, they survive a user's RUSTFLAGS, and leave the dependencies' builds shareable.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os != "macos") {
        // pgrx's unused C code calls functions that early minor releases lack, so the library would not load there.
        // This drops that code, even under cargo-pgrx, which asks to keep it.
        println!("cargo::rustc-link-arg-cdylib=-Wl,--gc-sections");
        // src/server/unwinding.rs has the function that takes these calls, and says why.
        println!("cargo::rustc-link-arg=-Wl,--wrap=CopyErrorData");
    }
}
