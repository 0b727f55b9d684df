//! The flags that `next`, `changelog` and `release` share, and the results that they have in common.

use clap::ValueEnum;
use schemars::JsonSchema;
use serde::Serialize;

use super::args::Format;
use super::{Context, Exit, help};
use crate::ci::{Output, Released};
use crate::project::Selection;
use crate::report::Result;
use crate::scheme::Version;
use crate::text::Glob;
use crate::version::{Bump, Change, Commit, Decision, Label, parse_version};

// All the shared flags but `--to`, which `release` does not take. A doc comment would head each command's help.
#[derive(clap::Args)]
pub struct SelectionArgs {
    /// Use only the commits after REV, and bump from the latest version at REV
    #[arg(long, value_name = "REV", help_heading = help::COMMITS)]
    from: Option<String>,
    /// Select this package of a monorepo; can be repeated
    #[arg(long = "package", value_name = "NAME", help_heading = help::COMMITS)]
    packages: Vec<String>,
    /// Use only the changes whose scope matches this name or glob; can be repeated
    #[arg(long = "scope", value_name = "SCOPE", value_parser = |text: &str| Glob::try_from(text.to_owned()), help_heading = help::COMMITS)]
    scopes: Vec<Glob>,
    /// Use the release rules of this branch [default: the current branch, or the one in CI]
    #[arg(long, value_name = "NAME", value_parser = clap::builder::NonEmptyStringValueParser::new(), help_heading = help::VERSION)]
    branch: Option<String>,
    /// Make it a pre-release with this label, such as `rc`
    #[arg(long, value_name = "LABEL", value_parser = Label::parse, help_heading = help::VERSION)]
    pre: Option<Label>,
    /// Use this bump instead of the calculated one
    #[arg(long, value_name = "BUMP", conflicts_with = "forced", help_heading = help::VERSION)]
    bump: Option<Step>,
    /// Use this version instead of the calculated one
    #[arg(long = "as", value_name = "VERSION", value_parser = parse_version, help_heading = help::VERSION)]
    forced: Option<Version>,
    /// Follow only the first parent of each merge, and use the title of the merge
    #[arg(long, help_heading = help::COMMITS)]
    first_parent: bool,
    /// Fail if an unreleased commit matches no convention
    #[arg(long, help_heading = help::COMMITS)]
    strict: bool,
    /// Exit with code 3 if there is nothing to release
    #[arg(long, help_heading = help::OUTPUT)]
    require_release: bool,
    /// The output format
    #[arg(long, value_name = "FORMAT", default_value = "text", help_heading = help::OUTPUT)]
    pub format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Step {
    Major,
    Minor,
    Patch,
}

impl SelectionArgs {
    pub fn selection(&self, to: Option<String>) -> Selection {
        Selection {
            from: self.from.clone(),
            to,
            packages: self.packages.clone(),
            scopes: self.scopes.clone(),
            branch: self.branch.clone(),
            pre: self.pre.clone(),
            bump: self.bump.map(|step| match step {
                Step::Major => Bump::Major,
                Step::Minor => Bump::Minor,
                Step::Patch => Bump::Patch,
            }),
            version: self.forced.clone(),
            first_parent: self.first_parent,
            strict: self.strict,
            asks_forge: true,
            ..Selection::default()
        }
    }

    /// Fails if the results for the selected packages could not be given to the pipeline.
    pub fn check_output(&self, context: &Context, output: Option<Output>) -> Result<()> {
        let Some(output) = output else {
            return Ok(());
        };
        let names = context.config()?.packages.iter().map(|package| &package.name);
        output.check(names.filter(|name| self.packages.is_empty() || self.packages.contains(name)).map(String::as_str))
    }

    /// How a command that came to these decisions ends.
    pub(super) fn exit(&self, decisions: &[Decision]) -> Exit {
        let is_empty = decisions.iter().all(|decision| decision.next.is_none());
        if is_empty && self.require_release { Exit::NothingToRelease } else { Exit::Done }
    }

