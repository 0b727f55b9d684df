//! Whether the system can start someone else's hook script.

use std::path::Path;

use crate::hooks::file;
use crate::report::Error;

/// Why the executable file at `path` cannot start, with the remedy. `shown` is its name for the user.
pub fn fault(path: &Path, shown: &str) -> Option<Error> {
    // On Windows, git reads the first line itself, and is lenient.
    if !cfg!(unix) || !file::is_executable(path) {
        return None;
    }
    let script = file::peek(path);
    let first = script.split('\n').next()?;
    let cannot_start = |cause: &str| Error::new(format!("{shown} cannot start: {cause}"));
    if first.ends_with('\r') && !first.contains('\0') {
        return Some(cannot_start("it has CRLF line endings").hint(format!("save {shown} with LF line endings")));
    }
    let mut words = first.strip_prefix("#!")?.split_whitespace();
    let interpreter = words.next()?;
    let missing = match words.next() {
        _ if !file::is_executable(Path::new(interpreter)) => interpreter,
        Some(name) if interpreter.ends_with("/env") && is_program_name(name) && !file::is_on_path(name) => name,
        _ => return None,
    };
    let error = cannot_start(&format!("its first line names `{missing}`, which is not installed"));
    Some(error.hint(format!("install `{missing}`, correct the first line of {shown}, or delete that file")))
}

/// As opposed to an option, a variable or a path after `env`.
fn is_program_name(word: &str) -> bool {
    !word.starts_with('-') && !word.contains(['=', '/'])
}
