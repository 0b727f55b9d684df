//! What follows a release or leads to one: back-merges and upstream changes.

mod backmerge;
mod upstream;
