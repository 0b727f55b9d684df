//! What commit-msg says about the release that a commit leads to.

use std::path::Path;
use std::sync::mpsc;
use std::time::Duration;

use crate::config::Config;
use crate::git::{Oid, Repo, unreferenced};
use crate::hooks::{PendingCommit, Preview};
use crate::manifest::change_file::is_change_file;
use crate::message::{Generated, Parser};
use crate::project::{Project, Selection};
use crate::report::{Error, Reporter, Result};
use crate::scheme::Version;
use crate::version::{Bump, Decision, short_id};

/// Too short to feel like waiting.
const TIME_LIMIT: Duration = Duration::from_millis(200);

/// Prints the preview of the commit that git is about to make with `message`. It never stops the commit.
pub fn show(repo: &Repo, message: &str, config: &Config, reporter: &dyn Reporter) {
    if !is_wanted(repo, message, config) {
        return;
    }
    match within_time_limit(message, config) {
        Ok(lines) => lines.iter().for_each(|line| reporter.note(&format!("relx: {line}"))),
        Err(error) => log::debug!("no preview: {error}"),
    }
}

/// Reads no history, so that a usual commit pays nothing for previews.
fn is_wanted(repo: &Repo, message: &str, config: &Config) -> bool {
    let message = Parser::new(&config.commit).parse(message);
    let asks_for_major = || {
        let mut rules = config.project().version_tables().map(|table| table.bump_rules());
        rules.any(|rules| message.changes.iter().any(|change| rules.verdict(change).bump == Bump::Major))
    };
    let has_change_file = || {
        config.project().version_tables().any(|table| table.uses_change_files())
            && repo.staged_paths().is_ok_and(|paths| paths.iter().any(|path| is_change_file(path)))
    };
    match config.hooks.preview {
        Preview::Never => false,
        Preview::Major => message.release_as.is_some() || asks_for_major() || has_change_file(),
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
        let _ = sender.send(lines(&message, &config, &folder));
    })?;
    match receiver.recv_timeout(limit) {
        Ok(lines) => lines,
        Err(_) => Err(Error::new(format!("it takes more than {} ms", limit.as_millis()))),
    }
}

fn lines(message: &str, config: &Config, scratch: &Path) -> Result<Vec<String>> {
    let repo = Repo::discover()?;
    let pending = PendingCommit::in_hook(&repo)?;
    let parents = pending.parents(&repo)?;
    let tree = unreferenced::staged_tree(&repo, scratch)?;
    let commit = unreferenced::write_commit(&repo, tree, &parents, ("relx", "relx"), message)?;
    let project = Project::open(&repo, config.project(), &LogOnly)?;
    let decide = |tip: Oid| {
        project.decide(&Selection { to: Some(tip.to_string()), branch: pending.branch.clone(), ..Selection::default() })
    };
    let after = decide(commit)?;
    let before = || match parents.first() {
        Some(&parent) => decide(parent),
        None => Ok(Vec::new()),
    };
    if config.hooks.preview == Preview::Always {
        let id = commit.to_string();
        // A change file names no commit, so a new version tells too.
        let before = if after.len() > 1 { before()? } else { Vec::new() };
        let is_affected = |decision: &&Decision| {
            decision.commits().any(|(_, it)| it.id == id)
                || earlier_version(&before, decision) != decision.next.as_ref()
        };
        let lines: Vec<String> = after.iter().filter(is_affected).filter_map(|it| line("next version", it)).collect();
        return Ok(if lines.is_empty() { vec!["this commit releases nothing".to_owned()] } else { lines });
    }

    if after.iter().all(|decision| decision.bump != Bump::Major) {
        return Ok(Vec::new());
    }
    let before = before()?;
    let is_new_major = |decision: &&Decision| {
        let settings = project.packages()[decision.package_id].version;
        let (Some(current), Some(next)) = (&decision.current, &decision.next) else { return false };
        settings.bump_between(earlier_version(&before, decision).unwrap_or(current), next) == Some(Bump::Major)
    };
    let majors = after.iter().filter(is_new_major);
    Ok(majors.filter_map(|decision| line("this commit makes the next release a major:", decision)).collect())
}

/// What the package of `decision` would have released without the commit.
fn earlier_version<'a>(before: &'a [Decision], decision: &Decision) -> Option<&'a Version> {
    before.iter().find(|earlier| earlier.package_id == decision.package_id)?.next.as_ref()
}

/// The commit does not exist yet, so a refusal must not name the id of its stand-in.
fn line(opening: &str, decision: &Decision) -> Option<String> {
    Some(format!("{opening} {}", next_version(decision)?.replace(short_id(&decision.commit), "(new)")))
}

/// The version with its reasons, and why it cannot be released; `None` if there is no release.
pub fn next_version(decision: &Decision) -> Option<String> {
    let summary = decision.summary()?;
    // Any topic branch is refused, which is no news; on a release branch it is.
    Some(match decision.refusal.as_ref().filter(|_| decision.branch.releases) {
        Some(refusal) => format!("{summary}, which `relx release` will refuse: {refusal}"),
        None => summary,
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
