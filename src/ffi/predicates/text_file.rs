//! The byte work of `library(ferrogol/base/text_file)`. Files come as the descriptors of open streams, so
//! that only Prolog has to know how the locale spells their names.

use crate::encoding;
use crate::ffi::call::Call;
use crate::ffi::foreign::{Predicate, predicates};
use crate::logic::{Error, Result, poll_now};
use std::fs::File;
use std::os::{fd::FromRawFd, unix::fs::FileExt};

pub const TABLE: &[Predicate] = predicates! {
    Semidet "$plain_utf8" "+--" => plain_utf8;
    Semidet "$decoded_text" "+-" => decoded_text;
    Semidet "$copy_permissions" "++" => copy_permissions;
};

fn plain_utf8(call: &mut Call) -> Result<bool> {
    let file = regular_file(call, 0)?;
    let Some(plain) = encoding::as_plain(|buffer, offset| fill(&file, buffer, offset))? else {
        return Ok(false);
    };
    let mark_length = call.store().integer(plain.mark_length as i64);
    let newline = call.store().atom(if plain.has_crlf { "dos" } else { "posix" });
    Ok(call.unify_fresh(1, mark_length)? && call.unify_fresh(2, newline)?)
}

fn decoded_text(call: &mut Call) -> Result<bool> {
    let file = regular_file(call, 0)?;
    let (mut bytes, mut buffer) = (Vec::new(), vec![0; 1 << 20]);
    while let count @ 1.. = fill(&file, &mut buffer, bytes.len() as u64)? {
        poll_now()?;
        bytes.extend_from_slice(&buffer[..count]);
    }
    call.raw(1).unify_string(encoding::decode(&bytes)?.as_bytes())
}

fn copy_permissions(call: &mut Call) -> Result<bool> {
    let (from, to) = (regular_file(call, 0)?, regular_file(call, 1)?);
    Ok(from.metadata().and_then(|metadata| to.set_permissions(metadata.permissions())).is_ok())
}

fn regular_file(call: &mut Call, index: usize) -> Result<File> {
    let term = call.input(index);
    let descriptor = i32::try_from(call.store().expect_natural(term, "the file descriptor")?).unwrap_or(-1);
    // SAFETY: `fcntl` accepts any number, and a copy that it makes is open and ours alone.
    let file = unsafe {
        let copy = libc::fcntl(descriptor, libc::F_DUPFD_CLOEXEC, 0);
        (copy >= 0).then(|| File::from_raw_fd(copy))
    };
    file.filter(|file| file.metadata().is_ok_and(|metadata| metadata.is_file()))
        .ok_or_else(|| Error::domain("file_descriptor", term, "it is not that of an open regular file"))
}

/// Leaves the stream's own position alone.
fn fill(file: &File, buffer: &mut [u8], offset: u64) -> Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match file.read_at(&mut buffer[filled..], offset + filled as u64) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(error) if error.kind() == std::io::ErrorKind::Interrupted => poll_now()?,
            Err(error) => return Err(Error::resource("input", format!("the file cannot be read: {error}"))),
        }
    }
    Ok(filled)
}
