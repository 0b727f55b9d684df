//! The one push of a release: the branch and its tags.

use std::fmt;

use crate::git::Oid;
use crate::release::survey::Survey;
use crate::release::tags::Stamped;
use crate::release::transaction::{Made, Transaction};
use crate::remote::{PushFailure, Received, Remedies, Sent, Update};
use crate::report::{Error, Result};

pub struct Push<'a> {
    survey: Survey<'a>,
    branch: &'a str,
    /// False where the remote's branch has everything already, and only tags are new.
    moves_branch: bool,
    tags: Vec<String>,
    /// Whether it carries a release from before this run, whose tag a rebase would strand.
    has_earlier: bool,
}

impl<'a> Push<'a> {
    /// `commits` says whether the release may add a commit. `None` if there is nothing to push.
    pub fn new(
        survey: Survey<'a>,
        branch: &'a str,
        earlier: &[Stamped],
        new_tags: &[String],
        commits: bool,
    ) -> Result<Option<Self>> {
        let moves_branch = commits || !survey.is_on_remote(survey.project.repo().head()?)?;
        let tags: Vec<_> = earlier.iter().map(|tag| &tag.name).chain(new_tags).cloned().collect();
        let is_needed = moves_branch || !tags.is_empty();
        Ok(is_needed.then_some(Self { survey, branch, moves_branch, tags, has_earlier: !earlier.is_empty() }))
    }

    /// Fails if the remote is known to refuse it.
    pub fn check(&self) -> Result<()> {
        let Survey { project, remote, refs, .. } = self.survey;
        let (repo, name, branch) = (project.repo(), &remote.name, self.branch);
        if let Some(&tip) = refs.branches.get(branch).filter(|_| self.moves_branch)
            && (repo.peel(tip)?.is_none() || !repo.is_ancestor(tip, repo.head()?)?)
        {
            let pull = self.pull_command();
            return Err(Error::new(format!(
                "{branch} is behind {name}/{branch}: someone else pushed first, so the push would be rejected"
            ))
            .hint(format!("run `{pull}`, then the command again; in CI, the newer commit's run releases")));
        }
        match self.tags.iter().find(|tag| refs.tags.contains_key(*tag)) {
            Some(tag) => Err(Error::new(format!("the tag {tag} already exists on {name}"))
                .hint("run `git fetch --tags`, then the command again")),
            None => Ok(()),
        }
    }

    /// Pushes what was released earlier, which stays in the clone whatever happens.
    pub fn send(&self) -> Result<()> {
        let tip = self.survey.project.repo().head()?;
        self.deliver(&self.updates(tip)?)?;
        self.survey.reporter.note(&format!("pushed {self}"));
        Ok(())
    }

    /// Pushes a new release, and ends its transaction by what became of that. `new_tags` are its own.
    pub fn conclude(&self, mut transaction: Transaction<'_>, made: &Made, new_tags: Vec<String>) -> Result<()> {
        let Survey { remote, reporter, .. } = self.survey;
        let (name, branch) = (remote.name.clone(), self.branch.to_owned());
        let sent = Sent { remote: name, branch, commit: made.commit, tags: new_tags, tagged: made.tagged };
        let updates = match self.updates(made.tip).and_then(|updates| transaction.begin_push(&sent).map(|()| updates)) {
            Ok(updates) => updates,
            Err(error) => return Err(transaction.roll_back(error)),
        };
        match self.deliver(&updates) {
            Ok(()) => {}
            Err(PushFailure::Refused(error)) => return Err(transaction.roll_back(error)),
            Err(PushFailure::Unknown(error)) => match remote.received(&sent) {
                Ok(Received::Nothing) => return Err(transaction.roll_back(error)),
                Ok(Received::All) => {
                    reporter.warn(&format!("the push arrived, though git reported a failure: {error}"))
                }
                Ok(Received::Part) => {
                    transaction.finish()?;
                    return Err(error.hint("the branch is pushed; run the same command again to push the tags"));
                }
                Err(_) => {
                    return Err(error.hint(format!(
                        "whether the push arrived is not known; once {} answers, run the same command again",
                        remote.name
                    )));
                }
            },
        }
        reporter.note(&format!("pushed {self}"));
        transaction.finish()
    }

    fn deliver(&self, updates: &[Update]) -> Result<(), PushFailure> {
        let remedies = Remedies {
            overtaken: &format!("someone else pushed first: run `{}`, then the command again", self.pull_command()),
            forbidden: "let this user push there, or release through a pull request with `relx release-pr`",
        };
        self.survey.remote.push(updates, &remedies)
    }

    fn pull_command(&self) -> &'static str {
        if self.has_earlier { "git pull --no-rebase" } else { "git pull --rebase" }
    }

    fn updates(&self, tip: Oid) -> Result<Vec<Update>> {
        let branch =
            (!self.survey.is_on_remote(tip)? || self.tags.is_empty()).then(|| Update::branch(self.branch, tip));
        Ok(branch.into_iter().chain(self.tags.iter().map(|tag| Update::tag(tag))).collect())
    }
}

impl fmt::Display for Push<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let refs = self.moves_branch.then_some(self.branch).into_iter().chain(self.tags.iter().map(String::as_str));
        write!(formatter, "{} to {}", refs.collect::<Vec<_>>().join(", "), self.survey.remote.name)
    }
}
