//! Bytes that are fetched only when they are asked for.

use std::fmt;
use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::codes::UNREADABLE;
use crate::diagnostic::{Diagnostic, Location, codes};
use crate::limits;

/// A stretch of a file in memory, on disk or in a compressed stream. It holds no file open.
#[derive(Clone)]
pub(super) struct Blob {
    store: Arc<Store>,
    start: u64,
    len: u64,
}

enum Store {
    Memory(Arc<[u8]>),
    /// With its first bytes, if they have been read.
    Disk(PathBuf, Vec<u8>),
    Packed(Box<dyn Packed>),
}

/// A compressed stream.
pub(super) trait Packed: Send + Sync {
    /// Hands the plain bytes, from their start, to `consume`.
    fn unpack(&self, consume: &mut dyn FnMut(&mut dyn Read) -> io::Result<()>) -> io::Result<()>;
}

impl Blob {
    pub(super) fn memory(bytes: Arc<[u8]>) -> Blob {
        Blob::whole(bytes.len() as u64, Store::Memory(bytes))
    }

    pub(super) fn disk(path: PathBuf, len: u64) -> Blob {
        Blob::whole(len, Store::Disk(path, Vec::new()))
    }

    /// `len` is what the archive claims. No more than that is ever unpacked.
    pub(super) fn packed(stream: impl Packed + 'static, len: u64) -> Blob {
        Blob::whole(len, Store::Packed(Box::new(stream)))
    }

    fn whole(len: u64, store: Store) -> Blob {
        Blob { store: Arc::new(store), start: 0, len }
    }

    pub(super) fn len(&self) -> u64 {
        self.len
    }

    pub(super) fn is_packed(&self) -> bool {
        matches!(*self.store, Store::Packed(_))
    }

    pub(super) fn slice(&self, offset: u64, len: u64) -> Option<Blob> {
        let fits = offset.checked_add(len)? <= self.len;
        fits.then(|| Blob { store: self.store.clone(), start: self.start + offset, len })
    }

    /// This stretch of `copy`, as the same stretch of the blob that was copied.
    pub(super) fn rebased(&self, copy: &Blob, original: &Blob) -> Option<Blob> {
        Arc::ptr_eq(&self.store, &copy.store).then(|| original.slice(self.start - copy.start, self.len))?
    }

    /// Keeps the first bytes, so that they are not fetched again.
    pub(super) fn remember(&mut self, head: Arc<[u8]>) {
        if head.len() as u64 == self.len {
            *self = Blob::memory(head);
        } else if let (Store::Disk(path, _), 0) = (&*self.store, self.start) {
            self.store = Arc::new(Store::Disk(path.clone(), head.to_vec()));
        }
    }

    /// The first `len` bytes, or all if there are fewer.
    pub(super) fn head(&self, file: &str, len: u64) -> Result<Arc<[u8]>, Diagnostic> {
        Blob { len: len.min(self.len), ..self.clone() }.read(file)
    }

    /// All of it. `file` is the name under which a failure is reported.
    pub(super) fn read(&self, file: &str) -> Result<Arc<[u8]>, Diagnostic> {
        if self.len > limits::FILE_BYTES {
            return Err(too_large(file, "a file", self.len, limits::FILE_BYTES));
        }
        self.fetch().map_err(|error| match *self.store {
            Store::Packed(_) if error.raw_os_error().is_none() => {
                Diagnostic::new(&codes::CORRUPT, Location::file(file), format!("cannot be unpacked: {error}"))
            }
            _ => unreadable(file, &error),
        })
    }

    fn fetch(&self) -> io::Result<Arc<[u8]>> {
        let (start, len) = (self.start as usize, self.len as usize);
        match &*self.store {
            Store::Memory(bytes) if len == bytes.len() => Ok(bytes.clone()),
            Store::Memory(bytes) => Ok(bytes[start..][..len].into()),
            Store::Disk(path, head) => {
                let known = head.get(start..).unwrap_or_default();
                read_disk(path, self.start, len, &known[..known.len().min(len)])
            }
            Store::Packed(stream) => {
                // The buffer grows with what arrives, since the claimed length may be a lie.
                let mut bytes = Vec::new();
                stream.unpack(&mut |plain| {
                    io::copy(&mut plain.take(self.start), &mut io::sink())?;
                    plain.take(self.len).read_to_end(&mut bytes)?;
                    // A stream tests its checksum when it is read past its end.
                    plain.read(&mut [0]).map(drop)
                })?;
                if bytes.len() < len {
                    let message = format!("the data ends after {} of {len} bytes", bytes.len());
                    return Err(io::Error::new(ErrorKind::UnexpectedEof, message));
                }
                Ok(bytes.into())
            }
        }
    }

    pub(super) fn cursor(&self) -> Cursor {
        Cursor { blob: self.clone(), position: 0, file: None }
    }
}

fn read_disk(path: &Path, offset: u64, len: usize, known: &[u8]) -> io::Result<Arc<[u8]>> {
    let mut bytes = vec![0; len];
    let (front, rest) = bytes.split_at_mut(known.len());
    front.copy_from_slice(known);
    if !rest.is_empty() {
        let mut file = File::open(path)?;
        file.seek(SeekFrom::Start(offset + known.len() as u64))?;
        file.read_exact(rest)?;
    }
    Ok(bytes.into())
}

pub(super) fn unreadable(file: &str, error: &io::Error) -> Diagnostic {
    // The system's own wording differs between machines.
    Diagnostic::new(&UNREADABLE, Location::file(file), format!("cannot be read: {}", error.kind()))
}

pub(super) fn too_large(file: &str, what: &str, len: u64, limit: u64) -> Diagnostic {
    let message = format!("has {len} bytes, but the limit for {what} is {} MiB", limit >> 20);
    Diagnostic::new(&codes::LIMIT, Location::file(file), message)
}

impl fmt::Debug for Blob {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bytes", self.len)
    }
}

/// Reads a blob bit by bit. A clone opens the file anew.
pub(super) struct Cursor {
    blob: Blob,
    position: u64,
    /// With the offset at which it stands.
    file: Option<(BufReader<File>, u64)>,
}

impl Clone for Cursor {
    fn clone(&self) -> Cursor {
        Cursor { position: self.position, ..self.blob.cursor() }
    }
}

impl Read for Cursor {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.blob.len.saturating_sub(self.position).min(buffer.len() as u64);
        let Some(part) = self.blob.slice(self.position, wanted) else { return Ok(0) };
        let buffer = &mut buffer[..wanted as usize];
        if let Store::Disk(path, _) = &*part.store {
            let (mut file, at) = match self.file.take() {
                Some(open) => open,
                None => (BufReader::new(File::open(path)?), 0),
            };
            file.seek_relative(part.start as i64 - at as i64)?;
            file.read_exact(buffer)?;
            self.file = Some((file, part.start + wanted));
        } else if let Store::Memory(bytes) = &*part.store {
            buffer.copy_from_slice(&bytes[part.start as usize..][..buffer.len()]);
        } else {
            buffer.copy_from_slice(&part.fetch()?);
        }
        self.position += wanted;
        Ok(buffer.len())
    }
}

impl Seek for Cursor {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::End(offset) => self.blob.len.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
