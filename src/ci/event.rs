//! What started a CI run, in terms that are the same on every system.

use std::fmt;

use super::variable;

/// A value, and the variable or field that it came from.
#[derive(Clone, Debug)]
pub struct CiValue {
    pub value: String,
    pub source: &'static str,
}

/// Where the run's own commits begin.
#[derive(Clone, Debug)]
pub enum Base {
    /// What a pull request is to be merged into. Systems give the commit, the branch, both or neither.
    Target { commit: Option<CiValue>, branch: Option<CiValue> },
    /// The ref's commit before the push: all zeros if it is new, and not in the clone if the push was forced.
    Before(Option<CiValue>),
    /// The revision that the pipeline names by hand.
    Given(CiValue),
    /// The push removed a ref, and so brought no commits.
    Deleted,
}

#[derive(Clone, Debug)]
pub struct Event {
    /// For people: `pull request #12`, `push`.
    pub name: String,
    pub title: Option<CiValue>,
    /// Who opened the pull request, as a name and perhaps an address, where the system tells.
    pub author: Option<(String, String)>,
    pub(super) base: Base,
    /// The last of the run's commits; `None` if only the checkout tells.
    pub(super) head: Option<CiValue>,
    pub(super) default_branch: Option<String>,
    /// The target of a pull request, which `RELX_BASE` does not change.
    pub(super) target: Option<String>,
    /// Whether a title exists, even if the system does not pass it on.
    pub is_pull_request: bool,
    /// How many commits the pull request has, where the system tells.
    pub commit_count: Option<u64>,
}

impl CiValue {
    pub(super) fn variable(name: &'static str) -> Option<Self> {
        variable(name).map(|value| Self { value, source: name })
    }
}

impl fmt::Display for CiValue {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} ({})", self.value, self.source)
    }
}

impl Event {
    pub(super) fn push(before: Option<CiValue>, head: Option<CiValue>) -> Self {
        let name = "push".to_owned();
        Self {
            name,
            title: None,
            author: None,
            base: Base::Before(before),
            head,
            default_branch: None,
            target: None,
            is_pull_request: false,
            commit_count: None,
        }
    }

    pub(super) fn pull_request(number: Option<String>, base: Base, head: Option<CiValue>) -> Self {
        let name = number.map_or_else(|| "pull request".to_owned(), |number| format!("pull request #{number}"));
        let target = match &base {
            Base::Target { branch: Some(branch), .. } => Some(branch.value.clone()),
            _ => None,
        };
        Self { name, base, target, is_pull_request: true, ..Self::push(None, head) }
    }

    pub(super) fn target_branch(&self) -> Option<String> {
        self.target.as_deref().map(super::short_branch)
    }

    /// Takes what a pipeline passes in by hand, where its system has no variable for it.
    pub(super) fn take_overrides(&mut self) {
        if let Some(title) = CiValue::variable("RELX_PR_TITLE") {
            self.title = Some(title);
        }
        if let Some(base) = CiValue::variable("RELX_BASE") {
            self.base = Base::Given(base);
        }
    }
}
