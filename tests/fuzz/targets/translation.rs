#![no_main]
dlgc_fuzz::target!();
