//! The kinds of shell: how each takes a command, and what each would get wrong without an error.

use std::path::Path;
use std::process::Command;

use super::child::ChildOutput;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Cmd,
    PowerShell,
    Posix,
}

impl Dialect {
    pub fn of(shell: &Path) -> Self {
        match shell.file_stem().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "cmd" => Self::Cmd,
            "pwsh" | "powershell" => Self::PowerShell,
            _ => Self::Posix,
        }
    }

    /// Adds the arguments that make the shell run `text`.
    pub fn add_arguments(self, shell: &mut Command, text: &str) {
        match self {
            Self::Cmd => {
                shell.args(["/d", "/s", "/c"]);
                // cmd does not undo the quoting that other programs expect.
                #[cfg(windows)]
                std::os::windows::process::CommandExt::raw_arg(shell, format!("\"{text}\""));
                #[cfg(not(windows))]
                shell.arg(text);
            }
            Self::PowerShell => {
                // By default, PowerShell goes on after an error, and turns each failing exit code into 1.
                let script = format!("$ErrorActionPreference = 'Stop'\n{text}\nexit $LASTEXITCODE");
                shell.args(["-NoProfile", "-NonInteractive", "-Command", &script]);
            }
            Self::Posix => {
                shell.args(["-c", text]);
            }
        }
    }

    /// Whether the shell could not start a program, or was killed. That is no answer to a test.
    pub fn could_not_run(self, ended: &ChildOutput) -> bool {
        match (self, ended.status.code()) {
            (_, None | Some(126 | 127)) | (Self::Cmd, Some(9009)) => true,
            // These two also exit with 1 for a missing program, so only their message tells it from a "no".
            (Self::Cmd, Some(1)) => ended.said("as an internal or external command"),
            (Self::PowerShell, Some(1)) => ended.said("name of a cmdlet"),
            _ => false,
        }
    }

    /// A warning if `text` is written for another kind of shell, and could succeed here with a wrong result.
    pub fn warning(self, text: &str) -> Option<String> {
        const USE_SH: &str = "set `shell = \"sh\"` under `[release]`";
        let text = text.trim();
        let is_ours = |name: &&str| name.starts_with("RELX_");
        match self {
            Self::Cmd if text.contains('\n') => {
                let first = text.lines().next().unwrap_or_default();
                Some(format!("cmd runs only the first line of `{first} …`; {USE_SH}, or join the lines with `&&`"))
            }
            Self::Cmd => dollar_variables(text)
                .next()
                .map(|name| format!("cmd does not expand `${name}` in `{text}`; {USE_SH}, or write `%{name}%`")),
            // Any other name may be one of PowerShell's own variables.
            Self::PowerShell => dollar_variables(text)
                .find(is_ours)
                .map(|name| format!("`${name}` is empty in PowerShell; {USE_SH}, or write `$env:{name}` in `{text}`")),
            // Any other name may be part of a format, as in `date +%Y%m`.
            Self::Posix => percent_variables(text)
                .find(is_ours)
                .map(|name| format!("only cmd expands `%{name}%`; write `${name}` in `{text}`")),
        }
    }
}

/// The names in `$NAME` and `${NAME}`.
fn dollar_variables(text: &str) -> impl Iterator<Item = &str> {
    text.split('$').skip(1).filter_map(|rest| leading_name(rest.strip_prefix('{').unwrap_or(rest)))
}

/// The names in `%NAME%`.
fn percent_variables(text: &str) -> impl Iterator<Item = &str> {
    let up_to_last_sign = text.rsplit_once('%').map_or("", |(before, _)| before);
    up_to_last_sign.split('%').skip(1).filter(|&between| leading_name(between) == Some(between))
}

/// The word that `text` starts with, if it is in capitals as the names of environment variables are.
fn leading_name(text: &str) -> Option<&str> {
    let word = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').next()?;
    let is_name = word.starts_with(|c: char| c.is_ascii_uppercase()) && !word.contains(char::is_lowercase);
    is_name.then_some(word)
}

#[cfg(test)]
mod tests {
    use super::Dialect::{Cmd, Posix, PowerShell};

    #[test]
    fn syntax_of_another_shell_gets_a_warning_with_the_right_form() {
        for (dialect, text, remedy) in [
            (Cmd, "echo $RELX_VERSION > v", "`%RELX_VERSION%`"),
            (Cmd, "upload --token=${NPM_TOKEN}", "`%NPM_TOKEN%`"),
            (Cmd, "build\r\ntest\n", "`&&`"),
            (PowerShell, "cd $HOME; echo v$RELX_VERSION", "`$env:RELX_VERSION`"),
            (Posix, "echo 100% %RELX_TAG%", "`$RELX_TAG`"),
        ] {
            let warning = dialect.warning(text).unwrap_or_default();
            assert!(warning.contains(remedy), "{text}: {warning}");
        }
    }

    #[test]
    fn syntax_of_the_same_shell_gets_no_warning() {
        for (dialect, text) in [
            (Cmd, "echo %RELX_VERSION% costs $5 > $Recycle\n"),
            (Cmd, r#"node -e "`${version}`.replace(/a$/, '$1')""#),
            (PowerShell, "echo $env:RELX_VERSION ${env:RELX_TAG}\nexit $LASTEXITCODE"),
            (Posix, "echo $RELX_VERSION\ndate +%Y%M%S; echo ${name%RELX_TAG}"),
            (Posix, "echo ${RELX_VERSION%.*} %RELX_TAG"),
        ] {
            assert_eq!(dialect.warning(text), None, "{text}");
        }
    }
}
