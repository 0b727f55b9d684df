//! The arguments of a `git commit`: those that `relx commit` passes on, or those of the git that runs a hook.

use std::ffi::OsStr;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Arity {
    Nothing,
    Value,
}

/// The options that relx asks about, and those whose value could be mistaken for a path.
const OPTIONS: [(&str, Option<char>, Arity); 22] = [
    ("all", Some('a'), Arity::Nothing),
    ("allow-empty", None, Arity::Nothing),
    ("amend", None, Arity::Nothing),
    ("author", None, Arity::Value),
    ("cleanup", None, Arity::Value),
    ("date", None, Arity::Value),
    ("edit", Some('e'), Arity::Nothing),
    ("file", Some('F'), Arity::Value),
    ("fixup", None, Arity::Value),
    ("include", Some('i'), Arity::Nothing),
    ("interactive", None, Arity::Nothing),
    ("message", Some('m'), Arity::Value),
    ("only", Some('o'), Arity::Nothing),
    ("patch", Some('p'), Arity::Nothing),
    ("pathspec-from-file", None, Arity::Value),
    ("reedit-message", Some('c'), Arity::Value),
    ("reset-author", None, Arity::Nothing),
    ("reuse-message", Some('C'), Arity::Value),
    ("signoff", Some('s'), Arity::Nothing),
    ("squash", None, Arity::Value),
    ("template", Some('t'), Arity::Value),
    ("trailer", None, Arity::Value),
];

/// The options with which git may commit something other than what is staged now.
const CONTENT: [&str; 8] =
    ["all", "allow-empty", "amend", "include", "interactive", "only", "patch", "pathspec-from-file"];

const AUTHORSHIP: [&str; 3] = ["author", "date", "reset-author"];

#[derive(Default)]
pub struct CommitArguments {
    /// Under their long names, without those that a later `--no-…` takes back.
    options: Vec<(&'static str, Option<String>)>,
    paths: Vec<String>,
}

impl CommitArguments {
    /// Reads what follows `git commit`.
    pub fn parse(arguments: &[impl AsRef<OsStr>]) -> Self {
        let mut parsed = Self::default();
        let mut rest = arguments.iter().map(|argument| argument.as_ref().to_string_lossy().into_owned());
        while let Some(argument) = rest.next() {
            if argument == "--" {
                parsed.paths.extend(&mut rest);
            } else if let Some(option) = argument.strip_prefix("--") {
                parsed.read_long(option, &mut rest);
            } else if let Some(letters) = argument.strip_prefix('-') {
                parsed.read_short(letters, &mut rest);
            } else {
                parsed.paths.push(argument);
            }
        }
        parsed
    }

    /// Those of the `git commit` that runs this hook. Git does not tell a hook that it amends, but Linux does.
    pub fn of_running_git() -> Option<Self> {
        let command = running_git()?;
        let mut rest = command.get(1..)?;
        loop {
            rest = match rest {
                [option, _, after @ ..] if ["-c", "-C", "--git-dir", "--work-tree"].contains(&option.as_str()) => after,
                [option, after @ ..] if option.starts_with('-') => after,
                [name, arguments @ ..] if name == "commit" => return Some(Self::parse(arguments)),
                _ => return None,
            };
        }
    }

    pub fn has(&self, option: &str) -> bool {
        self.options.iter().any(|&(name, _)| name == option)
    }

    /// Whether git may commit something other than what is staged now.
    pub fn choose_content(&self) -> bool {
        !self.paths.is_empty() || CONTENT.iter().any(|option| self.has(option))
    }

    /// The arguments that make the same commit again with another message, quoted for a shell.
    pub fn for_retry(&self) -> Vec<String> {
        let kept = self.options.iter().filter(|(name, _)| CONTENT.contains(name) || AUTHORSHIP.contains(name));
        let mut arguments: Vec<String> = kept
            .map(|(name, value)| match value {
                Some(value) => format!("--{name}={}", shell_quoted(value)),
                None => format!("--{name}"),
            })
            .collect();
        if !self.paths.is_empty() {
            arguments.push("--".to_owned());
            arguments.extend(self.paths.iter().map(|path| shell_quoted(path)));
        }
        arguments
    }

    fn read_long(&mut self, option: &str, rest: &mut impl Iterator<Item = String>) {
        let (given, value) = option.split_once('=').map_or((option, None), |(name, value)| (name, Some(value)));
        // Git accepts the start of a name. The list is sorted, so a whole name comes before those that it starts.
        let find = |given: &str| OPTIONS.iter().find(|(name, ..)| name.starts_with(given));
        if let Some(&(negated, ..)) = given.strip_prefix("no-").and_then(find) {
            self.options.retain(|&(name, _)| name != negated);
        } else if let Some(&(name, _, takes)) = find(given) {
            let value = match takes {
                Arity::Value => value.map(str::to_owned).or_else(|| rest.next()),
                Arity::Nothing => None,
            };
            self.options.push((name, value));
        }
    }

    fn read_short(&mut self, letters: &str, rest: &mut impl Iterator<Item = String>) {
        // What follows `-S` or `-u` is its value.
        for (at, letter) in letters.char_indices().take_while(|(_, letter)| !['S', 'u'].contains(letter)) {
            match OPTIONS.iter().find(|(_, short, _)| *short == Some(letter)) {
                Some(&(name, _, Arity::Nothing)) => self.options.push((name, None)),
                Some(&(name, _, Arity::Value)) => {
                    let attached = &letters[at + 1..];
                    let value = if attached.is_empty() { rest.next() } else { Some(attached.to_owned()) };
                    self.options.push((name, value));
                    return;
                }
                None => {}
            }
        }
    }
}

pub fn shell_quoted(text: &str) -> String {
    let is_plain = !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "/._-+:@".contains(c));
    if is_plain { text.to_owned() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

/// The command line of the nearest git above this process.
#[cfg(target_os = "linux")]
fn running_git() -> Option<Vec<String>> {
    /// Room for the shim, a hook manager and their shells.
    const FURTHEST: usize = 8;
    let mut process = std::os::unix::process::parent_id().to_string();
    for _ in 0..FURTHEST {
        // `ID (NAME) STATE PARENT …`
        let status = std::fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
        let (name, fields) = status.split_once('(')?.1.rsplit_once(')')?;
        if name == "git" {
            let command = std::fs::read(format!("/proc/{process}/cmdline")).ok()?;
            return Some(String::from_utf8_lossy(&command).split_terminator('\0').map(str::to_owned).collect());
        }
        process = fields.split_whitespace().nth(1)?.to_owned();
    }
    None
}

#[cfg(not(target_os = "linux"))]
fn running_git() -> Option<Vec<String>> {
    None
}
