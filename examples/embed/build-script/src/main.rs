//! Lists the dialogs that `build.rs` has compiled into the program.

fn main() -> Result<(), dlgc_vm::LoadError> {
    let pack = dlgc_vm::Pack::load(include_bytes!(concat!(env!("OUT_DIR"), "/harbour.dpk")))?;
    pack.dialogs().for_each(|dialog| println!("{}", dialog.name()));
    Ok(())
}
