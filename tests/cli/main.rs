//! End-to-end tests: the built command, run on files in a scratch folder.

mod examples;
mod generated;
mod harness;
#[cfg(unix)]
mod manual;
