//! Generates include/kmpx.h, and gives the shared library its soname.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

const SOURCE: &str = "src";
const CONFIG: &str = "cbindgen.toml";
const HEADER: &str = "include/kmpx.h";
/// The number changes only if the ABI breaks.
const SONAME: &str = "libkmpx.so.0";

fn main() -> Result<(), Box<dyn Error>> {
    for input in [SOURCE, CONFIG, HEADER] {
        println!("cargo::rerun-if-changed={input}");
    }
    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    generate_header(&out_dir.join("kmpx.h"))?;
    if env::var("CARGO_CFG_TARGET_OS")? == "linux" {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,{SONAME}");
        link_soname(&out_dir);
    }
    Ok(())
}

fn generate_header(generated: &Path) -> Result<(), Box<dyn Error>> {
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
fn link_soname(out_dir: &Path) {
    #[cfg(unix)]
    if let Some(profile_dir) = out_dir.ancestors().nth(3) {
        let _ = std::os::unix::fs::symlink("libkmpx.so", profile_dir.join(SONAME));
    }
}
