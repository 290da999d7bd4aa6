//! Makes `cargo test` build and run the C tests and examples, against the release libraries.

use std::process::Command;

#[test]
fn the_c_programs_pass() {
    let status = Command::new("make")
        .args(["--no-print-directory", "test-c", concat!("CARGO=", env!("CARGO"))])
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        // An outer make's job server does not reach this far.
        .env_remove("MAKEFLAGS")
        .status()
        .expect("make should be installed");
    assert!(status.success());
}
