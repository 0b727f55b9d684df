//! lefthook. It moves aside any other hook of a name that its config has, so for those names relx
//! becomes a script in lefthook's personal config, which git is told to ignore.
//!
//! A script, unlike a command, gets git's arguments as they are and is not skipped when a push
//! changes no file.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::direct::Direct;
use super::folder::HooksFolder;
use super::shim::Shim;
use super::{HookStatus, Installer, repairable};
use crate::disk;
use crate::hooks::script::needs_commitlint;
use crate::hooks::{Hook, file};
use crate::manifest::to_json;
use crate::report::{Error, Reporter, Result};

const LOCAL_CONFIG: &str = "lefthook-local.yml";
const LOCAL_SCRIPTS: &str = ".lefthook-local";
const SCRIPT: &str = "relx.sh";
const HEADING: &str = "# Written by `relx hooks install`; `relx hooks uninstall` removes it.\n";
const EXCLUDED: &str = "# relx, beside lefthook\n/lefthook-local.yml\n/.lefthook-local/*/relx.sh\n";

pub struct Lefthook<'a> {
    folder: &'a HooksFolder,
    exclude_file: PathBuf,
}

impl<'a> Lefthook<'a> {
    pub fn of(folder: &'a HooksFolder, common_dir: &Path) -> Self {
        Self { folder, exclude_file: common_dir.join("info").join("exclude") }
    }

    /// Whether lefthook has this hook, or will take it when it next installs.
    pub fn claims(&self, hook: Hook) -> bool {
        self.is_installed(hook) || self.sections(hook).next().is_some() && self.folder.refusal.is_none()
    }

    /// Whether lefthook runs relx for this hook through files that only this work tree has.
    pub fn is_personal(&self, hook: Hook) -> bool {
        self.script(hook).1.exists()
    }

    /// The configs whose commands for this hook call commitlint.
    pub fn commitlint_callers(&self, hook: Hook) -> impl Iterator<Item = PathBuf> {
        self.sections(hook).filter(|(_, section)| runs_commitlint(section)).map(|(path, _)| path)
    }

    fn is_installed(&self, hook: Hook) -> bool {
        file::peek(&self.folder.file(hook)).contains("call_lefthook run")
    }

    fn configs(&self, stem: &str) -> impl Iterator<Item = PathBuf> {
        let names = ["", ".", ".config/"].map(|prefix| format!("{prefix}{stem}"));
        let with_endings =
            |name: String| ["yml", "yaml", "toml", "json", "jsonc"].map(|ending| format!("{name}.{ending}"));
        names.into_iter().flat_map(with_endings).map(|name| self.folder.root.join(name)).filter(|path| path.exists())
    }

    /// What each config has under the hook's name.
    fn sections(&self, hook: Hook) -> impl Iterator<Item = (PathBuf, Value)> {
        let configs = self.configs("lefthook").chain(self.configs("lefthook-local"));
        configs.filter_map(move |path| Some((path.clone(), parse(&path)?.get(hook.name())?.clone())))
    }

    /// The config that runs relx by a command of the user's, or by a script that the team shares.
    fn set_up_by_hand(&self, hook: Hook) -> Option<PathBuf> {
        let shared = file::peek(&self.folder.root.join(".lefthook").join(hook.name()).join(SCRIPT));
        let runs_relx = |section: &str| {
            section.split('"').any(|value| hook.is_run_by(value)) || section.contains(SCRIPT) && hook.is_run_by(&shared)
        };
        self.sections(hook).find(|(_, section)| runs_relx(&section.to_string())).map(|(path, _)| path)
    }

    fn script(&self, hook: Hook) -> (Shim, PathBuf) {
        let path = self.folder.root.join(LOCAL_SCRIPTS).join(hook.name()).join(SCRIPT);
        (Shim::for_manager("lefthook", Some(hook)), path)
    }

    /// The hooks in the personal config, if there is none or it is all relx's own.
    fn own_config(&self) -> Option<Vec<Hook>> {
        let path = self.folder.root.join(LOCAL_CONFIG);
        let text = file::peek(&path);
        let hooks: Vec<Hook> = Hook::client().filter(|&hook| text.contains(&format!("\n{}", entry(hook)))).collect();
        self.configs("lefthook-local").all(|found| found == path && text == config(&hooks)).then_some(hooks)
    }

