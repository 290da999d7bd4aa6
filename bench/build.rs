//! Links the shared library that `make bench` has built.

fn main() {
    println!("cargo::rerun-if-env-changed=KMPX_LIB");
    if let Ok(folder) = std::env::var("KMPX_LIB") {
        println!("cargo::rustc-link-search={folder}");
        println!("cargo::rustc-link-arg=-Wl,--disable-new-dtags,-rpath,{folder}");
    }
}
