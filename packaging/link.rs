//! The linker's arguments for both shared libraries, for their build scripts.

use std::env::{self, VarError};

pub fn is_elf() -> Result<bool, VarError> {
    Ok(env::var("CARGO_CFG_UNIX").is_ok() && env::var("CARGO_CFG_TARGET_VENDOR")? != "apple")
}

pub fn check_and_mark() -> Result<(), VarError> {
    if is_elf()? {
        // An undefined symbol must fail the build, and not the program that loads the library.
        println!("cargo::rustc-cdylib-link-arg=-Wl,-z,defs");
        // With no std, nothing else asks for libc on every target.
        println!("cargo::rustc-cdylib-link-arg=-lc");
        // The code keeps to a shadow stack, but stable Rust cannot say so itself.
        if env::var("CARGO_CFG_TARGET_ARCH")? == "x86_64" && env::var("CARGO_CFG_TARGET_OS")? == "linux" {
            println!("cargo::rustc-cdylib-link-arg=-Wl,-z,shstk");
        }
    }
    Ok(())
}