    fn exclude(&self, is_wanted: bool) -> Result<()> {
        let old = disk::read_if_there(&self.exclude_file)?.unwrap_or_default();
        let new = match memchr::memmem::find(&old, EXCLUDED.as_bytes()) {
            None if is_wanted => [EXCLUDED.as_bytes(), &old].concat(),
            Some(start) if !is_wanted => [&old[..start], &old[start + EXCLUDED.len()..]].concat(),
            _ => return Ok(()),
        };
        disk::replace(&self.exclude_file, &new[..])
    }
}

/// Commands and jobs have their text under `run`, at any depth.
fn runs_commitlint(value: &Value) -> bool {
    match value {
        Value::Object(table) => {
            table.get("run").and_then(Value::as_str).is_some_and(needs_commitlint)
                || table.values().any(runs_commitlint)
        }
        Value::Array(items) => items.iter().any(runs_commitlint),
        _ => false,
    }
}

impl Installer for Lefthook<'_> {
    fn install(&self, hook: Hook, reporter: &dyn Reporter) -> Result<()> {
        if self.set_up_by_hand(hook).is_some() {
            self.uninstall(hook, reporter)?;
        } else {
            self.exclude(true)?;
            let (shim, path) = self.script(hook);
            shim.write(&path, reporter)?;
            if let Some(listed) = self.own_config() {
                let hooks: Vec<Hook> =
                    Hook::client().filter(|other| *other == hook || listed.contains(other)).collect();
                disk::replace(&self.folder.root.join(LOCAL_CONFIG), config(&hooks).as_bytes())?;
            }
        }
        // Until lefthook is installed the shim serves; lefthook then takes its place.
        if self.is_installed(hook) { Ok(()) } else { Direct(self.folder).install(hook, reporter) }
    }

    fn uninstall(&self, hook: Hook, reporter: &dyn Reporter) -> Result<bool> {
        let (shim, path) = self.script(hook);
        let listed = self.own_config();
        if listed.is_none() && self.sections(hook).any(|(_, section)| section.to_string().contains(SCRIPT)) {
            // lefthook fails on a script that its config names and that is gone.
            return Ok(false);
        }
        let was_there = shim.remove(&path, reporter)?;
        path.ancestors().skip(1).take(2).for_each(file::remove_if_empty);
        let others: Vec<Hook> = listed.iter().flatten().copied().filter(|other| *other != hook).collect();
        match (self.folder.root.join(LOCAL_CONFIG), listed) {
            (path, Some(_)) if others.is_empty() => disk::remove_if_there(&path)?,
            (path, Some(_)) => disk::replace(&path, config(&others).as_bytes())?,
            (_, None) => {}
        }
        if !Hook::client().any(|other| self.script(other).1.exists()) {
            self.exclude(false)?;
        }
        Ok(was_there)
    }

    fn health(&self, hook: Hook) -> HookStatus {
        if !self.is_installed(hook) {
            return Direct(self.folder).health(hook);
        }
        let (own, (shim, script)) = (self.folder.file(hook), self.script(hook));
        if !file::is_executable(&own) {
            let cause = format!("{} is not executable", self.folder.shown(&own));
            return HookStatus::WillNotRun(Error::new(cause).hint("run `lefthook install --force`"));
        }
        let by_script = self.sections(hook).find(|(_, section)| section.to_string().contains(SCRIPT));
        match (self.set_up_by_hand(hook), by_script, shim.condition(&script).fault()) {
            (Some(config), ..) | (_, Some((config, _)), None) => {
                HookStatus::Runs(format!("{}, through lefthook", self.folder.shown(&config)))
            }
            (_, Some(_), Some(fault)) => repairable(hook, format!("{} {fault}", self.folder.shown(&script))),
            (_, None, None) if self.own_config().is_none() => {
                let local =
                    self.configs("lefthook-local").map(|path| self.folder.shown(&path)).next().unwrap_or_default();
                let remedy =
                    format!("add these lines to {local}, which relx does not edit:\n{}", entry(hook).trim_end());
                HookStatus::WillNotRun(Error::new("lefthook's config does not run relx").hint(remedy))
            }
            _ => repairable(hook, "lefthook has taken over the hook, and its config does not run relx".to_owned()),
        }
    }
}

fn entry(hook: Hook) -> String {
    let stdin = if hook.has_input() { "      use_stdin: true\n" } else { "" };
    format!("{hook}:\n  scripts:\n    {SCRIPT}:\n      runner: sh\n{stdin}")
}

fn config(hooks: &[Hook]) -> String {
    hooks.iter().fold(HEADING.to_owned(), |text, &hook| text + &entry(hook))
}

/// `None` for a config that lefthook could not read either.
fn parse(path: &Path) -> Option<Value> {
    to_json(&path.to_string_lossy(), &file::peek(path)).ok()
}
