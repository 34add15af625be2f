//! Keeps the library in memory once a host on Linux has loaded it.
//!
//! Rust leaves a destructor with any thread that asks who it is, as a host's thread does in our
//! calls. If the host could unload the library, that thread would jump into nothing when it ended.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    }
}
