//! Decisions and past releases to release notes.
