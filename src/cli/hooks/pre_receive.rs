//! The pre-receive hook: checks a push on the server, under a config that the push cannot change.

use super::pushed_commits::{PushedCommits, RefGroup};
use crate::cli::{Context, Exit};
use crate::config::{self, Config, FILE_NAME};
use crate::git::{Oid, Repo};
use crate::hooks::{Push, Update};
use crate::lint::Stage;
use crate::report::{Reporter, Result};

pub fn run(input: &str, context: &Context) -> Result<Exit> {
    let repo = Repo::discover()?;
    let updates = Update::received(&repo, input)?;
    if updates.is_empty() {
        return Ok(Exit::Done);
    }
    let server = Server::read(&repo, &updates, context)?;
    let mut config = server.config(&updates)?;
    server.resolve_since(&mut config, &updates)?;
    let push = Push::received(&repo, updates, |branch| config.lint.ignores_branch(branch))?;

    let mut commits = PushedCommits::new(&repo, &push, &context.console);
    let mut other_tips = Vec::new();
    for update in &push.updates {
        let Some(branch) = update.branch() else {
            other_tips.push(update.commit);
            continue;
        };
        // A `fixup!` may wait on a topic branch, but no one will squash it on the default one.
        let stage = if server.is_default(branch) { Stage::Range } else { Stage::Push };
        commits.check(&RefGroup { config: &config, branch: Some(branch), tips: vec![update.commit], stage })?;
    }
    commits.check(&RefGroup { config: &config, branch: None, tips: other_tips, stage: Stage::Push })?;
    if commits.show() {
        return Ok(Exit::Done);
    }
    context.console.alert(
        "relx: the server refused the push. Reword the last commit with `git commit --amend`, others with `git rebase -i`",
    );
    Ok(Exit::Rejected)
}

/// The repository as it was before the push.
struct Server<'a> {
    repo: &'a Repo,
    context: &'a Context,
    has_branches: bool,
    /// The default branch's name, and its commit if it has one.
    default: Option<(String, Option<Oid>)>,
}

impl<'a> Server<'a> {
    fn read(repo: &'a Repo, updates: &[Update], context: &'a Context) -> Result<Self> {
        let has_branches = !repo.refs("refs/heads/")?.is_empty();
        let default = match repo.main_branch()? {
            Some(branch) => Some((branch.name, Some(branch.target))),
            None if has_branches => repo.branch()?.map(|name| (name, None)),
            None => {
                let pushed: Vec<&str> = updates.iter().filter_map(Update::branch).collect();
                repo.main_among(&pushed)?.map(|name| (name.to_owned(), None))
            }
        };
        Ok(Self { repo, context, has_branches, default })
    }

    fn is_default(&self, branch: &str) -> bool {
        self.default.as_ref().is_some_and(|(name, _)| name == branch)
    }

    fn config(&self, updates: &[Update]) -> Result<Config> {
        let console = &self.context.console;
        if self.context.config_file().is_some() || self.repo.git_dir().join(FILE_NAME).exists() {
            return self.context.config().cloned();
        }
        let Some((name, current)) = self.default.as_ref().filter(|(_, commit)| commit.is_some() || !self.has_branches)
        else {
            console.warn(
                "the server has no default branch, so relx checks this push with its default settings. On the \
                 server, run `git symbolic-ref HEAD refs/heads/BRANCH`",
            );
            return Ok(Config::default());
        };
        if self.repo.branch()?.as_ref() != Some(name) {
            console.warn(&format!(
                "the server's HEAD names no branch, so relx uses {name} as the default branch. On the server, run \
                 `git symbolic-ref HEAD refs/heads/{name}`"
            ));
        }
        // Once it is on the default branch, a config that does not load would stop everyone's pushes.
        let mut pushed = None;
        if let Some(update) = updates.iter().find(|update| update.branch() == Some(name)) {
            let refusal = format!("the server refuses a push that leaves {name} with a config that it cannot read");
            pushed = Some(config::load_at(self.repo, update.commit).map_err(|error| error.hint(refusal))?);
        }
        match (current.map(|commit| config::load_at(self.repo, commit)), pushed) {
            (Some(Ok(config)), _) => Ok(config),
            (Some(Err(error)), None) => {
                Err(error.hint(format!("the server refuses all other pushes until one fixes {name}")))
            }
            (_, pushed) => {
                console.note(&format!("relx: the server has no config yet, so it uses the one pushed to {name}"));
                Ok(pushed.unwrap_or_default())
            }
        }
    }

    /// A `since` that the server lacks must not stop every push. In the first push, its tag may come along.
    fn resolve_since(&self, config: &mut Config, updates: &[Update]) -> Result<()> {
        let Some(since) = &config.lint.since else { return Ok(()) };
        if self.repo.try_resolve(since)?.is_some() {
            return Ok(());
        }
        let pushed = updates.iter().find(|update| !self.has_branches && update.tag() == Some(since));
        if pushed.is_none() {
            let warning = format!("the server does not have `{since}`, so `since` skips no commits");
            self.context.console.warn(&warning);
        }
        config.lint.since = pushed.map(|update| update.commit.to_string());
        Ok(())
    }
}
