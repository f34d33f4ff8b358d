//! Runs the command in a scratch folder.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub(crate) const DLGC: &str = env!("CARGO_BIN_EXE_dlgc");
/// What decides colour, and must not leak in from whoever runs the tests.
const COLOR_VARIABLES: [&str; 4] = ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE", "CI"];

/// A path in the repository.
pub(crate) fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files below a folder, in order, without build output and hidden folders.
pub(crate) fn files_in(folder: &Path) -> Vec<PathBuf> {
    let is_ours = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        let foreign = name.starts_with('.') || ["target", "node_modules"].contains(&&*name);
        entry.depth() == 0 || entry.file_type().is_file() || !foreign
    };
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(is_ours);
    entries.map(Result::unwrap).filter(|it| it.file_type().is_file()).map(|it| it.into_path()).collect()
}

pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn new() -> Folder {
        Folder(TempDir::new().unwrap())
    }

    /// With a copy of `examples/`.
    pub(crate) fn with_examples() -> Folder {
        files_in(&repository("examples")).iter().fold(Folder::new(), |folder, file| {
            folder.with(file.strip_prefix(repository("")).unwrap(), std::fs::read(file).unwrap())
        })
    }

    pub(crate) fn with(self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Folder {
        self.write(name, contents);
        self
    }

    pub(crate) fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// Any program, to be run in this folder.
    pub(crate) fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).stdin(Stdio::null());
        for name in COLOR_VARIABLES {
            command.env_remove(name);
        }
        command
    }

    /// `dlgc` with these arguments, split as a shell would.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(DLGC);
        command.args(shlex::split(arguments).expect("the quotes are balanced"));
        command
    }

    pub(crate) fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// Runs with `--format json`, expects this exit status, and gives the object.
    #[track_caller]
    pub(crate) fn json(&self, arguments: &str, status: i32) -> Value {
        let run = self.run(&format!("{arguments} --format json")).exits(status);
        serde_json::from_str(&run.stdout).unwrap_or_else(|error| panic!("{error}: {run:#?}"))
    }

    /// Runs with this text on standard input.
    pub(crate) fn typing(&self, arguments: &str, input: &str) -> Run {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(input.as_bytes()).unwrap();
        Run::of(self.command(arguments).stdin(file.reopen().unwrap()))
    }
}

#[derive(Debug, PartialEq)]
pub(crate) struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub(crate) fn of(command: &mut Command) -> Run {
        let Output { status, stdout, stderr } = command.output().unwrap();
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).expect("it is UTF-8"));
        Run { status: status.code().unwrap_or_else(|| panic!("{status}\n{stderr}")), stdout, stderr }
    }

    #[track_caller]
    pub(crate) fn exits(self, status: i32) -> Run {
        assert_eq!(self.status, status, "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Expects this text on either stream.
    #[track_caller]
    pub(crate) fn says(self, text: &str) -> Run {
        let said = format!("{}{}", self.stdout, self.stderr);
        assert!(said.contains(text), "`{text}` is not in:\n{said}");
        self
    }

    /// Expects this text on neither stream.
    #[track_caller]
    pub(crate) fn omits(self, text: &str) -> Run {
        let said = format!("{}{}", self.stdout, self.stderr);
        assert!(!said.contains(text), "`{text}` is in:\n{said}");
        self
    }
}

/// For each object of a JSON list, the values of these fields with spaces between. Absent ones are left out.
#[track_caller]
pub(crate) fn rows(list: &Value, fields: &[&str]) -> Vec<String> {
    let word = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let row = |object: &Value| fields.iter().filter_map(|it| object.get(it)).map(word).collect::<Vec<_>>();
    list.as_array().expect("it is a list").iter().map(|object| row(object).join(" ")).collect()
}
