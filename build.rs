//! Links the unwinder into a Linux release, as loading `libgcc_s` is a noticeable part of a hook's start.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let target = env::var("TARGET").unwrap_or_default();
    // A cross compiler need not be gcc, and then has no such library.
    let is_native = env::var("HOST").is_ok_and(|host| host == target);
    if is_native && target.ends_with("-linux-gnu") && env::var("PROFILE").is_ok_and(|profile| profile == "release") {
        println!("cargo::rustc-link-lib=static:-bundle=gcc_eh");
    }
}
