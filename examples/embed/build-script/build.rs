//! Compiles the dialogs to a pack that the program then includes.

use dlgc_compiler::diagnostic::Severity;
use dlgc_compiler::{Inputs, Options, compile};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=../../harbour");
    let compilation = compile(&Inputs::new().path("../../harbour"), &Options::default());
    for finding in compilation.diagnostics().iter().filter(|it| it.severity > Severity::Note) {
        finding.to_string().lines().for_each(|line| println!("cargo::{}={line}", finding.severity.name()));
    }
    Ok(std::fs::write(std::env::var("OUT_DIR")? + "/harbour.dpk", compilation.to_bytes())?)
}
