//! What merging a pull request would release, for `relx lint --ci`.

use schemars::JsonSchema;
use serde::Serialize;

use crate::changelog::{self, escaped};
use crate::ci::{Ci, Event, append_step_summary, head_commit, target_tip};
use crate::cli::Context;
use crate::config::Config;
use crate::git::{Follow, Oid, Repo, unreferenced};
use crate::lint::CiTarget;
use crate::message::Parser;
use crate::project::notes::Writer;
use crate::project::{Project, Selection};
use crate::report::{Error, Reporter, Result};
use crate::scheme::Version;
use crate::version::{Bump, Decision};

/// For the notes of all packages together. It keeps a step summary well below the 1 MiB that GitHub takes.
const NOTES_LIMIT: usize = 200_000;

/// A release that the target branch would make after the merge.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[schemars(rename = "Release")]
pub struct PreviewedRelease {
    /// The package's name; null in a repository without packages.
    package: Option<String>,
    /// The last released version; null before the first release.
    current: Option<Version>,
    /// The version that would be released.
    next: Version,
    /// What the target branch would release without the pull request; null if nothing.
    next_without: Option<Version>,
    /// The step from the last stable version to the next.
    bump: Bump,
    /// The next version's tag.
    tag: Option<String>,
    /// Why `relx release` would refuse it on the target branch, if it would.
    #[serde(skip_serializing_if = "Option::is_none")]
    refusal: Option<String>,
    /// The release notes, in Markdown.
    notes: String,
    #[serde(skip)]
    summary: String,
}

pub(super) struct Preview {
    /// Such as `merging into main`.
    action: String,
    target: String,
    is_release_branch: bool,
    pub releases: Vec<PreviewedRelease>,
}

impl Preview {
    /// `None` if the run is not for a pull request, or if there is no answer. That never fails the run.
    pub fn of_pull_request(context: &Context) -> Option<Self> {
        let ci = Ci::detect()?;
        let event = ci.event().ok().filter(|event| event.is_pull_request)?;
        match Self::new(ci, &event, context) {
            Ok(preview) => Some(preview),
            Err(error) => {
                let remedy = error.hints.first().map(|hint| format!("; {hint}")).unwrap_or_default();
                context.console.note(&format!("cannot tell what merging would release: {error}{remedy}"));
                None
            }
        }
    }

    fn new(ci: Ci, event: &Event, context: &Context) -> Result<Self> {
        let (config, repo) = (context.config()?, Repo::discover()?);
        let ((target, base), head) = (target_tip(event, &repo)?, head_commit(event, &repo)?);
        let commits = repo.history().range(&[head], &[base], Follow::AllParents)?;
        if commits.is_empty() {
            return Err(Error::new(format!("{target} already has all the commits of this pull request")));
        }
        let title = event.title.as_ref().map(|title| Parser::new(&config.commit).parse_title(&title.value).header);
        let (verb, parents, message) = match squash_message(ci, title, &commits, &repo, config)? {
            Some(message) => ("squashing", vec![base], message),
            None => ("merging", vec![base, head], format!("Merge commit '{head}'\n\n{}", title.unwrap_or_default())),
        };
        let last = repo.commit(head)?;
        let author = (last.author_name.as_str(), last.author_email.as_str());
        let tree = unreferenced::merged_tree(&repo, base, head)?;
        let merged = unreferenced::write_commit(&repo, tree, &parents, author, &message)?;

        let project = Project::open(&repo, config.project(), &context.console)?;
        let at =
            |tip: Oid| Selection { to: Some(tip.to_string()), branch: Some(target.clone()), ..Selection::default() };
        let selection = at(merged);
        let after = project.decide(&selection)?;
        // It fails if the pull request brings a package's folder, and then the target has nothing to compare.
        let before = project.decide(&at(base)).unwrap_or_default();
        let writer = Writer::new(&project, &context.console)?;
        // The forge does not have the commit that stands in for the merge, so a link to it would be dead.
        let with_real_ids =
            |text: &str| text.replace(&merged.to_string(), &head.to_string()).replace(&merged.short(), &head.short());
        let mut releases = Vec::new();
        for decision in &after {
            let (Some(next), Some(summary)) = (&decision.next, decision.summary()) else { continue };
            let notes = writer.with_unreleased(decision, &selection, writer.markdown(&writer.notes(decision)?)?)?;
            let without =
                |earlier: &Decision| earlier.next.clone().filter(|_| earlier.package_id == decision.package_id);
            releases.push(PreviewedRelease {
                package: decision.package.clone(),
                current: decision.current.clone(),
                next: next.clone(),
                next_without: before.iter().find_map(without),
                bump: decision.bump,
                tag: decision.tag.clone(),
                refusal: decision.refusal.as_ref().map(|refusal| with_real_ids(&refusal.message)),
                notes: with_real_ids(&notes),
                summary,
            });
        }
        let is_release_branch = project.branch(&selection)?.releases;
        Ok(Self { action: format!("{verb} into {target}"), target, is_release_branch, releases })
    }

