//! Random days of work with rejected messages, on real git. No typed text is lost, a draft opens for its own
//! commit, and none is committed unseen or for another commit.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;

use super::drafts::saved;
use super::{installed, with_editor};
use crate::support::{Outcome, Repo, Run, seeded};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Command {
    Commit,
    Amend,
    Reword,
    Merge,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Writing {
    /// With `-m`.
    Flag,
    /// In the editor, above what it shows.
    Editor,
    /// The editor is closed unsaved.
    Unsaved,
    /// `GIT_EDITOR=true`, as scripts do.
    Unseen,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    None,
    BadHeader,
    /// The draft that it leaves passes lint later, so only relx keeps it out of the wrong commit.
    BrokenConfig,
}

#[derive(Clone, Copy, Debug)]
enum Step {
    Write(Command, Writing, Fault),
    Switch,
    Abort,
}

fn step() -> impl Strategy<Value = Step> {
    use prop::sample::select;
    let command =
        select(vec![Command::Commit, Command::Commit, Command::Amend, Command::Amend, Command::Reword, Command::Merge]);
    let writing = select(vec![Writing::Flag, Writing::Editor, Writing::Editor, Writing::Unsaved, Writing::Unseen]);
    let fault = select(vec![Fault::None, Fault::None, Fault::BadHeader, Fault::BrokenConfig]);
    prop_oneof![
        8 => (command, writing, fault).prop_map(|(command, writing, fault)| Step::Write(command, writing, fault)),
        1 => Just(Step::Switch),
        1 => Just(Step::Abort),
    ]
}

/// The commit that a message is for: its branch, HEAD, and what is done there.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    branch: &'static str,
    head: String,
    command: Command,
}

struct Day {
    repo: Repo,
    branches: [&'static str; 2],
    /// Each step types one word that no other step does. These were rejected, and are in no commit yet.
    uncommitted: BTreeMap<String, Place>,
    /// The word that the editor must show at a place.
    due: BTreeMap<Place, String>,
}

impl Day {
    fn new() -> Self {
        let repo = Repo::new();
        repo.commit("chore: start");
        repo.git(&["tag", "start"]);
        repo.write("first", "");
        repo.commit("fix: first");
        repo.git(&["branch", "side"]);
        Self { repo: installed(repo), branches: ["main", "side"], uncommitted: BTreeMap::new(), due: BTreeMap::new() }
    }

    fn is_in(&self, state: &str) -> bool {
        self.repo.path(".git").join(state).exists()
    }

    fn take(&mut self, step: Step, word: &str) {
        match step {
            Step::Write(command, writing, fault) => self.write(command, writing, fault, word),
            Step::Switch if self.repo.try_git(&["switch", self.branches[1]]).code == Some(0) => self.branches.reverse(),
            Step::Switch => {}
            Step::Abort if self.is_in("MERGE_HEAD") => drop(self.repo.git(&["merge", "--abort"])),
            Step::Abort => drop(self.repo.try_git(&["rebase", "--abort"])),
        }
        let saved = saved(&self.repo);
        assert_eq!(self.uncommitted.keys().find(|word| !saved.contains(*word)), None, "typed text is lost");
    }

    fn write(&mut self, mut command: Command, writing: Writing, fault: Fault, word: &str) {
        let is_merge = || self.repo.try_git(&["rev-parse", "--verify", "--quiet", "HEAD^2"]).code == Some(0);
        let concludes_merge = self.is_in("MERGE_HEAD");
        if concludes_merge {
            command = Command::Merge;
        } else if command == Command::Reword && (writing == Writing::Flag || self.is_in("rebase-merge") || is_merge()) {
            command = Command::Amend;
        }
        let kind = if command == Command::Reword { Command::Amend } else { command };
        let place = Place { branch: self.branches[0], head: self.repo.head(), command: kind };
        let opens_draft =
            matches!(writing, Writing::Editor | Writing::Unsaved) && (kind != Command::Merge || concludes_merge);

        // Git rewords no empty commit.
        if command == Command::Commit {
            let file = word.replace("word", "file");
            self.repo.write(&file, "");
            self.repo.git(&["add", &file]);
        }
        self.repo.config(if fault == Fault::BrokenConfig { "broken" } else { "" });
        self.repo.beside("editor").write("shown", "");
        let header = if fault == Fault::BadHeader { "feta: change it" } else { "feat: change it" };
        let outcome = self.run(command, writing, &format!("{header}\n\n{word}\n\n"));
        if !self.is_in("MERGE_HEAD") {
            self.repo.git(&["reset", "--quiet", "--hard"]);
        }
        let shown = super::shown(&self.repo);
        if let Some(due) = self.due.get(&place).filter(|_| opens_draft) {
            assert!(shown.contains(due), "{due} does not open in:\n{shown}\n{outcome:?}");
        }

        let message = self.repo.git(&["log", "-1", "--format=%B"]);
        let committed: BTreeSet<String> = self.uncommitted.keys().filter(|it| message.contains(*it)).cloned().collect();
        for word in committed {
            let own = self.uncommitted.remove(&word).unwrap();
            assert!(shown.contains(&word), "{word} was committed unseen: {outcome:?}");
            assert_eq!((own.branch, own.command), (place.branch, place.command), "{word} was for another commit");
        }
        if outcome.stderr.contains("relx: nothing was committed") {
            if matches!(writing, Writing::Flag | Writing::Editor) {
                self.uncommitted.insert(word.to_owned(), place.clone());
                self.due.insert(place, word.to_owned());
            }
        } else if outcome.code == Some(0) && (writing != Writing::Unseen || kind == Command::Merge) {
            self.due.retain(|other, _| other.branch != place.branch);
        }
    }

    fn run(&self, command: Command, writing: Writing, text: &str) -> Outcome {
        let other;
        let mut arguments = match command {
            Command::Merge if !self.is_in("MERGE_HEAD") => {
                other = self.repo.git(&["commit-tree", "-p", "start", "-m", "fix: other", "start^{tree}"]);
                vec!["merge", "--no-ff", if writing == Writing::Flag { "--no-edit" } else { "--edit" }, &other]
            }
            Command::Commit | Command::Merge => vec!["commit", "--allow-empty"],
            Command::Amend => vec!["commit", "--allow-empty", "--amend"],
            Command::Reword => vec!["-c", "sequence.editor=sed -i.old 1s/pick/reword/", "rebase", "-i", "HEAD~"],
        };
        match writing {
            Writing::Flag => {
                arguments.extend(["-m", text]);
                self.repo.try_git(&arguments)
            }
            Writing::Editor => with_editor(&self.repo, &arguments, &super::typing(text)),
            Writing::Unsaved => with_editor(&self.repo, &arguments, ""),
            Writing::Unseen => self.repo.command("git").args(arguments).env("GIT_EDITOR", "true").run(),
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 10, ..seeded(12) })]

    #[test]
    fn no_text_is_lost_and_no_draft_is_committed_unseen(steps in prop::collection::vec(step(), 20)) {
        let mut day = Day::new();
        for (number, step) in steps.into_iter().enumerate() {
            day.take(step, &format!("word{number:02}"));
        }
    }
}