    /// Prints the result of `next` or `release`: `text` or `json`, and what the pipeline is to get.
    pub fn report(
        &self,
        context: &Context,
        decisions: &[Decision],
        output: Option<Output>,
        text: &str,
        json: &impl Serialize,
    ) -> Result<()> {
        let released = decisions.iter().map(|decision| Released {
            package: decision.package.as_deref(),
            version: decision.next.as_ref().map(Version::to_string),
            tag: decision.tag.clone(),
        });
        let delivered = match output {
            Some(output) => output.deliver(&released.collect::<Vec<_>>())?,
            None => String::new(),
        };
        match self.format {
            _ if output.is_some_and(Output::replaces_result) => {}
            Format::Text => context.console.result(text),
            Format::Json => context.console.json(json)?,
        }
        context.console.verbatim(&delivered);
        Ok(())
    }
}

/// What `relx next` prints under `--format json`.
#[derive(Serialize, JsonSchema)]
pub(super) struct Releases<'a> {
    /// One for each package, in dependency order.
    releases: Vec<ReleaseReport<'a>>,
}

impl<'a> Releases<'a> {
    pub(super) fn new(decisions: &'a [Decision]) -> Self {
        Self { releases: decisions.iter().map(Into::into).collect() }
    }
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Release")]
struct ReleaseReport<'a> {
    /// The package's name; null in a repository without packages.
    package: Option<&'a str>,
    /// The last released version; null before the first release.
    current: Option<&'a Version>,
    /// The next version; null if there is no release.
    next: Option<&'a Version>,
    /// The step from the last stable version to the next.
    bump: Bump,
    /// The next version's tag; null if there is no release.
    tag: Option<&'a str>,
    /// The channel, if it is not the default one.
    #[serde(skip_serializing_if = "Option::is_none")]
    channel: Option<&'a str>,
    /// Why `relx release` would refuse, if it would.
    #[serde(skip_serializing_if = "Option::is_none")]
    refusal: Option<&'a str>,
    /// The unreleased changes, newest first. A commit that lists several changes has an element for each.
    commits: Vec<ChangeReport<'a>>,
    /// The change files that name the package, newest first; left out if there are none.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    change_files: Vec<ChangeFileReport<'a>>,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "ChangeFile")]
struct ChangeFileReport<'a> {
    /// Relative to the repository's root.
    path: &'a str,
    /// The start of its text, in one line.
    summary: &'a str,
    /// What it asks for, before the 0.x settings and `max-bump`.
    bump: Bump,
    /// The reason for the bump. The wording may change.
    reason: String,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Change")]
struct ChangeReport<'a> {
    /// The commit's full id.
    commit: &'a str,
    /// The change's header, without a forge's wrappers.
    header: &'a str,
    /// What the change asks for, before the 0.x settings and `max-bump`.
    bump: Bump,
    /// The reason for the bump. The wording may change.
    reason: String,
}

impl<'a> From<&'a Decision> for ReleaseReport<'a> {
    fn from(decision: &'a Decision) -> Self {
        let change = |(entry, commit): (&'a Change, &'a Commit)| ChangeReport {
            commit: &commit.id,
            header: entry.summary(),
            bump: entry.bump(),
            reason: entry.reason(),
        };
        Self {
            package: decision.package.as_deref(),
            current: decision.current.as_ref(),
            next: decision.next.as_ref(),
            bump: decision.bump,
            tag: decision.tag.as_deref(),
            channel: decision.branch.channel.as_deref(),
            refusal: decision.refusal.as_ref().map(|refusal| refusal.message.as_str()),
            commits: decision.commits().map(change).collect(),
            change_files: (decision.files())
                .map(|(change, file)| ChangeFileReport {
                    path: &file.path,
                    summary: file.summary(),
                    bump: change.bump(),
                    reason: change.reason(),
                })
                .collect(),
        }
    }
}

/// One line of a result: `NAME VALUE` where there can be several packages, else the bare value.
pub fn package_line(selection: &Selection, package: Option<&str>, value: &str) -> String {
    match package.filter(|_| selection.packages.len() != 1) {
        Some(name) => format!("{name} {value}\n"),
        None => format!("{value}\n"),
    }
}
