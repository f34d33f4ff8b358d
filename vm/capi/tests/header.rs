//! The header must be what the code declares. `DLGC_UPDATE=1` rewrites it rather than failing.

use std::path::Path;

#[test]
fn the_header_is_current() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(folder.join("cbindgen.toml")).unwrap();
    let bindings =
        cbindgen::Builder::new().with_config(config).with_src(folder.join("src/lib.rs")).generate();
    let (mut header, path) = (Vec::new(), folder.join("include/dlgc.h"));
    bindings.unwrap().write(&mut header);
    // Rust takes a session by shared reference so that it can refuse a host function that re-enters it.
    let header =
        String::from_utf8(header).unwrap().replace("const struct DlgcSession *", "struct DlgcSession *");
    if std::env::var_os("DLGC_UPDATE").is_some() {
        std::fs::write(&path, &header).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == header, "run `DLGC_UPDATE=1 cargo test -p dlgc-capi`");
}
