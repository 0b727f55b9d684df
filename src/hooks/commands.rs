//! The `[hooks.run]` table, and the running of its commands.

use std::borrow::Cow;
use std::ffi::OsString;
use std::io::Write;
use std::process::{Command, Stdio};
use std::{env, fmt};

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Hook;
use super::state::Consent;
use crate::git::Repo;
use crate::report::{Error, Result};

/// Holds no empty list.
#[derive(Clone, Debug, Default)]
pub struct HookCommands(Vec<(Hook, Vec<String>)>);

impl HookCommands {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn of(&self, hook: Hook) -> &[String] {
        self.0.iter().find(|(own, _)| *own == hook).map_or(&[], |(_, commands)| commands)
    }

    /// The hooks that have commands.
    pub fn hooks(&self) -> impl Iterator<Item = Hook> {
        Hook::client().filter(|&hook| !self.of(hook).is_empty())
    }

    /// Runs a hook's commands in order, until one fails. Each gets git's arguments, and all of its `input`.
    ///
    /// They write to the terminal themselves, since many of them draw progress there or ask a question.
    pub fn run(&self, hook: Hook, _: Consent, repo: &Repo, args: &[OsString], input: Option<&[u8]>) -> Result<()> {
        let root = repo.root()?;
        let path = env::var_os("PATH").unwrap_or_default();
        let folders = std::iter::once(root.join("node_modules").join(".bin")).chain(env::split_paths(&path));
        let path = env::join_paths(folders).unwrap_or_else(|_| path.clone());
        for text in self.of(hook) {
            log::debug!("sh -e -c '{text}'");
            let mut shell = Command::new("sh");
            shell.args(["-e", "-c", "--", text, hook.name()]).args(args);
            shell.current_dir(root).env("PATH", &path);
            let status = finish(shell, input).map_err(|error| Error::from(error).context("cannot run `sh`"))?;
            if !status.success() {
                let error = Error::rejected(format!("the {hook} command `{}` failed ({status})", first_line(text)));
                return Err(match status.code() {
                    Some(127) => error.hint("install the program, for example with `npm install`"),
                    _ => error,
                });
            }
        }
        Ok(())
    }
}

/// A command in short.
pub fn first_line(text: &str) -> Cow<'_, str> {
    match text.trim().split_once('\n') {
        Some((first, _)) => format!("{} …", first.trim_end()).into(),
        None => text.trim().into(),
    }
}

fn finish(mut command: Command, input: Option<&[u8]>) -> std::io::Result<std::process::ExitStatus> {
    let Some(input) = input else { return command.status() };
    let mut child = command.stdin(Stdio::piped()).spawn()?;
    if let Some(mut stdin) = child.stdin.take() {
        // A command need not read its input.
        let _ = stdin.write_all(input);
    }
    child.wait()
}

impl<'de> Deserialize<'de> for HookCommands {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for HookCommands {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(r#"a table of hooks, such as `pre-commit = ["npm test"]`"#)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(HookName(hook)) = map.next_key()? {
            let commands: Vec<String> = map.next_value()?;
            if commands.iter().any(|command| hook.is_run_by(command)) {
                return Err(de::Error::custom(format!("a command of {hook} runs that hook again, in an endless loop")));
            }
            if !commands.is_empty() {
                self.0.push((hook, commands));
            }
        }
        Ok(self)
    }
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
struct HookName(Hook);

impl TryFrom<String> for HookName {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        Hook::client().find(|hook| hook.name() == name).map(Self).ok_or_else(|| {
            // In serde's wording, from which `config/` suggests the nearest name.
            let known: Vec<String> = Hook::client().map(|hook| format!("`{hook}`")).collect();
            format!("unknown field `{name}`, expected one of {}", known.join(", "))
        })
    }
}

impl Serialize for HookCommands {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.hooks().map(|hook| (hook.name(), self.of(hook))))
    }
}

impl JsonSchema for HookCommands {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        "HookCommands".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({
            "type": "object",
            "propertyNames": { "enum": Hook::client().map(Hook::name).collect::<Vec<_>>() },
            "additionalProperties": { "type": "array", "items": { "type": "string" } },
        })
    }
}
