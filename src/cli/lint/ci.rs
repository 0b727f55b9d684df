//! `relx lint --ci`: checks the title and the commits that the CI system names.

use std::rc::Rc;

use super::{Checker, Format, Report, change_file, ci_formats};
use crate::ci::{Ci, CiValue, Event, Range, commit_range, head_commit};
use crate::cli::Context;
use crate::config::Config;
use crate::git::{Oid, Repo};
use crate::lint::{CiTarget, Stage, TITLE_BUMP};
use crate::message::Parser;
use crate::report::{Error, Reporter, Result};
use crate::text::counted;
use crate::version::{self, Bump, Copies, RangeCommit, RawCommit, Reader, ReleaseHeader, Relevance};

pub(super) fn run(context: &Context, checker: &mut Checker<'_>) -> Result<Report> {
    let (console, config) = (&context.console, context.config()?);
    let ci = Ci::detect().ok_or_else(|| {
        Error::new("`--ci` finds no CI system that relx knows")
            .hint("it knows GitHub, GitLab, Gitea, Forgejo, Azure, Bitbucket, Jenkins and CircleCI, by their variables")
            .hint("elsewhere, run it once with `--range A..B` and once with `--pr-title TEXT`")
    })?;
    let event = ci.event()?;
    console.note(&format!("{}, {}", ci.name(), event.name));
    let [wants_title, wants_commits] = [CiTarget::Title, CiTarget::Commits].map(|it| config.lint.ci.contains(&it));
    let title = if wants_title { title(ci, &event, wants_commits, console)? } else { None };
    let repo = Repo::discover();
    let repo = || repo.as_ref().map_err(Error::clone);
    let range = repo().and_then(|repo| commit_range(&event, repo, ci.branch().as_deref()));
    checker.set_author(match &range {
        Ok(range) if event.is_pull_request && !config.lint.ignore_authors.is_empty() => author(&event, repo()?, range)?,
        _ => event.author.clone(),
    });
    let mut report = Report::default();
    if let Some(title) = title {
        report = checker.message(title, Stage::Title, None)?;
    }
    let sound_title = title.filter(|_| report.passes());
    let wants_change_file = event.is_pull_request && checker.linter.level_of(change_file::RULE).severity().is_some();
    let range = match range {
        Ok(range) => Some(range),
        Err(error) if wants_commits || wants_change_file => {
            report.show(console);
            return Err(error);
        }
        Err(error) => {
            if sound_title.is_some() {
                console.note(&format!("the title's bump is not compared with the commits': {error}"));
            }
            None
        }
    };
    if let Some(Range { commits, origin }) = range.as_ref().filter(|_| wants_commits) {
        console.note(&format!("checking {}: {origin}", counted(commits.len(), "commit")));
        report.merge(checker.commits(repo()?, commits, Stage::Range)?);
    } else if ci == Ci::Github && title.is_some() {
        if let Some(only) = only_commit(&event, range.as_ref(), repo)? {
            console.note("checking the one commit too: GitHub may squash with its message instead of the title");
            report.merge(checker.commits(repo()?, &[only], Stage::Range)?);
        }
    } else if title.is_none() {
        console.note("the commits are not checked, because of `ci` under [lint]");
    }
    if let Some(range) = range.as_ref().filter(|_| wants_change_file) {
        let title = event.title.as_ref().map(|title| title.value.as_str());
        change_file::check(context, checker, (repo()?, range), title, &mut report)?;
    }
    if let (Some(title), Some(range)) = (sound_title, &range) {
        compare_bumps(title, largest_change(config, repo()?, &range.commits)?, config, checker, &mut report);
    }
    Ok(report)
}

/// Adds the running system's own form of the findings to the text that was printed.
pub(super) fn annotate(report: &Report, context: &Context) -> Result<()> {
    match Ci::detect() {
        Some(Ci::Github | Ci::Gitea) => ci_formats::send(Format::Github, report, context),
        Some(Ci::Azure) => ci_formats::send(Format::Azure, report, context),
        _ => Ok(()),
    }
}

