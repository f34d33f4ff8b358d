//! Lists the files below the user's paths.

use std::fs::{self, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::blob::{Blob, unreadable};
use super::codes::{MISSING_INPUT, UNREADABLE};
use super::entry::{Entry, Role, is_private, join, parts, split};
use super::kind;
use crate::diagnostic::{Diagnostic, Location, Severity, codes, nearest};
use crate::limits;

/// A file or folder on disk, under each of its spellings.
#[derive(Clone, Debug)]
pub(super) struct Spot {
    /// Absolute, and without links as far as the input's root.
    pub path: PathBuf,
    pub shown: String,
    pub stored: String,
}

impl Spot {
    pub(super) fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    pub(super) fn parent(&self) -> Option<Spot> {
        let up = |path: &str| match split(path) {
            ("", "" | ".") if !path.starts_with('/') => "..".to_owned(),
            (_, "" | "." | "..") => join(path, ".."),
            ("", _) if path.starts_with('/') => "/".to_owned(),
            (folder, _) => folder.to_owned(),
        };
        Some(Spot { path: self.path.parent()?.to_owned(), shown: up(&self.shown), stored: up(&self.stored) })
    }

    /// What lies in this folder, by name.
    pub(super) fn children(&self) -> io::Result<Vec<Spot>> {
        let names = self.path.read_dir()?.map(|child| Ok(child?.file_name()));
        let mut names = names.collect::<io::Result<Vec<_>>>()?;
        names.sort_unstable();
        let child = |name: &std::ffi::OsString| {
            let text = name.to_string_lossy();
            (!is_private(&text)).then(|| Spot {
                path: self.path.join(name),
                shown: join(&self.shown, &text),
                stored: join(&self.stored, &text),
            })
        };
        Ok(names.iter().filter_map(child).collect())
    }
}

/// The place of a path in the catalog's tree, where files held in memory have a root of their own.
pub(super) fn place(path: &Path) -> String {
    parts(&path.to_string_lossy()).fold("disk".to_owned(), |place, part| place + "/" + part)
}

/// A path as messages spell it.
pub(super) fn shown(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// Collects files, each once.
#[derive(Default)]
pub(super) struct Walker {
    pub entries: Vec<Entry>,
    pub diagnostics: Vec<Diagnostic>,
    /// Counts the user's paths.
    input: u32,
    /// Real paths. A link to a file counts under its own name.
    seen: FxHashSet<(PathBuf, String, Role)>,
}

/// What holds for all files of one of the user's paths.
struct Root<'a> {
    path: &'a Path,
    role: Role,
    /// Links are followed last, so that a file is found under its own path where it has one.
    links: Vec<(Spot, usize)>,
}

impl Walker {
    /// Adds a path that the user named, and returns where it lies.
    pub(super) fn add(&mut self, path: &Path, role: Role) -> Option<Spot> {
        let shown = shown(path);
        self.input += 1;
        let found = self.add_named(path, &shown, role);
        found.map_err(|error| self.diagnostics.push(cannot_open(path, &shown, &error))).ok()
    }

    fn add_named(&mut self, path: &Path, shown: &str, role: Role) -> io::Result<Spot> {
        let metadata = fs::metadata(path)?;
        if metadata.is_dir() {
            let spot = Spot { path: path.canonicalize()?, shown: shown.to_owned(), stored: String::new() };
            let mut root = Root { path: &spot.path, role, links: Vec::new() };
            self.walk(&spot, &spot.path, 0, &mut root);
            while !root.links.is_empty() {
                for (link, depth) in std::mem::take(&mut root.links) {
                    self.follow(&link, depth, &mut root);
                }
            }
            return Ok(spot);
        }
        if !metadata.is_file() {
            return Err(ErrorKind::NotSeekable.into());
        }
        let folder = path.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));
        let name = path.file_name().unwrap_or_default();
        let stored = name.to_string_lossy().into_owned();
        let spot = Spot { path: folder.canonicalize()?.join(name), shown: shown.to_owned(), stored };
        if let Some(entry) = self.add_file(&spot, &path.canonicalize()?, &metadata, role) {
            entry.outright = true;
        }
        Ok(spot)
    }

    /// Adds a file that the user did not name, if it is one.
    pub(super) fn add_nearby(&mut self, spot: &Spot, role: Role) -> Option<&mut Entry> {
        let metadata = fs::metadata(&spot.path).ok().filter(Metadata::is_file)?;
        self.add_file(spot, &spot.path, &metadata, role)
    }

    fn add_file(&mut self, spot: &Spot, real: &Path, metadata: &Metadata, role: Role) -> Option<&mut Entry> {
        if !self.is_new(real, spot.name(), role) {
            return None;
        }
        let blob = Blob::disk(spot.path.clone(), metadata.len());
        let entry = Entry::new(place(&spot.path), spot.shown.clone(), role, blob);
        let floor = parts(entry.folder()).count();
        Some(self.entries.push_mut(Entry { stored: spot.stored.clone(), floor, input: self.input, ..entry }))
    }

    fn is_new(&mut self, real: &Path, name: String, role: Role) -> bool {
        // An input serves as an include or a neighbour too, but not as a talk table that overrides others.
        let role = if role.is_in_tree() { Role::Input } else { role };
        self.seen.insert((real.to_owned(), name, role))
    }

    fn walk(&mut self, folder: &Spot, real: &Path, depth: usize, root: &mut Root<'_>) {
        if !self.is_new(real, String::new(), root.role) {
            return;
        }
        if depth > limits::FOLDER_DEPTH {
            return self.diagnostics.push(too_deep(&folder.shown));
        }
        let children = folder.children().unwrap_or_else(|error| {
            let severity = if depth == 0 { Severity::Error } else { Severity::Warning };
            self.diagnostics.push(unreadable(&folder.shown, &error).with_severity(severity));
            Vec::new()
        });
        for child in children {
            match fs::symlink_metadata(&child.path) {
                Ok(metadata) if metadata.is_symlink() => root.links.push((child, depth)),
                Ok(metadata) => {
                    let real = real.join(child.path.file_name().unwrap_or_default());
                    self.visit(&child, &real, &metadata, depth, root);
                }
                Err(error) => self.pass_over(&child, &error),
            }
        }
    }

    fn follow(&mut self, link: &Spot, depth: usize, root: &mut Root<'_>) {
        match link.path.canonicalize().and_then(|real| Ok((fs::metadata(&real)?, real))) {
            // A link to a folder above would pull in everything around the input.
            Ok((_, real)) if root.path.starts_with(&real) => {}
            Ok((metadata, real)) => self.visit(link, &real, &metadata, depth, root),
            Err(error) => self.pass_over(link, &error),
        }
    }

    fn visit(&mut self, spot: &Spot, real: &Path, metadata: &Metadata, depth: usize, root: &mut Root<'_>) {
        if metadata.is_dir() {
            self.walk(spot, real, depth + 1, root);
        } else if !metadata.is_file() {
            self.pass_over(spot, &ErrorKind::NotSeekable.into());
        } else if let Some(entry) = self.add_file(spot, real, metadata, root.role) {
            entry.floor = parts(&entry.place).count() - depth - 1;
        }
    }

    /// Something in a folder that cannot be opened matters only if its name promises dialogs.
    fn pass_over(&mut self, spot: &Spot, error: &io::Error) {
        if kind::is_named_like_dialog(&spot.name()) || kind::is_named_like_archive(&spot.name()) {
            self.diagnostics.push(cannot_open(&spot.path, &spot.shown, error));
        }
    }
}

pub(super) fn too_deep(file: &str) -> Diagnostic {
    let message = format!("lies more than {} folders deep", limits::FOLDER_DEPTH);
    Diagnostic::new(&codes::LIMIT, Location::file(file), message)
}

fn cannot_open(path: &Path, shown: &str, error: &io::Error) -> Diagnostic {
    let location = Location::file(shown);
    match error.kind() {
        ErrorKind::NotSeekable => Diagnostic::new(&UNREADABLE, location, "is a pipe or a device, not a file"),
        _ if path.is_symlink() && !path.exists() => {
            Diagnostic::new(&UNREADABLE, location, "is a link that leads to no file")
        }
        ErrorKind::NotFound | ErrorKind::NotADirectory => {
            let (folder, name) = split(shown);
            let siblings = Path::new(&join(folder, ".")).read_dir().into_iter().flatten().flatten();
            let mut names: Vec<_> = siblings.filter_map(|it| it.file_name().into_string().ok()).collect();
            names.sort_unstable();
            let likely = nearest(name, names.iter().map(String::as_str)).map(|name| join(folder, name));
            Diagnostic::new(&MISSING_INPUT, location, "no such file or folder").with_suggestion(likely)
        }
        _ => unreadable(shown, error),
    }
}
