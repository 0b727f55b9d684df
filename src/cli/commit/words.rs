//! What the words after `--` will make `git commit` do.

use std::ffi::OsString;

use crate::git::Repo;
use crate::report::Result;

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
        if !self.after("--no-signoff").has(&['s'], &["--signoff"]) {
            return Ok(None);
        }
        let identity = repo.git(["var", "GIT_COMMITTER_IDENT"]).run()?;
        Ok(identity.rsplit_once('>').map(|(who, _time)| format!("Signed-off-by: {who}>")))
    }

    pub fn open_editor(&self) -> bool {
        self.after("--no-edit").has(&['e'], &["--edit"])
    }

    /// The words that `negation` does not take back.
    fn after(&self, negation: &str) -> Self {
        Self(self.0.rsplit(|word| word == negation).next().unwrap_or_default())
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
