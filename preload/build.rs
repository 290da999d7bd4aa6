#[path = "../packaging/link.rs"]
mod link;

fn main() -> Result<(), std::env::VarError> {
    println!("cargo::rerun-if-changed=build.rs");
    link::check_and_mark()
}
