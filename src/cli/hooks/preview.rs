//! What commit-msg says about the release that a commit leads to.

use std::path::Path;
use std::sync::mpsc;
use std::time::Duration;

use crate::config::Config;
use crate::git::{Oid, Repo};
use crate::hooks::{PendingCommit, Preview};
use crate::message::{Generated, Parser};
use crate::project::{Project, Selection};
use crate::report::{Error, Reporter, Result};
use crate::version::{Bump, Decision, short_id};

/// Too short to feel like waiting.
const TIME_LIMIT: Duration = Duration::from_millis(200);

/// Prints the preview of the commit that git is about to make with `message`. It never stops the commit.
pub fn show(message: &str, config: &Config, reporter: &dyn Reporter) {
    if !is_wanted(message, config) {
        return;
    }
    match within_time_limit(message, config) {
        Ok(lines) => lines.iter().for_each(|line| reporter.note(&format!("relx: {line}"))),
        Err(error) => log::debug!("no preview: {error}"),
    }
}

/// Reads only the message, so that a usual commit pays nothing for previews.
fn is_wanted(message: &str, config: &Config) -> bool {
    let message = Parser::new(&config.commit).parse(message);
    let asks_for_major = || {
        let mut rules = config.project().version_tables().map(|table| table.bump_rules());
        rules.any(|rules| message.changes.iter().any(|change| rules.verdict(change).bump == Bump::Major))
    };
    match config.hooks.preview {
        Preview::Never => false,
        Preview::Major => message.release_as.is_some() || asks_for_major(),
        Preview::Always => message.generated != Some(Generated::Release),
    }
}

/// A thread that is too slow is left behind, and ends with the process. It holds no lock.
fn within_time_limit(message: &str, config: &Config) -> Result<Vec<String>> {
    let limit = std::env::var("RELX_PREVIEW_MS").ok().and_then(|limit| limit.parse().ok());
    let limit = limit.map_or(TIME_LIMIT, Duration::from_millis);
    let scratch = tempfile::tempdir()?;
    let (message, config, folder) = (message.to_owned(), config.clone(), scratch.path().to_owned());
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new().spawn(move || {
        let _ = sender.send(lines(&message, &config, &folder).map_err(|error| error.message));
    })?;
    match receiver.recv_timeout(limit) {
        Ok(lines) => lines.map_err(Error::new),
        Err(_) => Err(Error::new(format!("it takes more than {} ms", limit.as_millis()))),
    }
}

fn lines(message: &str, config: &Config, scratch: &Path) -> Result<Vec<String>> {
    let repo = Repo::discover()?;
    let pending = PendingCommit::in_hook(&repo)?;
    let parents = pending.parents(&repo)?;
    let commit = repo.write_commit(repo.staged_tree(scratch)?, &parents, ("relx", "relx"), message)?;
    let project = Project::open(&repo, config.project(), &LogOnly)?;
    let decide = |tip: Oid| {
        project.decide(&Selection { to: Some(tip.to_string()), branch: pending.branch.clone(), ..Selection::default() })
    };
    let after = decide(commit)?;
    if config.hooks.preview == Preview::Always {
        let id = commit.to_string();
        let is_affected = |decision: &&Decision| after.len() == 1 || decision.commits().any(|(_, it)| it.id == id);
        let lines: Vec<String> = after.iter().filter(is_affected).filter_map(|it| line("next version", it)).collect();
        return Ok(if lines.is_empty() { vec!["this commit releases nothing".to_owned()] } else { lines });
    }

    let Some(&parent) = parents.first().filter(|_| after.iter().any(|decision| decision.bump == Bump::Major)) else {
        return Ok(Vec::new());
    };
    let before = decide(parent)?;
    let is_new_major = |decision: &&Decision| {
        let settings = project.packages()[decision.index].version;
        let earlier = before.iter().find(|earlier| earlier.index == decision.index).and_then(|it| it.next.as_ref());
        let (Some(current), Some(next)) = (&decision.current, &decision.next) else { return false };
        settings.bump_between(earlier.unwrap_or(current), next) == Some(Bump::Major)
    };
    let majors = after.iter().filter(is_new_major);
    Ok(majors.filter_map(|decision| line("this commit makes the next release a major:", decision)).collect())
}

fn line(opening: &str, decision: &Decision) -> Option<String> {
    let summary = decision.summary()?;
    // Any topic branch is refused, which is no news; on a release branch it is.
    Some(match decision.refusal.as_ref().filter(|_| decision.branch.releases) {
        Some(refusal) => {
            // The id is only a stand-in, since the commit does not exist yet.
            let refusal = refusal.message.replace(short_id(&decision.commit), "(new)");
            format!("{opening} {summary}, which `relx release` will refuse: {refusal}")
        }
        None => format!("{opening} {summary}"),
    })
}

/// `relx next` and pre-push give the history's warnings. Here they would be repeated at each commit.
struct LogOnly;

impl Reporter for LogOnly {
    fn note(&self, text: &str) {
        log::debug!("{text}");
    }

    fn warn(&self, text: &str) {
        log::debug!("{text}");
    }

    fn working(&self, _: &str) {}

    fn pause(&self) {}

    fn is_on_terminal(&self) -> bool {
        false
    }
}
