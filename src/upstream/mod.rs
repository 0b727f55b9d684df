//! For generated code: turns changes in its inputs' versions into a commit.

mod commit;
mod input;
mod message;
mod record;
mod settings;

pub use commit::{begin, commit, proposal_branch, propose};
pub use settings::UpstreamSettings;

use crate::git::Repo;
use crate::process::shell::{Shell, Variables};
use crate::report::{Error, Result};
use crate::worktree::{GitPath, Status};
use input::Input;
use settings::Source;

/// Every input's version, beside the recorded one.
pub struct Comparison<'a> {
    inputs: Vec<Input<'a>>,
    shell: Shell<'a>,
}

impl<'a> Comparison<'a> {
    pub fn read(repo: &Repo, settings: &'a [UpstreamSettings], shell: Shell<'a>) -> Result<Self> {
        if settings.is_empty() {
            return Err(Error::new("there is no `[[upstream]]` in the config")
                .hint("add one for each input, with a `name` and either `file` and `key`, or `command`"));
        }
        for (index, UpstreamSettings { name, .. }) in settings.iter().enumerate() {
            if settings[..index].iter().any(|earlier| earlier.name == *name) {
                return Err(Error::new(format!("two `[[upstream]]` tables are named `{name}`")).hint("rename one"));
            }
        }
        shell.check(repo)?;
        let recorded = record::read(repo)?;
        let inputs = settings.iter().map(|input| Input::read(repo, input, &recorded, shell));
        Ok(Self { inputs: inputs.collect::<Result<_>>()?, shell })
    }

    /// The message for the inputs that changed, if any did.
    pub fn message(&self) -> Option<String> {
        message::message(&self.inputs)
    }

    /// The message of the commit that is due: for a change, or else for a record that is not committed yet.
    pub fn commit_message(&self, repo: &Repo) -> Result<Option<String>> {
        if let Some(message) = self.message() {
            return Ok(Some(message));
        }
        let is_due =
            self.unrecorded_inputs().next().is_some() || Status::read(repo)?.has(&GitPath::new(record::FILE_NAME));
        Ok(is_due.then(|| "chore: record upstream versions".to_owned()))
    }

    /// The inputs that have no record yet, each as `name 1.2.3`.
    pub fn unrecorded_inputs(&self) -> impl Iterator<Item = String> {
        self.inputs
            .iter()
            .filter(|input| input.recorded.is_none())
            .map(|input| format!("{} {}", input.settings.name, input.now))
    }

    /// The other inputs keep their recorded versions, so their changes are still to be reported.
    pub fn record_new_inputs(&self, repo: &Repo) -> Result<()> {
        let entry =
            |input: &Input<'_>| (input.settings.name.clone(), input.recorded.as_ref().unwrap_or(&input.now).clone());
        record::write(repo, self.inputs.iter().map(entry).collect())
    }

    /// The `regenerate` commands of the inputs that changed, each once.
    pub fn commands(&self) -> Vec<(&'a str, Variables)> {
        let mut commands: Vec<(&str, Variables)> = Vec::new();
        for input in &self.inputs {
            let Some((old, bump)) = input.change() else { continue };
            for command in &input.settings.regenerate {
                if commands.iter().all(|(listed, _)| listed != command) {
                    let values = Variables {
                        version: input.now.to_string(),
                        previous_version: old.to_string(),
                        bump: bump.to_string(),
                        ..Variables::default()
                    };
                    commands.push((command, values));
                }
            }
        }
        commands
    }
}
