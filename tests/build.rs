//! Compiles the C interface to zita-convolver, if the benchmark is to have that peer.

fn main() {
    println!("cargo::rerun-if-changed=src/bin/bench/zita.cpp");
    #[cfg(feature = "zita")]
    {
        cc::Build::new().cpp(true).file("src/bin/bench/zita.cpp").compile("zita_interface");
        println!("cargo::rustc-link-lib=zita-convolver");
    }
}
