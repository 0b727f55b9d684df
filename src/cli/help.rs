//! The examples that end each command's help, and the headings that several commands group their flags under.
//!
//! An example is a `#` line and one command. `tests/cli/docs/help_examples.rs` runs each of them. They are constants,
//! attached to a command's `Args`, so that clap touches only those of the chosen command.

use clap::Command;

pub const COMMITS: &str = "Commit selection";
pub const VERSION: &str = "Version options";
pub const OUTPUT: &str = "Output options";

pub trait GlobalOptionsLast {
    /// clap lists headings in the order of their flags, and a command gets the global flags before its deferred ones.
    fn global_options_last(self) -> Self;
}

impl GlobalOptionsLast for Command {
    fn global_options_last(self) -> Self {
        let global: Vec<_> =
            self.get_arguments().filter(|flag| flag.is_global_set()).map(|flag| flag.get_id().clone()).collect();
        // `mut_arg` moves the flag to the end.
        global.iter().fold(self, |command, id| command.mut_arg(id, |flag| flag))
    }
}

/// Styles the heading like clap's own. clap removes the style where color is off.
macro_rules! section {
    ($heading:literal, $($comment:literal => $command:literal),+ $(,)?) => {
        concat!("\x1b[1m\x1b[4m", $heading, ":\x1b[0m", $("\n  # ", $comment, "\n  ", $command, "\n"),+)
    };
}

macro_rules! examples {
    ($($example:tt)+) => {
        section!("Examples", $($example)+)
    };
}

pub const GET_STARTED: &str = section! {
    "Get started",
    "Create a config that fits this repository" => "relx init",
    "Check every commit message from now on" => "relx hooks install",
    "See what the next release would do" => "relx release --dry-run",
    "See the options and examples of a command" => "relx help release",
};

pub const HOOKS: &str = examples! {
    "Check every commit message in this clone from now on" => "relx hooks install",
    "Check that git will run the hooks" => "relx hooks status",
};

pub const HOOKS_INSTALL: &str = examples! {
    "Install the hooks in this clone" => "relx hooks install",
    "Also allow the commands in `[hooks.run]`" => "relx hooks install --allow-commands",
    "On a git server, in a bare repository: check every push" => "relx hooks install --server",
};

pub const HOOKS_UNINSTALL: &str = examples! {
    "Remove the hooks from this clone" => "relx hooks uninstall",
    "Remove them from another repository" => "relx -C ../other hooks uninstall",
};

pub const HOOKS_STATUS: &str = examples! {
    "Check that git will run the hooks" => "relx hooks status",
    "Install them if it will not" => "relx hooks status || relx hooks install",
};

pub const HOOKS_RUN: &str = examples! {
    "Check a message file, as the commit-msg hook does" => "relx hooks run commit-msg .git/COMMIT_EDITMSG",
    "Run the pre-commit commands in `[hooks.run]`" => "relx hooks run pre-commit",
};

pub const LINT: &str = examples! {
    "Check the last commit" => "relx lint",
    "Check a message" => "relx lint -m 'feat(api): add paging'",
    "Check the commits that are not on origin/main yet" => "relx lint --range origin/main..HEAD",
    "Fix a message file in place" => "relx lint --fix message.txt",
    "In CI: check the title and the commits of the pull request" => "relx lint --ci",
};

pub const RULES: &str = examples! {
    "List the rules that are on" => "relx rules",
    "List every rule" => "relx rules --all",
    "Explain one rule" => "relx rules header-max-length",
};

pub const COMMIT: &str = examples! {
    "In a terminal: answer questions, then commit the staged changes" => "relx commit",
    "Commit without questions" => "relx commit --type feat --scope api --subject 'add paging'",
    "Commit a breaking change" => "relx commit -t feat --subject 'remove v1' --breaking 'Use /v2 instead of /v1.'",
    "Pass arguments to `git commit`" => "relx commit -t fix --subject 'handle empty pages' -- --all --signoff",
};

