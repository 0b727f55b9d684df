//! Paths as messages show them.

use std::path::Path;

/// `path` as git would print it. On Windows, that is with `/`, which every shell there accepts, and without the
/// `\\?\` that a canonical path starts with.
pub fn display(path: &Path) -> String {
    let text = path.to_string_lossy();
    if cfg!(windows) { from_windows(&text) } else { text.into_owned() }
}

fn from_windows(path: &str) -> String {
    let path = path.replace('\\', "/");
    match path.strip_prefix("//?/UNC/") {
        Some(share) => format!("//{share}"),
        None => path.trim_start_matches("//?/").to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_windows_path_is_shown_as_git_shows_it() {
        assert_eq!(from_windows(r".git\hooks\commit-msg"), ".git/hooks/commit-msg");
        assert_eq!(from_windows(r"\\?\C:\my app\.githooks"), "C:/my app/.githooks");
        assert_eq!(from_windows(r"\\?\UNC\server\share\app"), "//server/share/app");
    }
}
