//! The line ends that git expects in the work tree. Under `core.safecrlf` it refuses a file with others.

use super::Repo;
use crate::report::Result;

/// Gives new text files, each a path and content with `\n`, the line ends that a checkout would give them.
pub fn apply_line_ends<'f>(repo: &Repo, files: impl IntoIterator<Item = (&'f str, &'f mut Vec<u8>)>) -> Result<()> {
    let files: Vec<_> = files.into_iter().collect();
    if files.is_empty() {
        return Ok(());
    }
    let config = repo.config()?;
    let [autocrlf, default_eol] =
        ["core.autocrlf", "core.eol"].map(|key| config.get(key).unwrap_or_default().to_lowercase());
    let paths: String = files.iter().flat_map(|(path, _)| [*path, "\0"]).collect();
    let answer = repo.git(["check-attr", "-z", "--stdin", "text", "eol"]).stdin(paths).run()?;
    // Each attribute of each file is three fields: the path, the name and the value.
    let values: Vec<&str> = answer.split('\0').skip(2).step_by(3).collect();

    for ((_, content), attributes) in files.into_iter().zip(values.chunks_exact(2)) {
        let is_crlf = match (attributes[0], attributes[1], autocrlf.as_str()) {
            ("unset", ..) | (_, "lf", _) => false,
            (_, "crlf", _) | (.., "true" | "yes" | "on" | "1") => true,
            (.., "input") | ("unspecified", ..) => false,
            _ => default_eol == "crlf" || cfg!(windows) && default_eol != "lf",
        };
        if is_crlf && let Ok(text) = str::from_utf8(content) {
            *content = text.replace("\r\n", "\n").replace('\n', "\r\n").into_bytes();
        }
    }
    Ok(())
}
