//! Writes files so that no work is lost.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::diagnostics::code::Code;
use super::diagnostics::diagnostic::{Diagnostic, Result};

/// Writes a file atomically: if anything fails, an existing file of that name is unchanged.
pub fn write_atomically(path: &Path, contents: &str) -> Result<()> {
    replace_atomically(path, contents.as_bytes()).map_err(|error| {
        let hint = if error.kind() == io::ErrorKind::NotFound {
            "its folder does not exist"
        } else {
            "an existing file of that name is unchanged"
        };
        Diagnostic::new(
            Code::WriteFailed,
            format!("{} cannot be written: {error}", path.display()),
        )
        .help(hint)
    })
}

/// Writes a file after copying the old one to the first free name among NAME.bak, NAME.bak2, ...,
/// and returns that name.
pub fn write_with_backup(path: &Path, contents: &str) -> Result<PathBuf> {
    let name = |number: u64| {
        let mut name = path.as_os_str().to_owned();
        name.push(if number == 1 {
            ".bak".into()
        } else {
            format!(".bak{number}")
        });
        PathBuf::from(name)
    };
    let backup = (1..)
        .map(name)
        .find(|name| name.symlink_metadata().is_err())
        .unwrap_or_default();
    let copied = std::fs::copy(path, &backup).map_err(|error| {
        Diagnostic::new(
            Code::WriteFailed,
            format!(
                "{} cannot be kept as {}: {error}",
                path.display(),
                backup.display()
            ),
        )
        .help("it is unchanged; export to another name")
    });
    copied
        .and_then(|_| write_atomically(path, contents))
        .inspect_err(|_| drop(std::fs::remove_file(&backup)))?;
    Ok(backup)
}

/// Writes a temporary file in the same folder, and renames it to `path`.
fn replace_atomically(path: &Path, contents: &[u8]) -> io::Result<()> {
    // Follow a link, and write into a device or a pipe without replacing it.
    let path = path.canonicalize().unwrap_or(path.to_owned());
    let existing = path.metadata().ok();
    if existing
        .as_ref()
        .is_some_and(|existing| !existing.is_file())
    {
        return std::fs::write(path, contents);
    }
    if existing
        .as_ref()
        .is_some_and(|existing| existing.permissions().readonly())
    {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let fill = |mut draft: &File| {
        draft.write_all(contents)?;
        draft.sync_all()?;
        existing.as_ref().map_or(Ok(()), |existing| {
            draft.set_permissions(existing.permissions())
        })
    };
    let draft = unnamed_draft(folder, &fill).or_else(|_| named_draft(folder, &fill))?;
    draft.persist(path).map_err(|failure| failure.error)
}

/// Writes the contents and the permissions of a temporary file.
type Fill<'a> = &'a dyn Fn(&File) -> io::Result<()>;

/// Makes a hidden temporary file in the folder, for systems on which `unnamed_draft` fails.
fn named_draft(folder: &Path, fill: Fill<'_>) -> io::Result<TempPath> {
    let draft = tempfile::Builder::new()
        .prefix(".massey")
        .make_in(folder, |name| File::create_new(name))
        .map_err(|error| error.kind())?;
    fill(draft.as_file())?;
    Ok(draft.into_temp_path())
}

/// Makes a temporary file that gets a name only once it is complete, so a process that is killed
/// while it writes leaves nothing behind.
#[cfg(target_os = "linux")]
fn unnamed_draft(folder: &Path, fill: Fill<'_>) -> io::Result<TempPath> {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    let draft = File::from(open(
        folder,
        OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC,
        Mode::from(0o666),
    )?);
    fill(&draft)?;
    let handle = format!("/proc/self/fd/{}", draft.as_raw_fd());
    let link = |name: &Path| Ok(linkat(CWD, &handle, CWD, name, AtFlags::SYMLINK_FOLLOW)?);
    Ok(tempfile::Builder::new()
        .prefix(".massey")
        .make_in(folder, link)?
        .into_temp_path())
}

#[cfg(not(target_os = "linux"))]
fn unnamed_draft(_: &Path, _: Fill<'_>) -> io::Result<TempPath> {
    Err(io::ErrorKind::Unsupported.into())
}
