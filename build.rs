//! Generates include/kmpx.h, and tells the linker what a shared library needs.

#[path = "packaging/link.rs"]
mod link;

use std::env;
use std::error::Error;
use std::path::{Path, PathBuf};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    #[cfg(feature = "header")]
    generate_header(&out_dir.join("kmpx.h"))?;
    link::check_and_mark()?;
    // The number changes only if the ABI breaks. Android's packages hold only names that end in ".so".
    let (flag, library, soname) = match env::var("CARGO_CFG_TARGET_OS")?.as_str() {
        "macos" => ("-install_name,@rpath/", "libkmpx.dylib", "libkmpx.0.dylib"),
        "android" => ("-soname,", "libkmpx.so", "libkmpx.so"),
        _ if link::is_elf()? => ("-soname,", "libkmpx.so", "libkmpx.so.0"),
        _ => return Ok(()),
    };
    println!("cargo::rustc-cdylib-link-arg=-Wl,{flag}{soname}");
    if soname != library {
        link_beside(&out_dir, library, soname);
    }
    Ok(())
}

#[cfg(feature = "header")]
fn generate_header(generated: &Path) -> Result<(), Box<dyn Error>> {
    use std::fs;

    const SOURCE: &str = "src";
    const CONFIG: &str = "cbindgen.toml";
    const HEADER: &str = "include/kmpx.h";
    for input in [SOURCE, CONFIG, HEADER] {
        println!("cargo::rerun-if-changed={input}");
    }
    let mut config = cbindgen::Config::from_file(CONFIG)?;
    let mut versions = String::new();
    for part in ["MAJOR", "MINOR", "PATCH"] {
        versions += &format!("\n#define KMPX_VERSION_{part} {}", env::var(format!("CARGO_PKG_VERSION_{part}"))?);
    }
    config.after_includes = Some(versions);
    cbindgen::Builder::new()
        .with_config(config)
        .with_src(Path::new(SOURCE).join("lib.rs"))
        .generate()?
        .write_to_file(generated);

    // The source tree may be read-only, and a rewrite would make C programs rebuild.
    let header = fs::read(generated)?;
    if fs::read(HEADER).ok().as_ref() != Some(&header)
        && let Err(error) = fs::write(HEADER, header)
    {
        println!("cargo::warning={HEADER} is stale and cannot be written ({error}); use {}", generated.display());
    }
    Ok(())
}

/// Programs ask the loader for the soname, so one linked against Cargo's output needs that name beside it.
/// OUT_DIR is `<profile>/build/<package>/out`. The link is a convenience: failing to make it is no error.
#[cfg_attr(not(unix), allow(unused_variables))]
fn link_beside(out_dir: &Path, library: &str, soname: &str) {
    #[cfg(unix)]
    if let Some(profile_dir) = out_dir.ancestors().nth(3) {
        let _ = std::os::unix::fs::symlink(library, profile_dir.join(soname));
    }
}
