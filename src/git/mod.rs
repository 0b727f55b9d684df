//! Refs, objects and walks; runs `git`.
