//! The C ABI of `dlgc-vm`. `include/dlgc.h` is generated from it, and its first lines state the contract.

#![expect(unsafe_code, reason = "exported symbols and C's pointers")]
#![expect(unreachable_pub, reason = "the header exports them")]

mod cells;
mod link;
mod pack;
mod session;
mod status;
mod step;
mod value;
