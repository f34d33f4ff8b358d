//! Runs the `dlgc` command as a user does, and measures the whole process.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::time::Instant;

use serde_json::Value;
use wait4::Wait4;

use crate::stopwatch::median;

static DLGC: LazyLock<PathBuf> = LazyLock::new(|| {
    let status = Command::new(env!("CARGO")).args(["build", "--release", "--package", "dlgc"]).status();
    assert!(status.is_ok_and(|status| status.success()), "the command does not build");
    Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("release").join("dlgc")
});

/// The medians of some runs.
pub(crate) struct Cost {
    pub seconds: f64,
    pub peak_bytes: f64,
}

/// `dlgc` with the words of `line`, and then the inputs. What it writes lands in a scratch folder.
pub(crate) fn dlgc(line: &str, inputs: &[impl AsRef<OsStr>]) -> Command {
    let mut command = Command::new(&*DLGC);
    command.args(line.split(' ')).args(inputs).current_dir(env!("CARGO_TARGET_TMPDIR"));
    command
}

pub(crate) fn cost(command: &mut Command, runs: usize) -> Cost {
    eprintln!("{command:?}");
    command.stdout(Stdio::null()).stderr(Stdio::null());
    let samples = (0..runs).map(|_| {
        let started = Instant::now();
        let ended = command.spawn().and_then(|child| child.wait4()).expect("the command runs");
        assert!(ended.status.success(), "{command:?} failed");
        (started.elapsed().as_secs_f64(), ended.rusage.maxrss as f64)
    });
    let (seconds, peak_bytes) = samples.unzip();
    Cost { seconds: median(seconds), peak_bytes: median(peak_bytes) }
}

/// What it prints with `--format json`, whatever its findings are.
pub(crate) fn json(command: &mut Command) -> Value {
    let output = command.args(["--format", "json"]).output().expect("the command runs");
    serde_json::from_slice(&output.stdout).expect("the command prints JSON")
}

/// The median of five runs of ten million turns, without the time of compiling.
pub(crate) fn turns_per_second(input: &Path, jobs: usize) -> f64 {
    let rate = |_| {
        let report = json(&mut dlgc(&format!("sim --random 10000000 --jobs {jobs}"), &[input]));
        let figure = |name| report["random"][name].as_f64().expect("random play reports its figures");
        figure("turns") / figure("seconds")
    };
    median((0..5).map(rate).collect())
}
