//! End-to-end tests: the built command, run on files in a scratch folder.

mod codes;
mod contract;
mod corpus;
mod examples;
mod generated;
mod graph;
mod harness;
#[cfg(unix)]
mod manual;
mod play;
mod reporting;
mod sim;
