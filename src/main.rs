//! relx guards commit messages and turns them into releases.
//!
//! Each module imports only from those listed before it; `docs/architecture.md` has the map.

mod text;

mod report;

mod message;

mod lint;

mod version;

mod changelog;

mod manifest;

mod git;

mod disk;

mod ci;

mod forge;

mod project;

mod hooks;

mod release;

mod config;

mod adopt;

mod cli;

#[cfg(test)]
mod seeded;

fn main() -> std::process::ExitCode {
    cli::main()
}
