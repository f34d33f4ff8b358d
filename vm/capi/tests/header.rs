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
    if std::env::var_os("DLGC_UPDATE").is_some() {
        std::fs::write(&path, &header).unwrap();
    }
    assert!(std::fs::read(path).unwrap() == header, "run `DLGC_UPDATE=1 cargo test -p dlgc-capi`");
}
