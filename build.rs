//! Compiles the C shim against the headers of the SWI-Prolog named by `SWIPL`.

use std::{env, process::Command};

fn main() {
    println!("cargo:rerun-if-env-changed=SWIPL");
    println!("cargo:rerun-if-changed=src/ffi/shim.c");
    let swipl = env::var("SWIPL").unwrap_or_else(|_| "swipl".to_owned());
    let output = Command::new(&swipl)
        .arg("--dump-runtime-variables")
        .output()
        .unwrap_or_else(|error| panic!("cannot run {swipl} ({error}): install SWI-Prolog or set SWIPL"));
    let variables = String::from_utf8_lossy(&output.stdout);
    let home = variables
        .lines()
        .find_map(|line| line.strip_prefix("PLBASE=\"")?.strip_suffix("\";"))
        .expect("SWI-Prolog did not report its home directory");
    cc::Build::new()
        .file("src/ffi/shim.c")
        .include(format!("{home}/include"))
        .warnings(true)
        .compile("ferrogol_shim");
}
