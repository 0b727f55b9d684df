//! Checks the new commits of a push, in a clone or on a server, and shows what it finds on one screen.

use rustc_hash::FxHashSet;

use crate::cli::lint::{CheckedMessage, Checker, Destination, Report};
use crate::cli::output::Console;
use crate::config::Config;
use crate::git::{Oid, Repo};
use crate::hooks::{Push, shell_quoted};
use crate::lint::{AUTOSQUASH, LOCAL_ONLY, Severity, Stage};
use crate::report::{Error, Result};
use crate::text::counted;

const MOST_IN_FULL: usize = 2;
const MOST_LISTED: usize = 6;
const LONGEST_HEADER: usize = 50;

/// Pushed refs that are checked alike.
pub struct RefGroup<'a> {
    pub config: &'a Config,
    /// `None` for tags.
    pub branch: Option<&'a str>,
    pub tips: Vec<Oid>,
    pub stage: Stage,
}

pub struct PushedCommits<'a> {
    repo: &'a Repo,
    push: &'a Push<'a>,
    console: &'a Console,
    /// For each target with findings: those, and the command that shows them.
    reports: Vec<(Report, String)>,
}

impl<'a> PushedCommits<'a> {
    pub fn new(repo: &'a Repo, push: &'a Push<'a>, console: &'a Console) -> Self {
        Self { repo, push, console, reports: Vec::new() }
    }

    pub fn check(&mut self, target: &RefGroup<'_>) -> Result<()> {
        let mut checker = Checker::with_config(target.config, self.console);
        checker.set_destination(Some(self.repo), Destination::branch(target.branch))?;
        let mut report = self.check_new(&checker, target)?;
        if let Some(branch) = target.branch.filter(|branch| !target.config.lint.ignores_branch(branch)) {
            self.check_moved(&checker, target, branch, &mut report)?;
        }
        if !report.messages.is_empty() {
            let branch = target.branch.filter(|_| checker.linter.needs_branch());
            let command = lint_command(self.repo, &report, branch);
            self.reports.push((report, command));
        }
        Ok(())
    }

    fn check_new(&self, checker: &Checker<'_>, target: &RefGroup<'_>) -> Result<Report> {
        let mut commits = self.push.candidates(&target.tips)?;
        if commits.is_empty() {
            return Ok(Report::default());
        }
        // Whether a commit is new is slow to prove, so it is asked only of those with findings. But many refs would each
        // have the same old commits checked.
        if self.push.updates.len() == 1 {
            let report = checker.commits(self.repo, &commits, target.stage)?;
            commits = report.messages.iter().filter(|it| !it.findings.is_empty()).filter_map(|it| it.commit).collect();
        }
        let mut report = checker.commits(self.repo, &self.push.new_among(&commits)?, target.stage)?;
        report.retain_rules(|_| true);
        Ok(report)
    }

    /// Adds the commits that `branch` takes from other branches, under the rules that did not apply there.
    fn check_moved(
        &self,
        checker: &Checker<'_>,
        target: &RefGroup<'_>,
        branch: &str,
        report: &mut Report,
    ) -> Result<()> {
        let mut add = |mut commits: Vec<Oid>, is_wanted: &dyn Fn(&str) -> bool| {
            let reported: FxHashSet<Oid> = report.messages.iter().filter_map(|message| message.commit).collect();
            commits.retain(|commit| !reported.contains(commit));
            if !commits.is_empty() {
                let mut moved = checker.commits(self.repo, &commits, target.stage)?;
                moved.retain_rules(is_wanted);
                report.merge(moved);
            }
            Ok::<_, Error>(())
        };
        let settings = &target.config.lint;
        if !settings.ignore_branches.is_empty() && self.push.is_sent() {
            add(self.push.gained_by(branch, |other| !settings.ignores_branch(other))?, &|_| true)?;
        }
        let mut rules = checker.linter.rules_on_branch();
        if target.stage == Stage::Range {
            rules.extend([AUTOSQUASH, LOCAL_ONLY]);
        }
        if !rules.is_empty() {
            // A topic branch does not answer for what it merges from the default one.
            let defaults = self.push.default_branches()?;
            let gained = self.push.gained_by(branch, |other| defaults.iter().any(|name| name == other))?;
            add(gained, &|rule| rules.contains(&rule))?;
        }
        Ok(())
    }

    /// Prints the findings, and says whether the push may go on.
    pub fn show(mut self) -> bool {
        self.reports.sort_by_key(|(report, _)| report.passes());
        let mut reports = self.reports.into_iter();
        let Some((mut report, command)) = reports.next() else { return true };
        reports.for_each(|(other, _)| report.merge(other));
        // The errors come first, and a commit that is on several branches is shown once.
        report.messages.sort_by_key(|message| !has_error(message));
        let mut seen = FxHashSet::default();
        report.messages.retain(|message| seen.insert(message.commit));
        if report.messages.iter().map(|message| message.findings.len()).sum::<usize>() <= MOST_IN_FULL {
            report.show(self.console);
            return report.passes();
        }
        let list = list(&report.messages, &command);
        report.messages.truncate(1);
        for message in &mut report.messages {
            message.findings.sort_by_key(|finding| finding.level != Severity::Error);
            message.findings.truncate(1);
        }
        report.show(self.console);
        self.console.alert(&list);
        report.passes()
    }
}

fn has_error(message: &CheckedMessage) -> bool {
    message.findings.iter().any(|finding| finding.level == Severity::Error)
}

/// A line for each of the first commits.
fn list(messages: &[CheckedMessage], command: &str) -> String {
    let failed = messages.iter().filter(|message| has_error(message)).count();
    let counts = [(failed, "with errors"), (messages.len() - failed, "with warnings")];
    let counts = counts
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, what)| format!("{} {what}", counted(*count, "commit")));
    let mut text = format!("relx: {}:\n", counts.collect::<Vec<_>>().join(", "));
    for message in messages.iter().take(MOST_LISTED) {
        let mut rules: Vec<&str> = message.findings.iter().map(|finding| &*finding.rule).collect();
        rules.dedup();
        let header = match message.header.char_indices().nth(LONGEST_HEADER) {
            Some((end, _)) => format!("{}…", &message.header[..end]),
            None => message.header.clone(),
        };
        let id = message.commit.map(|id| id.short()).unwrap_or_default();
        text += &format!("  {id} {header} [{}]\n", rules.join(", "));
    }
    if messages.len() > MOST_LISTED {
        text += &format!("  and {} more\n", messages.len() - MOST_LISTED);
    }
    text + &format!("relx: to see each finding, run `{command}`")
}

/// A command that covers the commits of `report`, which are listed before their parents.
fn lint_command(repo: &Repo, report: &Report, branch: Option<&str>) -> String {
    let commit = |message: Option<&CheckedMessage>| message?.commit;
    let tip = commit(report.messages.first()).map(|id| id.short()).unwrap_or_default();
    let flag = branch.map(|name| format!(" --branch {}", shell_quoted(name))).unwrap_or_default();
    match commit(report.messages.last()).and_then(|oldest| repo.commit(oldest).ok()?.parents.first().copied()) {
        Some(base) => format!("relx lint --range {}..{tip}{flag}", base.short()),
        None => format!("relx lint --range {tip}{flag}"),
    }
}
