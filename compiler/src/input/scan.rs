//! Looks at the first bytes of each file, and into archives.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::archive::{self, Kind};
use super::codes::NOT_A_DIALOG;
use super::entry::{Content, Entry, Role};
use super::kind;
use crate::diagnostic::{Diagnostic, Severity, codes};
use crate::limits;

pub(super) const HEAD_BYTES: u64 = 4 << 10;
/// For text that opens with a comment, which may be a whole licence.
const LONG_HEAD_BYTES: u64 = 64 << 10;

/// Settles what a file is, and lists its members if it is an archive.
pub(super) fn scan(entry: &mut Entry) -> Vec<Diagnostic> {
    let budget = Budget::new(entry.blob.len());
    let diagnostics = examine(entry, 0, &budget);
    budget.settle(entry, diagnostics)
}

/// The bytes that one file on disk may still yield.
pub(super) struct Budget {
    allowed: u64,
    spent: AtomicU64,
}

impl Budget {
    pub(super) fn new(file_bytes: u64) -> Budget {
        let allowed =
            file_bytes.saturating_mul(limits::EXPANSION_FACTOR).saturating_add(limits::EXPANSION_BYTES);
        Budget { allowed, spent: AtomicU64::new(0) }
    }

    /// Whether there was enough left. What is larger than a file may be is refused when it is read.
    pub(super) fn spend(&self, bytes: u64) -> bool {
        self.spent.fetch_add(bytes.min(limits::FILE_BYTES), Ordering::Relaxed);
        !self.is_spent()
    }

    fn is_spent(&self) -> bool {
        self.spent.load(Ordering::Relaxed) > self.allowed
    }

    /// Refuses the whole file if it asked for too much, since threads decide which member came last.
    pub(super) fn settle(self, entry: &mut Entry, diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        if !self.is_spent() {
            return diagnostics;
        }
        entry.members.clear();
        let message =
            format!("unpacks to more than {} MiB, the limit for an archive of its size", self.allowed >> 20);
        vec![Diagnostic::new(&codes::LIMIT, entry.location(), message)]
    }
}

/// `depth` counts the archives around the entry.
fn examine(entry: &mut Entry, depth: usize, budget: &Budget) -> Vec<Diagnostic> {
    if budget.is_spent() {
        return Vec::new();
    }
    let result = match sniff(entry, depth, budget) {
        Ok(()) if let Content::Archive(kind) = entry.content => expand(entry, kind, depth, budget),
        other => other.map(|()| Vec::new()),
    };
    if depth > 0
        && matches!(entry.content, Content::Dialog(_) | Content::Support | Content::Key | Content::Bif)
    {
        budget.spend(entry.blob.len());
    }
    result.unwrap_or_else(|diagnostic| {
        let promised = kind::is_named_like_dialog(&entry.name) || kind::is_named_like_archive(&entry.name);
        // Documents and programs of many kinds are zip archives.
        let is_ours = !matches!(entry.content, Content::Unknown | Content::Archive(Kind::Zip));
        let certain = entry.outright || promised || is_ours || diagnostic.code == &codes::LIMIT;
        vec![if certain { diagnostic } else { diagnostic.with_severity(Severity::Warning) }]
    })
}

fn sniff(entry: &mut Entry, depth: usize, budget: &Budget) -> Result<(), Diagnostic> {
    if entry.content == Content::Unknown && !entry.outright {
        entry.content = kind::by_name(&entry.name);
    }
    if entry.content != Content::Unknown {
        return Ok(());
    }
    if entry.role != Role::Input && !kind::may_be_archive(&entry.name) {
        entry.content = if kind::is_support(&entry.name) { Content::Support } else { Content::Unknown };
        return Ok(());
    }
    let mut head = entry.blob.head(&entry.shown, HEAD_BYTES)?;
    entry.content = kind::by_content(&entry.name, &head);
    if entry.content == Content::Unknown && entry.blob.len() > HEAD_BYTES && opens_with_comment(&head) {
        if depth > 0 {
            budget.spend(entry.blob.len().min(LONG_HEAD_BYTES));
        }
        entry.blob.remember(head);
        head = entry.blob.head(&entry.shown, LONG_HEAD_BYTES)?;
        entry.content = kind::by_content(&entry.name, &head);
    }
    match entry.content {
        Content::Unknown if entry.role == Role::Input => return complain(entry, &head),
        Content::Unknown => {}
        _ => entry.blob.remember(head),
    }
    Ok(())
}

fn opens_with_comment(head: &[u8]) -> bool {
    // Skips a byte-order mark, and the zeros of UTF-16.
    head.iter().take(64).find(|byte| byte.is_ascii_graphic()).is_some_and(|byte| b"/;*#".contains(byte))
}

/// Reports a file that is no dialog, if the user or its name said that it was one.
fn complain(entry: &Entry, head: &[u8]) -> Result<(), Diagnostic> {
    let promise = if kind::is_named_like_dialog(&entry.name) {
        Some("a dialog")
    } else {
        kind::is_named_like_archive(&entry.name).then_some("an archive")
    };
    if promise.is_none() && !entry.outright {
        return Ok(());
    }
    let damaged = |fault: String| Diagnostic::new(&codes::CORRUPT, entry.location().with_offset(0), fault);
    Err(match (promise, kind::describe(&entry.name, head)) {
        (Some(what), _) if head.is_empty() => damaged(format!("is named like {what}, but is empty")),
        (Some(what), _) if head.len() < 8 => {
            damaged(format!("is too short for {what}: it has {} bytes", head.len()))
        }
        (Some(what), None) => damaged(format!("is named like {what}, but does not begin like one")),
        (_, Some(what)) => not_a_dialog(entry, &what),
        (None, None) if head.trim_ascii().is_empty() => not_a_dialog(entry, "empty"),
        (None, None) => not_a_dialog(entry, "binary data of an unknown kind"),
    })
}

pub(super) fn not_a_dialog(entry: &Entry, what: &str) -> Diagnostic {
    Diagnostic::new(&NOT_A_DIALOG, entry.location(), format!("is not a dialog: it seems to be {what}"))
        .with_severity(if entry.outright { Severity::Error } else { Severity::Warning })
}

fn expand(
    entry: &mut Entry,
    kind: Kind,
    depth: usize,
    budget: &Budget,
) -> Result<Vec<Diagnostic>, Diagnostic> {
    if depth >= limits::ARCHIVE_DEPTH {
        let message = format!("archives are nested more than {} deep", limits::ARCHIVE_DEPTH);
        return Err(Diagnostic::new(&codes::LIMIT, entry.location(), message));
    }
    if depth > 0 && !budget.spend(entry.blob.len()) {
        return Ok(Vec::new());
    }
    archive::with_plain_bytes(entry, |entry| {
        let mut diagnostics = archive::list(entry, kind)?;
        archive::check_overlap(entry)?;
        let members = entry.members.par_iter_mut();
        diagnostics.par_extend(members.flat_map_iter(|member| examine(member, depth + 1, budget)));
        archive::check_overlap(entry)?;
        diagnostics.extend(archive::link_keys(&mut entry.members, Some(budget)));
        Ok(diagnostics)
    })
}
