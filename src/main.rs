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

/// This is all that relx's libraries want of the system's `libm`, and loading that is a noticeable part of a hook's start.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[expect(unsafe_code, reason = "it has the name and the meaning of the C function that it stands in for")]
#[unsafe(no_mangle)]
extern "C" fn pow(base: f64, exponent: f64) -> f64 {
    libm::pow(base, exponent)
}

fn main() -> std::process::ExitCode {
    cli::main()
}
