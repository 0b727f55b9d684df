//! What the sandbox must do differently on Windows, so that the tests themselves need not.

use std::path::PathBuf;
use std::process::Command;

/// Clears the environment, apart from what Windows programs need to start, find `cmd`, and open a socket.
pub fn clear_environment(command: &mut Command) -> &mut Command {
    const WINDOWS_NEEDS: [&str; 6] = ["SystemRoot", "SystemDrive", "ComSpec", "PATHEXT", "TEMP", "TMP"];
    let needed = WINDOWS_NEEDS.into_iter().filter(|_| cfg!(windows));
    command.env_clear().envs(needed.filter_map(|name| Some((name, std::env::var_os(name)?))))
}

/// `path` as git writes it. That form can also stand in a URL, a config file and a shell script.
pub fn portable(path: PathBuf) -> PathBuf {
    if cfg!(unix) {
        return path;
    }
    path.to_str().unwrap().trim_start_matches(r"\\?\").replace('\\', "/").into()
}

/// The tests write their commands for `sh`. On Windows, a config that has commands and names no shell must ask for it.
pub fn with_sh(config: &[u8]) -> Vec<u8> {
    let text = String::from_utf8_lossy(config);
    let has_commands = text.contains("command =") || text.replace("prepare = []", "").contains("prepare =");
    if cfg!(windows)
        && has_commands
        && !text.contains("shell =")
        && let Ok(mut document) = text.parse::<toml_edit::DocumentMut>()
    {
        document.entry("release").or_insert(toml_edit::table())["shell"] = toml_edit::value("sh");
        return document.to_string().into_bytes();
    }
    config.to_vec()
}
