//! Random histories on real git: no change is in two stable releases, none is lost, and versions only rise.
//!
//! The files show the expected result. Change 7 is the line `+7`, in a file of its own or in its own place in a shared
//! one, and each header names the changes that its commit adds or, as `-7`, removes. `PROPTEST_CASES` asks for more
//! histories.

use std::collections::BTreeSet;

use proptest::prelude::*;
use semver::Version;

use super::{decision, release, switch};
use crate::support::{Repo, seeded};

const BRANCHES: [&str; 3] = ["main", "beta", "develop"];
const MAIN: usize = 0;
const BETA: usize = 1;
/// Starts the subject of a commit that undoes another without saying so.
const BY_HAND: &str = "by-hand-";
const MOST_STEPS: usize = 30;

type Changes = BTreeSet<usize>;

/// `source` is another branch, and `nth` chooses among its commits.
#[derive(Clone, Debug)]
enum Action {
    Commit { kind: &'static str, is_shared: bool },
    Merge { source: usize },
    Squash { source: usize, lists_changes: bool },
    Rebase { source: usize },
    CherryPick { source: usize, nth: usize, records_origin: bool },
    Revert { nth: usize, says_so: bool },
    Release,
}

fn step() -> impl Strategy<Value = (usize, Action)> {
    let kind = prop::sample::select(&["fix", "feat", "feat!"][..]);
    let action = prop_oneof![
        6 => (kind, any::<bool>()).prop_map(|(kind, is_shared)| Action::Commit { kind, is_shared }),
        4 => (1..3usize).prop_map(|source| Action::Merge { source }),
        2 => (1..3usize, any::<bool>()).prop_map(|(source, lists_changes)| Action::Squash { source, lists_changes }),
        1 => (1..3usize).prop_map(|source| Action::Rebase { source }),
        4 => (1..3usize, 0..4usize, any::<bool>())
            .prop_map(|(source, nth, records_origin)| Action::CherryPick { source, nth, records_origin }),
        3 => (0..4usize, any::<bool>()).prop_map(|(nth, says_so)| Action::Revert { nth, says_so }),
        5 => Just(Action::Release),
    ];
    (0..BRANCHES.len(), action)
}

struct History {
    repo: Repo,
    /// The type of each change.
    kinds: Vec<&'static str>,
    /// In the files of the last stable release.
    shipped: Changes,
    /// Named by any stable release.
    announced: Changes,
    /// Named as removed by any stable release.
    withdrawn: Changes,
    /// Of the commits made by hand that any stable release named.
    headers: BTreeSet<String>,
}

impl History {
    fn new() -> Self {
        let repo = Repo::new();
        repo.write(".gitattributes", "CHANGELOG.md merge=union\n");
        repo.write("shared", (0..MOST_STEPS).map(|at| format!("a{at}\nb{at}\nc{at}\n")).collect::<String>());
        repo.commit("chore: start");
        repo.tag("v1.0.0");
        BRANCHES[1..].iter().for_each(|name| drop(repo.git(&["branch", name])));
        Self {
            repo,
            kinds: Vec::new(),
            shipped: Changes::new(),
            announced: Changes::new(),
            withdrawn: Changes::new(),
            headers: BTreeSet::new(),
        }
    }

    fn take(&mut self, branch: usize, action: &Action) {
        // Only `main` and `beta` release, and `main` is never rewritten.
        let branch = match action {
            Action::Release if branch != BETA => MAIN,
            Action::Rebase { .. } if branch == MAIN => BETA,
            _ => branch,
        };
        let other = |source: usize| BRANCHES[(branch + source) % BRANCHES.len()];
        switch(&self.repo, BRANCHES[branch]);
        match *action {
            Action::Commit { kind, is_shared } => self.commit(kind, is_shared),
            Action::Merge { source } => self.attempt(&["merge", "--no-edit", other(source)]),
            Action::Squash { source, lists_changes } => {
                self.commit_result(&["merge", "--squash", other(source)], "squash", lists_changes)
            }
            Action::Rebase { source } => self.attempt(&["rebase", other(source)]),
            Action::CherryPick { source, nth, records_origin } => {
                if let Some(commit) = self.nth_commit(&format!("HEAD..{}", other(source)), nth) {
                    self.attempt(&["cherry-pick", if records_origin { "-x" } else { "--no-edit" }, &commit]);
                }
            }
            Action::Revert { nth, says_so } => match self.nth_commit("v1.0.0..HEAD", nth) {
                Some(commit) if says_so => self.attempt(&["revert", "--no-edit", &commit]),
                Some(commit) => {
                    let word = format!("{BY_HAND}{}", self.repo.git(&["rev-list", "--count", "--all"]));
                    self.commit_result(&["revert", "--no-commit", &commit], &word, false);
                }
                None => {}
            },
            Action::Release => self.release(branch),
        }
    }

    /// A step that conflicts or changes nothing is not taken.
    fn attempt(&self, args: &[&str]) {
        if self.repo.try_git(args).code != Some(0) {
            self.repo.try_git(&[args[0], "--abort"]);
        }
    }

