//! The commit that git is about to make: on which branch, on top of what, and by which operation.

use serde::{Deserialize, Serialize};

use super::{CommitArguments, file};
use crate::git::{Oid, Repo};
use crate::report::Result;

#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Operation {
    New,
    Amend,
    /// Of these commits.
    Merge(Vec<Oid>),
    /// A cherry-pick, a revert or `merge --squash`, known by the start of the message that git prepared.
    Prepared(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub struct PendingCommit {
    pub branch: Option<String>,
    /// `None` before the first commit.
    pub head: Option<Oid>,
    pub operation: Operation,
}

impl PendingCommit {
    pub fn new(repo: &Repo, is_amend: bool) -> Result<Self> {
        let merged: Vec<Oid> = file::peek(&repo.git_dir().join("MERGE_HEAD")).lines().filter_map(Oid::parse).collect();
        let prepared = prepared_by_git(repo);
        let operation = if !merged.is_empty() {
            Operation::Merge(merged)
        } else if is_amend {
            Operation::Amend
        } else if !prepared.is_empty() {
            // A squash names its commits from the third line on.
            Operation::Prepared(prepared.lines().take(3).collect::<Vec<_>>().join("\n"))
        } else {
            Operation::New
        };
        Ok(Self { branch: repo.working_branch()?, head: repo.try_resolve("HEAD")?, operation })
    }

    /// The one for which git runs this hook.
    pub fn in_hook(repo: &Repo) -> Result<Self> {
        let is_amend = match CommitArguments::of_running_git() {
            Some(arguments) => arguments.has("amend"),
            None => has_author_date_of_head(repo),
        };
        Self::new(repo, is_amend)
    }

    /// Whether this is another try at the commit that `earlier` was.
    pub fn retries(&self, earlier: &Self, repo: &Repo) -> bool {
        self.branch == earlier.branch && self.operation == earlier.operation && self.has_base_of(earlier, repo)
    }

    /// Whether HEAD is still where `earlier` was to be made, for all that its message cares.
    pub fn has_base_of(&self, earlier: &Self, repo: &Repo) -> bool {
        const MOST_MERGES: usize = 10;
        if self.head == earlier.head {
            return true;
        }
        let commit = |id: Option<Oid>| repo.commit(id?).ok();
        match earlier.operation {
            // `git commit --amend --no-edit` changes only the files.
            Operation::Amend => commit(self.head)
                .zip(commit(earlier.head))
                .is_some_and(|(new, old)| new.parents == old.parents && new.message.trim() == old.message.trim()),
            // `git pull` may have put merges on top.
            Operation::New => {
                let below_merge =
                    |&id: &Oid| commit(Some(id)).filter(|it| it.parents.len() > 1).map(|it| it.parents[0]);
                std::iter::successors(self.head, below_merge).take(MOST_MERGES).any(|id| Some(id) == earlier.head)
            }
            Operation::Merge(_) | Operation::Prepared(_) => false,
        }
    }

    pub fn parents(&self, repo: &Repo) -> Result<Vec<Oid>> {
        Ok(match (&self.operation, self.head) {
            (Operation::Amend, Some(head)) => repo.commit(head)?.parents,
            (Operation::Merge(merged), head) => head.into_iter().chain(merged.iter().copied()).collect(),
            (_, head) => head.into_iter().collect(),
        })
    }

    /// The paths that it will change. An amend keeps the changes of the commit that it replaces.
    pub fn changed_paths(&self, repo: &Repo) -> Result<Vec<String>> {
        let mut paths = repo.staged_paths()?;
        if let (Operation::Amend, Some(head)) = (&self.operation, self.head) {
            paths.extend(repo.trees().changed_paths(&repo.commit(head)?)?);
            paths.sort_unstable();
            paths.dedup();
        }
        Ok(paths)
    }

    /// The message that git starts from; empty for a new commit.
    pub fn original_message(&self, repo: &Repo) -> Result<String> {
        Ok(match (&self.operation, self.head) {
            (Operation::Amend, Some(head)) => repo.commit(head)?.message,
            (Operation::Amend | Operation::New, _) => String::new(),
            (Operation::Merge(_) | Operation::Prepared(_), _) => prepared_by_git(repo),
        })
    }
}

fn prepared_by_git(repo: &Repo) -> String {
    ["SQUASH_MSG", "MERGE_MSG"].map(|name| file::peek(&repo.git_dir().join(name))).concat()
}

/// An amend keeps the author date, which git gives its hooks as `@SECONDS ZONE`.
fn has_author_date_of_head(repo: &Repo) -> bool {
    let date = std::env::var("GIT_AUTHOR_DATE").unwrap_or_default();
    let Some(Ok(seconds)) = date.trim_start_matches('@').split(' ').next().map(str::parse::<i64>) else { return false };
    let of_head = repo.head().and_then(|head| repo.author_time(head));
    // In a script, a new commit may start in the same second as the last one.
    let is_recent = (jiff::Timestamp::now().as_second() - 1..).contains(&seconds);
    !is_recent && of_head.is_ok_and(|time| time.seconds == seconds)
}
