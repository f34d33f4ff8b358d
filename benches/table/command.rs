//! Runs the `dlgc` command as a user does, and measures the whole process.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::time::Instant;

use serde_json::Value;
use wait4::Wait4;

use crate::stopwatch::median;

pub(crate) const AS_PARENT: &str = "--as-parent";
const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");

static DLGC: LazyLock<PathBuf> = LazyLock::new(|| {
    let status = Command::new(env!("CARGO")).args(["build", "--release", "--package", "dlgc"]).status();
    assert!(status.is_ok_and(|status| status.success()), "the command does not build");
    Path::new(SCRATCH).with_file_name("release").join("dlgc")
});

#[derive(Clone, Copy)]
pub(crate) struct Cost {
    pub seconds: f64,
    pub peak_bytes: f64,
}

impl Cost {
    fn median(runs: impl Iterator<Item = Cost>) -> Cost {
        let (seconds, peak_bytes) = runs.map(|run| (run.seconds, run.peak_bytes)).unzip();
        Cost { seconds: median(seconds), peak_bytes: median(peak_bytes) }
    }
}

/// `dlgc` with the words of `line`, and then the inputs. What it writes lands in a scratch folder.
pub(crate) fn dlgc(line: &str, inputs: &[impl AsRef<OsStr>]) -> Command {
    let mut command = Command::new(&*DLGC);
    command.args(line.split(' ')).args(inputs).current_dir(SCRATCH);
    command
}

pub(crate) fn cost(command: Command, runs: usize) -> Cost {
    let [cost] = costs([command], runs);
    cost
}

/// The commands take turns, so that a slow spell of the machine hits them alike.
pub(crate) fn costs<const N: usize>(commands: [Command; N], runs: usize) -> [Cost; N] {
    eprintln!("{commands:?}");
    let rounds: Vec<_> = (0..runs).map(|_| commands.each_ref().map(run_once)).collect();
    std::array::from_fn(|which| Cost::median(rounds.iter().map(|round| round[which])))
}

/// A child's peak memory starts at its parent's, so a fresh copy of this program is the parent.
fn run_once(command: &Command) -> Cost {
    let mut parent = Command::new(std::env::current_exe().expect("this program has a path"));
    parent.arg(AS_PARENT).arg(command.get_program()).args(command.get_args()).current_dir(SCRATCH);
    let printed = parent.stderr(Stdio::inherit()).output().expect("this program runs").stdout;
    let (seconds, peak_bytes) = serde_json::from_slice(&printed).expect("the parent prints the cost");
    Cost { seconds, peak_bytes }
}

/// Runs the command in `words` and prints its cost, for [`run_once`].
pub(crate) fn be_parent(words: &[String]) {
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).stdout(Stdio::null()).stderr(Stdio::null());
    let started = Instant::now();
    let ended = command.spawn().and_then(|child| child.wait4()).expect("the command runs");
    assert!(ended.status.success(), "{command:?} failed");
    println!("[{}, {}]", started.elapsed().as_secs_f64(), ended.rusage.maxrss);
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
