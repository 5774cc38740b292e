//! Opening and writing files: `-` for the standard streams, gzip, and atomic replacement.

use std::fs::{self, File, Permissions};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use flate2::Compression;
use flate2::bufread::MultiGzDecoder;
use flate2::write::GzEncoder;
use tempfile::TempDir;

use crate::error::{Error, Fault, Result};

const BUFFER: usize = 1 << 16;

/// The longest line in any file that is read, in bytes.
pub const MAX_LINE: usize = 64 << 20;

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// The file's name without its folder, its extension and a final `.gz`.
pub fn stem(path: &Path) -> String {
    without_gz(path).file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// The extension in lower case, looking through a final `.gz`.
pub fn extension(path: &Path) -> String {
    without_gz(path).extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn is_gz(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

fn without_gz(path: &Path) -> &Path {
    path.file_stem().filter(|_| is_gz(path)).map_or(path, Path::new)
}

/// Opens a file, or standard input, and decompresses it if its content is gzip.
pub fn open(path: &Path) -> Result<Box<dyn BufRead>> {
    let unreadable = |error| Error::in_file(path, error);
    let raw: Box<dyn Read> = if is_standard_stream(path) {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path).map_err(unreadable)?)
    };
    let mut reader = BufReader::with_capacity(BUFFER, raw);
    if reader.fill_buf().map_err(unreadable)?.starts_with(&[0x1f, 0x8b]) {
        return Ok(Box::new(BufReader::with_capacity(BUFFER, MultiGzDecoder::new(reader))));
    }
    Ok(Box::new(reader))
}

/// Reads a stream line by line, so that a file of any size needs the memory of one line.
pub struct Lines<R> {
    reader: R,
    line: Vec<u8>,
    number: usize,
}

impl<R: BufRead> Lines<R> {
    pub fn new(reader: R) -> Self {
        Self { reader, line: Vec::new(), number: 0 }
    }

    /// The next line's number and its bytes without surrounding white space.
    pub fn next_line(&mut self) -> Result<Option<(usize, &[u8])>, Fault> {
        self.line.clear();
        self.number += 1;
        let mut limited = self.reader.by_ref().take(MAX_LINE as u64 + 1);
        match limited.read_until(b'\n', &mut self.line) {
            Ok(0) => Ok(None),
            Ok(length) if length > MAX_LINE => Err(line_too_long(self.number)),
            Ok(_) => {
                let line = self.line.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&self.line);
                Ok(Some((self.number, line.trim_ascii())))
            }
            Err(error) => Err(Fault::at(self.number, error)),
        }
    }
}

pub fn line_too_long(line: usize) -> Fault {
    Fault::at(line, format!("the line is longer than the limit of {} MiB", MAX_LINE >> 20))
}

/// Writes a file whole or not at all, compressed if its name ends in `.gz`.
///
/// Standard output, pipes and devices cannot be replaced, so they are written in place.
pub fn write_with<E: From<io::Error>>(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> Result<(), E>,
) -> Result<(), E> {
    if is_standard_stream(path) {
        return stream(io::stdout().lock(), false, content);
    }
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return stream(File::options().write(true).open(path)?, is_gz(path), content);
    }
    // Replace what a symbolic link points to, not the link.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let permissions = existing.map_or(Permissions::from_mode(0o666), |old| old.permissions());
    let draft = tempfile::Builder::new()
        .prefix(".mtsp-")
        .permissions(permissions)
        .tempfile_in(folder_of(&target))?;
    stream(draft.as_file(), is_gz(path), content)?;
    draft.persist(&target).map_err(|failure| failure.error)?;
    Ok(())
}

/// [`write_with`] for content that is already in memory.
pub fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    write_with(path, |out| out.write_all(content.as_ref()))
        .map_err(|error| Error::writing(path, error))
}

/// Fails now, rather than after a long run, if `path` cannot be written.
pub fn check_writable(path: &Path) -> Result<()> {
    let refusal = |cause: &dyn std::fmt::Display| {
        Error::usage(format_args!("cannot write {}: {cause}", path.display()))
    };
    if path.is_dir() {
        return Err(refusal(&"it is a folder"));
    }
    if is_standard_stream(path) || path.exists() && !path.is_file() {
        return Ok(());
    }
    tempfile::tempfile_in(folder_of(path)).map(drop).map_err(|error| refusal(&error))
}

/// The folder that holds `path`; `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn stream<E: From<io::Error>>(
    out: impl Write,
    compress: bool,
    content: impl FnOnce(&mut dyn Write) -> Result<(), E>,
) -> Result<(), E> {
    if compress {
        let mut out = BufWriter::with_capacity(BUFFER, GzEncoder::new(out, Compression::fast()));
        content(&mut out)?;
        out.into_inner().map_err(io::IntoInnerError::into_error)?.finish()?.flush()?;
    } else {
        let mut out = BufWriter::with_capacity(BUFFER, out);
        content(&mut out)?;
        out.flush()?;
    }
    Ok(())
}

/// A temporary folder, which is removed when it is dropped.
pub fn scratch_folder() -> Result<TempDir> {
    let folder = tempfile::Builder::new().prefix("mtsp-").tempdir();
    folder.map_err(|error| Error::io("cannot make a temporary folder", error))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_keeps_the_old_file_and_leaves_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("tours.json");
        write(&path, "old").unwrap();
        let failed = write_with(&path, |out| {
            out.write_all(&[b'x'; 2 * BUFFER])?;
            Err(io::Error::from(io::ErrorKind::StorageFull))
        });
        assert!(failed.is_err());
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn gzip_is_chosen_by_name_and_recognised_by_content() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.CNF.gz");
        write(&path, "1 0\n").unwrap();
        assert_eq!(fs::read(&path).unwrap()[..2], [0x1f, 0x8b]);
        assert_eq!(io::read_to_string(open(&path).unwrap()).unwrap(), "1 0\n");
        assert_eq!((stem(&path).as_str(), extension(&path).as_str()), ("a", "cnf"));
    }
}