fn title<'e>(ci: Ci, event: &'e Event, wants_commits: bool, reporter: &dyn Reporter) -> Result<Option<&'e str>> {
    let missing_title = format!("{} does not report the pull request's title", ci.name());
    match &event.title {
        Some(CiValue { source, .. }) => reporter.note(&format!("checking the title, from {source}")),
        None if !event.is_pull_request => reporter.note("there is no title to check"),
        None if wants_commits => reporter.warn(&format!(
            "{missing_title}, so it is not checked; pass it as RELX_PR_TITLE, or set `ci = [\"commits\"]` under [lint]"
        )),
        None => return Err(Error::new(missing_title).hint("pass it in the environment variable RELX_PR_TITLE")),
    }
    Ok(event.title.as_ref().map(|title| title.value.as_str()))
}

/// Who opened the pull request. Its commits give the address, and the name too where the system does not tell it.
fn author(event: &Event, repo: &Repo, range: &Range) -> Result<Option<(String, String)>> {
    let mut authors = Vec::new();
    for &id in &range.commits {
        let commit = repo.commit(id)?;
        if commit.parents.len() < 2 {
            authors.push((commit.author_name, commit.author_email));
        }
    }
    authors.dedup();
    Ok(match &event.author {
        Some((name, address)) if address.is_empty() => {
            authors.into_iter().find(|(author, _)| author == name).or_else(|| event.author.clone())
        }
        Some(author) => Some(author.clone()),
        None => authors.pop().filter(|_| authors.is_empty()),
    })
}

/// The pull request's commit, if it has just one. As for GitHub, merges do not count.
fn only_commit<'r>(event: &Event, range: Option<&Range>, repo: impl Fn() -> Result<&'r Repo>) -> Result<Option<Oid>> {
    let Some(range) = range else {
        return if event.commit_count == Some(1) { Ok(Some(head_commit(event, repo()?)?)) } else { Ok(None) };
    };
    let mut own = Vec::new();
    for &id in &range.commits {
        own.extend((repo()?.commit(id)?.parents.len() < 2).then_some(id));
    }
    Ok(own.pop().filter(|_| own.is_empty()))
}

/// The change that does most to the version, counted as a release would: a commit and its revert cancel.
fn largest_change(config: &Config, repo: &Repo, ids: &[Oid]) -> Result<Option<version::Change>> {
    let mut reader = Reader::new(Parser::new(&config.commit), ReleaseHeader::new(""));
    let rules = reader.add_rules(&config.version);
    let mut commits = Vec::new();
    for &id in ids {
        let commit = repo.commit(id)?;
        let (message, oversized) = (&commit.message, commit.oversized);
        if commit.parents.len() < 2 {
            let stored = RawCommit { id: id.to_string(), author: "", message, is_merge: false, oversized };
            commits.push(Rc::new(reader.read(stored, None)));
        }
    }
    let range: Vec<RangeCommit<'_>> = commits
        .iter()
        .enumerate()
        .map(|(node, commit)| RangeCommit { commit, node, brings: 0, brings_nothing: false })
        .collect();
    Ok(version::count(&range, &Copies::default(), rules, &|_| Ok(false), |_, _| Relevance::Belongs)?
        .into_iter()
        .max_by_key(version::Change::bump))
}

fn compare_bumps(
    title: &str,
    largest: Option<version::Change>,
    config: &Config,
    checker: &Checker<'_>,
    report: &mut Report,
) {
    let parsed = Parser::new(&config.commit).parse_title(title);
    let own =
        parsed.changes.iter().map(|change| config.version.bump_rules().verdict(change).bump).max().unwrap_or_default();
    let Some(largest) = largest.filter(|entry| entry.bump() > own) else {
        return;
    };
    let gives = if own == Bump::None { "no release".to_owned() } else { format!("a {own} bump") };
    let message = format!("the title gives {gives}, but its commits give a {} bump", largest.bump());
    let (id, header) = (largest.origin(), largest.summary());
    let help = format!("a squash keeps only the title, so make it say what {id} does: {header}");
    checker.add_to_title(report, title, TITLE_BUMP, message, help);
}