    fn nth_commit(&self, range: &str, nth: usize) -> Option<String> {
        let commits = self.repo.git(&["rev-list", "--no-merges", "--invert-grep", "--grep=^chore", range]);
        commits.lines().cycle().nth(nth).map(str::to_owned)
    }

    fn commit(&mut self, kind: &'static str, is_shared: bool) {
        let change = self.kinds.len();
        self.kinds.push(kind);
        if is_shared {
            let line = format!("b{change}\n");
            self.repo.write("shared", self.repo.read("shared").replace(&line, &format!("{line}+{change}\n")));
        } else {
            self.repo.write(&format!("own-{change}"), format!("+{change}\n"));
        }
        self.repo.commit(&format!("{kind}: +{change}"));
    }

    /// Commits what a git command stages, under a message that names no commit.
    fn commit_result(&self, args: &[&str], word: &str, lists_changes: bool) {
        let before = self.in_files();
        let is_clean = self.repo.try_git(args).code == Some(0);
        let after = self.in_files();
        if !is_clean || before == after {
            self.repo.git(&["reset", "--hard"]);
            return;
        }
        let added = after.difference(&before).map(|&change| (self.kinds[change], format!("+{change}")));
        let items: Vec<_> =
            added.chain(before.difference(&after).map(|change| ("fix", format!("-{change}")))).collect();
        let names: String = items.iter().map(|(_, name)| format!(" {name}")).collect();
        let message = if lists_changes {
            items.iter().fold(format!("Catch up{names}\n"), |text, (kind, name)| format!("{text}\n* {kind}: {name}\n"))
        } else {
            format!("{}: {word}{names}", items.iter().map(|&(kind, _)| kind).max_by_key(|kind| kind.len()).unwrap())
        };
        self.repo.commit(&message);
    }

    fn in_files(&self) -> Changes {
        let own = (0..self.kinds.len()).filter(|change| self.repo.path(format!("own-{change}")).exists());
        own.chain(numbers(&self.repo.read("shared"), '+')).collect()
    }

    fn release(&mut self, branch: usize) {
        let decision = decision(&self.repo, &[]);
        if branch == MAIN {
            self.check_changes(&decision);
        }
        let Some(next) = decision["next"].as_str() else { return };
        for tag in self.repo.git(&["tag", "--merged"]).lines() {
            assert!(Version::parse(next).unwrap() > Version::parse(&tag[1..]).unwrap(), "{}", self.story());
        }
        let tags = release(&self.repo, &[]);
        assert!(tags.split(' ').any(|tag| tag == decision["tag"]), "{}", self.story());
    }

    fn check_changes(&mut self, decision: &serde_json::Value) {
        let (mut added, mut removed) = (Changes::new(), Changes::new());
        let mut entries = Vec::new();
        for commit in decision["commits"].as_array().unwrap().iter().filter(|commit| commit["bump"] != "none") {
            let header = commit["header"].as_str().unwrap();
            let is_inverted = header.matches("Revert").count() % 2 == 1;
            let [adds, removes] = if is_inverted { ['-', '+'] } else { ['+', '-'] }.map(|sign| numbers(header, sign));
            added.extend(&adds);
            removed.extend(&removes);
            entries.push((header, adds, removes));
        }
        let now = self.in_files();
        assert!((&now - &self.shipped).is_subset(&added), "a change is lost\n{}", self.story());
        assert!((&self.shipped - &now).is_subset(&removed), "a revert is lost\n{}", self.story());
        // A change may be named again if it comes back, along with its removal, or in one header with news.
        let old = &(&self.announced - &(&now - &self.shipped)) - &removed;
        let old_removals = &(&self.withdrawn - &(&self.shipped - &now)) - &added;
        for (header, adds, removes) in entries {
            let is_old = adds.is_subset(&old) && removes.is_subset(&old_removals);
            // Such a commit is new work, even if a merge then discards it.
            let is_new = header.contains(BY_HAND) && self.headers.insert(header.to_owned());
            assert!(!is_old || is_new, "`{header}` is in two releases\n{}", self.story());
        }
        self.announced.extend(added);
        self.withdrawn.extend(removed);
        self.shipped = now;
    }

    fn story(&self) -> String {
        self.repo.git(&["log", "--graph", "--oneline", "--decorate"])
            + "\n"
            + &self.repo.relx(&["next", "--explain"]).stdout
    }
}

/// The numbers that follow `sign`.
fn numbers(text: &str, sign: char) -> Changes {
    text.split([' ', '"', '\n']).filter_map(|word| word.strip_prefix(sign)?.parse().ok()).collect()
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn each_change_ships_once_and_versions_only_rise(steps in prop::collection::vec(step(), 0..=MOST_STEPS)) {
        let mut history = History::new();
        steps.iter().for_each(|(branch, action)| history.take(*branch, action));
        // In the end, everything comes together.
        history.take(MAIN, &Action::Release);
        for source in [1, 2] {
            history.take(MAIN, &Action::Merge { source });
            history.take(MAIN, &Action::Release);
        }
    }
}
