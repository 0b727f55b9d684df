//! Finds the line in which a failed program says why it failed.
//!
//! This goes by the output and not by the program's name, because a command of the config can run any program.

/// The first error line, or else the last line.
pub fn find<'a>(output: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lines: Vec<&str> = output.into_iter().map(str::trim).filter(|line| !line.is_empty()).collect();
    lines.iter().find(|line| line.starts_with("error") || is_npm_reason(line)).or(lines.last()).copied()
}

/// npm prints the error's code and other fields first, and the reason below them. Older versions write `ERR!`.
fn is_npm_reason(line: &str) -> bool {
    const FIELDS: [&str; 4] = ["code ", "syscall ", "errno ", "path "];
    let text = line.strip_prefix("npm error ").or_else(|| line.strip_prefix("npm ERR! "));
    text.is_some_and(|text| !FIELDS.iter().any(|field| text.starts_with(field)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_reason_is_the_first_error_or_else_the_last_line() {
        for (output, reason) in [
            ("Compiling a\n  error: no such file\nerror: could not compile", Some("error: no such file")),
            ("npm error code E403\nnpm error 403 Forbidden\nnpm error See the log", Some("npm error 403 Forbidden")),
            ("npm ERR! code E403\nnpm ERR! 403 Forbidden\nnpm ERR! See the log", Some("npm ERR! 403 Forbidden")),
            ("building\nout of memory\n\n", Some("out of memory")),
            (" \n", None),
        ] {
            assert_eq!(find(output.lines()), reason, "{output}");
        }
    }
}