pub const CHANGE: &str = examples! {
    "In a terminal: answer questions" => "relx change",
    "Describe a new feature" => "relx change --bump minor -m 'Lists now have pages.'",
    "In a monorepo: set each bump" => "relx change --package core:minor --package cli:patch -m 'Add pages.'",
    "Record that a change needs no release" => "relx change --empty",
};

pub const CURRENT: &str = examples! {
    "Print the last released version" => "relx current",
    "Print its tag" => "relx current --tag",
    "Print a version for a build between two releases" => "relx current --describe",
};

pub const NEXT: &str = examples! {
    "Print the next version" => "relx next",
    "Show which commits lead to that version" => "relx next --explain",
    "Print the next release candidate" => "relx next --pre rc",
    "In a monorepo: print the next version of one package" => "relx next --package core",
    "In GitHub Actions: set step outputs for the later steps" => "relx next --output github",
};

pub const CHANGELOG: &str = examples! {
    "Print the notes of the next release" => "relx changelog",
    "Print the notes of a past release" => "relx changelog 1.2.0",
    "Write the notes of all releases to the changelog file" => "relx changelog --all --write",
};

pub const RELEASE: &str = examples! {
    "See what a release would do" => "relx release --dry-run",
    "Update the files, commit and tag, in this clone only" => "relx release",
    "Also push, create the release on the forge, and publish the packages" => "relx release --publish",
    "Release a release candidate, and push it" => "relx release --pre rc --push",
    "Choose the version yourself" => "relx release --as 2.0.0",
};

pub const RELEASE_PR: &str = examples! {
    "See what the pull request would contain" => "relx release-pr --dry-run",
    "Open or update the pull request" => "relx release-pr",
    "After it is merged, publish the release" => "relx release --if-merged",
};

pub const BACKMERGE: &str = examples! {
    "See which of the branches in `[backmerge]` need a merge" => "relx backmerge --dry-run",
    "Merge the current branch into them, and push them" => "relx backmerge",
};

pub const DEPRECATE: &str = examples! {
    "See which versions would be deprecated" => "relx deprecate",
    "Deprecate them on npm" => "relx deprecate --apply",
};

pub const UPSTREAM: &str = examples! {
    "Print the commit message for the `[[upstream]]` inputs that changed" => "relx upstream",
    "Regenerate the code, and commit it" => "relx upstream --commit",
    "Regenerate the code, and open a pull request" => "relx upstream --pr",
};

pub const INIT: &str = examples! {
    "See the config without writing it" => "relx init --dry-run",
    "Create .relx.toml" => "relx init",
    "Also create workflows for GitHub Actions" => "relx init --ci github",
    "Create a GitLab pipeline that uses release pull requests" => "relx init --ci gitlab --release-pr",
};

pub const DOCTOR: &str = examples! {
    "Run all checks" => "relx doctor",
    "Skip the comparison with past releases" => "relx doctor --releases 0",
};

pub const CONFIG: &str = examples! {
    "Print every setting, including the defaults" => "relx config",
    "Find out where a value is set" => "relx config --show-origin",
};

pub const SCHEMA: &str = examples! {
    "Save the schema of .relx.toml for your editor" => "relx schema > relx.schema.json",
    "Print the schema of `relx lint --format json`" => "relx schema lint",
};

pub const COMPLETIONS: &str = examples! {
    "Save the script for bash, to load it in ~/.bashrc" => "relx completions bash > ~/.relx-completion.bash",
    "Install completion for fish" => "relx completions fish > ~/.config/fish/completions/relx.fish",
};

pub const MAN: &str = examples! {
    "Save the page, to read it with `man ./relx.1`" => "relx man > relx.1",
    "Install the page for your user" => "mkdir -p ~/.local/share/man/man1 && relx man > ~/.local/share/man/man1/relx.1",
};
