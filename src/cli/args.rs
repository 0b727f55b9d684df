//! The commands, and the flags that all of them take.

use std::path::PathBuf;

use clap::{Parser, Subcommand, ValueEnum};

use super::{
    backmerge, change, changelog, commit, completions, config, current, deprecate, doctor, help, hooks, init, lint,
    man, next, release, release_pr, rules, schema, upstream,
};

/// Checks commit messages and turns them into releases
#[derive(Parser)]
#[command(name = "relx", bin_name = "relx", version, after_help = help::GET_STARTED)]
pub struct Cli<C: Subcommand = Command> {
    #[command(subcommand)]
    pub command: C,
    #[command(flatten)]
    pub global: Global,
}

impl Cli {
    /// Reads the process's arguments. clap copies the global flags into every command that it knows, so a call from a
    /// hook is parsed without the other commands.
    pub fn from_env() -> Self {
        let is_hook_command =
            std::env::args_os().nth(1).is_some_and(|name| name.to_str().is_some_and(HookCommand::has_subcommand));
        if !is_hook_command {
            return Self::parse();
        }
        let Cli { command, global } = Cli::<HookCommand>::parse();
        Self { command: Command::Hook(command), global }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Global options")]
pub struct Global {
    /// Run as if relx was started in DIR
    #[arg(short = 'C', value_name = "DIR", global = true)]
    pub directory: Option<PathBuf>,
    /// Read the config from FILE instead of .relx.toml
    #[arg(long, value_name = "FILE", global = true)]
    pub config: Option<PathBuf>,
    /// When to use color; `auto` respects NO_COLOR
    #[arg(long, value_name = "WHEN", global = true, default_value = "auto")]
    pub color: Color,
    /// Print only results, warnings and errors
    #[arg(short, long, global = true)]
    pub quiet: bool,
    /// Also log each command and HTTP request, and the causes of an error
    #[arg(short, long, global = true)]
    pub verbose: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Color {
    Auto,
    Always,
    Never,
}

/// The forms of a result that people and programs both read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
}

// The commands that run at every commit. With `defer`, only the chosen command's flags are built.
#[derive(Subcommand)]
#[command(defer = true)]
pub enum HookCommand {
    /// Install, remove, check or run the git hooks
    Hooks(hooks::Args),
    /// Check commit messages and pull request titles
    Lint(lint::Args),
}

#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    #[command(flatten)]
    Hook(HookCommand),
    /// List the effective lint rules, or explain one
    Rules(rules::Args),
    /// Write a commit message with prompts or flags, and commit
    Commit(commit::Args),
    /// Create a change file with prompts or flags
    Change(change::Args),
    /// Print the last released version
    Current(current::Args),
    /// Print the next version
    Next(next::Args),
    /// Print release notes, or write them to the changelog
    Changelog(changelog::Args),
    /// Bump versions, update the changelog, commit and tag; optionally push and publish
    Release(release::Args),
    /// Open or update the release pull request
    ReleasePr(release_pr::Args),
    /// Merge a released branch back into other branches, such as `develop`
    Backmerge(backmerge::Args),
    /// Deprecate the npm versions that are no longer supported
    Deprecate(deprecate::Args),
    /// Update generated code when its inputs change, such as an API specification
    Upstream(upstream::Args),
    /// Create .relx.toml from the repository's history and the configs of other tools
    Init(init::Args),
    /// Check the hooks, the config and the version files, and compare with past releases
    Doctor(doctor::Args),
    /// Print the effective settings
    Config(config::Args),
    /// Print the JSON Schema of the config, or of a command's JSON output
    Schema(schema::Args),
    /// Print the completion script for a shell
    Completions(completions::Args),
    /// Print the man page
    Man(man::Args),
}
