//! relx guards commit messages and turns them into releases.
//!
//! Each module imports only from those listed before it; `docs/architecture.md` has the map.

mod text;

mod report;

mod scheme;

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

mod process;

mod worktree;

mod remote;

mod registry;

mod deprecate;

mod backmerge;

mod release;

mod upstream;

mod config;

mod pipeline;

mod replay;

mod adopt;

mod doctor;

mod cli;

#[cfg(test)]
mod seeded;

/// With musl's own allocator, a long job takes three times as long. This one serves libgit2 and zlib too.
#[cfg(target_env = "musl")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::main()
}
