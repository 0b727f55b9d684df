//! An input's version now, beside the recorded one.

use super::record;
use super::record::Versions;
use super::settings::{Source, UpstreamSettings};
use crate::git::Repo;
use crate::manifest::{Tree, value_at};
use crate::process::shell::{Shell, Variables};
use crate::project::files::{Visibility, WorkTree};
use crate::report::{Error, Result};
use crate::scheme::Version;
use crate::version::Bump;

pub struct Input<'a> {
    pub settings: &'a UpstreamSettings,
    /// `None` on the first run for this input.
    pub recorded: Option<Version>,
    pub now: Version,
}

impl<'a> Input<'a> {
    pub fn read(repo: &Repo, settings: &'a UpstreamSettings, recorded: &Versions, shell: Shell<'_>) -> Result<Self> {
        let name = &settings.name;
        let text = version_text(repo, &settings.source, shell)
            .map_err(|error| error.context(format!("cannot read the version of `{name}`")))?;
        let now = lenient(&text).ok_or_else(|| {
            Error::new(format!("the version of `{name}` is `{text}`, which is not SemVer"))
                .hint("give this input a `command` that prints its version as X.Y.Z")
        })?;
        let recorded = recorded.get(name).cloned();
        if let Some(old) = recorded.as_ref().filter(|old| now < **old) {
            return Err(Error::new(format!("`{name}` went down from {old} to {now}")).hint(format!(
                "restore the input; or, if this is intended, lower its version in {}",
                record::FILE_NAME
            )));
        }
        Ok(Self { settings, recorded, now })
    }

    /// The recorded version, and the part of it that has changed, if one has.
    pub fn change(&self) -> Option<(&Version, Bump)> {
        let old = self.recorded.as_ref().filter(|old| self.now > **old)?;
        // A change in the pre-release label alone counts as a patch.
        Some((old, Bump::between(old, &self.now).max(Bump::Patch)))
    }
}

fn version_text(repo: &Repo, source: &Source, shell: Shell<'_>) -> Result<String> {
    match source {
        Source::File { path, key } => {
            let missing = || {
                Error::new(format!("there is no file {path}"))
                    .hint("correct `file`, which is relative to the repository's root")
            };
            let tree = WorkTree::new(repo)?;
            let text = value_at(path, &tree.read(path)?.ok_or_else(missing)?, key);
            // A downloaded input is often ignored. Its version may be shown, but nothing else of it.
            if !text.as_ref().is_ok_and(|text| lenient(text).is_some()) && tree.visibility(path)? != Visibility::Public
            {
                return Err(Error::new(format!(
                    "{path} has no version under that `key`; git ignores the file, so it is not shown"
                ))
                .hint("correct `file` or `key`"));
            }
            text
        }
        Source::Command(command) => shell.session(repo, &Variables::default())?.last_line(command),
    }
}

/// API documents often say `v2` or `2.1`.
fn lenient(text: &str) -> Option<Version> {
    let text = text.trim().trim_start_matches(['v', 'V']);
    let is_short = text.chars().all(|c| c.is_ascii_digit() || c == '.');
    let padding = if is_short { ".0".repeat(2usize.saturating_sub(text.matches('.').count())) } else { String::new() };
    Version::from_semver(&format!("{text}{padding}"))
}