    /// Prints it for whoever reads the log.
    pub fn show(&self, reporter: &dyn Reporter) {
        if self.releases.is_empty() {
            reporter.note(&self.nothing());
        }
        for release in &self.releases {
            reporter.note(&format!("\n{}", self.outcome(release)));
            let notes: String = self.notes(release).lines().map(|line| format!("  | {line}\n")).collect();
            reporter.note(&notes);
            if let Some(refusal) = self.refusal(release) {
                reporter.warn(&refusal);
            }
        }
    }

    pub fn add_to_step_summary(&self, reporter: &dyn Reporter) {
        let sentence = |text: &str| format!("\n{}\n", escaped(&text.replace('\n', " ")));
        let mut text = "\n### Release preview\n".to_owned();
        if self.releases.is_empty() {
            text += &sentence(&self.nothing());
        }
        for release in &self.releases {
            text += &sentence(&self.outcome(release));
            text.extend(self.refusal(release).as_deref().map(sentence));
            text.push('\n');
            text.extend(self.notes(release).lines().map(|line| format!("> {line}\n")));
        }
        if let Err(error) = append_step_summary(&text) {
            reporter.warn(&format!("cannot write the preview to the step summary: {error}"));
        }
    }

    fn nothing(&self) -> String {
        format!("{} would release nothing", self.action)
    }

    fn outcome(&self, release: &PreviewedRelease) -> String {
        let (Self { action, target, .. }, summary) = (self, &release.summary);
        let opening = match (self.is_release_branch, &release.refusal) {
            (true, None) => format!("{action} would release {summary}"),
            (true, Some(_)) => format!("{action} would need {summary}"),
            (false, _) => format!("{target} is not a release branch; {action} would make its next version {summary}"),
        };
        match &release.next_without {
            Some(without) if *without == release.next => format!("{opening}; the version is the same without it"),
            Some(without) => format!("{opening}; without it, {without}"),
            None => opening,
        }
    }

    fn refusal(&self, release: &PreviewedRelease) -> Option<String> {
        let refusal = release.refusal.as_ref().filter(|_| self.is_release_branch)?;
        Some(format!("{} cannot release this: {refusal}", self.target))
    }

    fn notes(&self, release: &PreviewedRelease) -> String {
        changelog::truncate(&release.notes, NOTES_LIMIT / self.releases.len(), None)
    }
}

/// The message of the one commit that the target gets, if the team squashes: it then lints only the title.
fn squash_message(ci: Ci, title: Option<&str>, ids: &[Oid], repo: &Repo, config: &Config) -> Result<Option<String>> {
    let Some(title) = title.filter(|_| !config.lint.ci.contains(&CiTarget::Commits)) else { return Ok(None) };
    let mut commits = ids.iter().map(|&id| repo.commit(id)).collect::<Result<Vec<_>>>()?;
    commits.retain(|commit| commit.parents.len() < 2);
    Ok(Some(match &commits[..] {
        [only] if ci == Ci::Github => only.message.clone(),
        _ => title.to_owned(),
    }))
}
