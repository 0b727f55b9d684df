//! Hands a message to `git commit`, and keeps it if that fails.

use std::ffi::{OsStr, OsString};

use crate::git::Repo;
use crate::hooks::Draft;
use crate::report::{Error, Result};

/// The words after `--`.
pub struct GitWords<'a>(pub &'a [OsString]);

impl GitWords<'_> {
    /// Whether git may commit something other than what is staged now. When in doubt, git is left to say.
    pub fn choose_content(&self) -> bool {
        let is_path = |word: &OsString| !word.to_string_lossy().starts_with('-');
        self.0.iter().any(is_path)
            || self.has(&['a', 'p'], &["--all", "--amend", "--patch", "--interactive", "--pathspec-from-file"])
    }

    /// The trailer that git would add, so that lint sees it. Git does not add it a second time.
    pub fn sign_off(&self, repo: &Repo) -> Result<Option<String>> {
        if !self.has(&['s'], &["--signoff"]) {
            return Ok(None);
        }
        let identity = repo.git(["var", "GIT_COMMITTER_IDENT"]).run()?;
        Ok(identity.rsplit_once('>').map(|(who, _time)| format!("Signed-off-by: {who}>")))
    }

    fn open_editor(&self) -> bool {
        self.has(&['e'], &["--edit"])
    }

    /// A long option also stands for those that begin with it: `--all` for `--allow-empty`.
    fn has(&self, short: &[char], long: &[&str]) -> bool {
        self.0.iter().map(|word| word.to_string_lossy()).any(|word| match word.strip_prefix('-') {
            Some(letters) if !letters.starts_with('-') => {
                letters.split(['S', 'u']).next().is_some_and(|flags| flags.contains(short))
            }
            _ => long.iter().any(|option| word.starts_with(option)),
        })
    }
}

pub fn commit(repo: &Repo, text: &str, words: &GitWords<'_>) -> Result<()> {
    let draft = Draft::of(repo);
    draft.save(text.as_bytes())?;
    // Paths among the words count from where the user stands.
    let mut git =
        repo.git([OsStr::new("-C"), std::env::current_dir()?.as_os_str()]).args(["-c", "i18n.commitEncoding=UTF-8"]);
    if !words.open_editor() {
        // A line such as `#8 explains why` is the user's text, not a comment.
        git = git.args(["-c", "commit.cleanup=whitespace"]);
    }
    if git.args(["commit", "--file"]).arg(draft.path()).args(words.0).interactive()?.success() {
        return draft.discard();
    }
    // The commit-msg hook discards a draft that passes, and git can fail after that.
    if draft.read()?.is_none() {
        draft.save(text.as_bytes())?;
    }
    Err(Error::new("git did not commit").hint(retry_advice(repo)))
}

pub fn keep(repo: &Repo, text: &str) -> Result<String> {
    Draft::of(repo).save(text.as_bytes()).map(|()| retry_advice(repo))
}

fn retry_advice(repo: &Repo) -> String {
    let draft = Draft::of(repo);
    format!(
        "the message is saved in {}; `relx commit` offers it again, and `git commit` opens it in the editor",
        draft.shown(repo)
    )
}
