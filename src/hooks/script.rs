//! Reads a hook script of husky or simple-git-hooks as commands for `[hooks.run]`.

use super::Hook;

pub const BLOCK_BEGIN: &str = "# relx: begin";
pub const BLOCK_END: &str = "# relx: end";

/// The first and last line of each part that a tool wrote for itself.
const BOILERPLATE: [(&str, &str); 3] =
    [(BLOCK_BEGIN, BLOCK_END), (r#"if [ "$SKIP_SIMPLE_GIT_HOOKS""#, "fi"), (r#"if [ -f "$SIMPLE_GIT_HOOKS_RC""#, "fi")];

/// A line that starts with one of these affects the lines after it.
const STATEFUL: [&str; 27] = [
    ".", "alias", "case", "cd", "eval", "exec", "exit", "export", "for", "function", "if", "nvm", "pushd", "read",
    "readonly", "return", "set", "shift", "source", "trap", "ulimit", "umask", "unset", "until", "wait", "while", "{",
];

const LAUNCHERS: [&str; 10] = ["bun", "bunx", "dlx", "exec", "npm", "npx", "pnpm", "run", "x", "yarn"];

/// With one of these words, a launcher downloads a missing program and does not ask.
const DOWNLOADING: [&str; 4] = ["--yes", "-y", "bunx", "dlx"];

/// A command for each line, less the calls of relx and of commitlint, whose work relx does. If the lines depend on one
/// another, the whole script is one command.
pub fn commands_in(script: &str) -> Vec<String> {
    let lines = own_lines(script);
    let code: Vec<&str> = lines.iter().map(|line| line.trim()).filter(|line| !is_comment(line)).collect();
    if code.len() > 1 && !code.iter().all(|line| stands_alone(line)) {
        return vec![lines.join("\n").trim().to_owned()];
    }
    let without_replaced = |line: &str| {
        if line.contains(['|', ';', '`', '(', '#']) {
            line.to_owned()
        } else {
            line.split("&&").filter(|part| !is_replaced(part)).collect::<Vec<_>>().join("&&").trim().to_owned()
        }
    };
    code.into_iter().map(without_replaced).filter(|command| !command.is_empty()).collect()
}

fn own_lines(script: &str) -> Vec<&str> {
    let mut kept = Vec::new();
    let mut lines = script.trim_start_matches('\u{FEFF}').lines();
    while let Some(line) = lines.next() {
        if let Some((_, last)) = BOILERPLATE.iter().find(|(first, _)| line.starts_with(first)) {
            lines.find(|line| line.trim() == *last);
        } else if !(line.starts_with("#!") && kept.is_empty() || line.starts_with(". ") && line.contains("_/husky.sh"))
        {
            kept.push(line);
        }
    }
    kept
}

fn is_comment(line: &str) -> bool {
    line.is_empty() || line.starts_with('#')
}

/// When in doubt it says no, since the script as a whole always means what it did.
fn stands_alone(line: &str) -> bool {
    let is_open = line.ends_with(['\\', '&', '|', '{'])
        || ["<<", "(", "$?"].iter().any(|text| line.contains(text))
        || ['"', '\'', '`'].iter().any(|&quote| line.matches(quote).count() % 2 == 1);
    let mut programs = line.split(['&', '|', ';']).filter_map(|part| part.split_whitespace().next());
    !is_open && programs.all(|program| !STATEFUL.contains(&program) && !program.contains('='))
}

/// Whether the script calls a commitlint that must be installed. `npx --yes` and the like download their own.
pub fn needs_commitlint(script: &str) -> bool {
    let downloads = |command: &str| command.split_whitespace().any(|word| DOWNLOADING.contains(&word));
    let is_commitlint = |program: &str| {
        ["commitlint", "@commitlint/cli"].contains(&program) || program.ends_with("node_modules/.bin/commitlint")
    };
    let code = script.lines().map(str::trim).filter(|line| !is_comment(line));
    let commands = code.flat_map(|line| line.split(['&', '|', ';'])).map(str::trim);
    commands
        .map(|command| ["then ", "else ", "do "].iter().find_map(|word| command.strip_prefix(word)).unwrap_or(command))
        .any(|command| program(command).is_some_and(is_commitlint) && !downloads(command))
}

fn program(command: &str) -> Option<&str> {
    command.split_whitespace().find(|word| !word.starts_with('-') && !LAUNCHERS.contains(word))
}

fn is_replaced(command: &str) -> bool {
    program(command)
        .is_some_and(|program| program == "@commitlint/cli" || program.rsplit('/').next() == Some("commitlint"))
        || Hook::client().any(|hook| hook.is_run_by(command))
}
