//! Compiles the C interface to zita-convolver, if that peer is asked for.

fn main() {
    println!("cargo::rerun-if-changed=src/zita.cpp");
    #[cfg(feature = "zita")]
    {
        cc::Build::new().cpp(true).file("src/zita.cpp").compile("zita_interface");
        println!("cargo::rustc-link-lib=zita-convolver");
    }
}
