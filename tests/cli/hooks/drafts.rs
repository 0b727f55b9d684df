//! A draft opens for the commit that it was written for, and for no other.

use predicates::str::{contains, ends_with, starts_with};

use super::{commit, installed, last_message, shown, typing, with_editor};
use crate::git::in_every_format;
use crate::support::{Outcome, Repo, Run};

const COMMIT: [&str; 2] = ["commit", "--allow-empty"];
const AMEND: [&str; 3] = ["commit", "--allow-empty", "--amend"];

/// An editor script that corrects the type in what it is shown.
const CORRECT: &str = r#"sed 's/^feta/feat/' "$1" > "$1.new" && mv "$1.new" "$1""#;

fn started(repo: Repo) -> Repo {
    repo.commit("chore: start");
    repo.write("old", "");
    repo.commit("fix: old\n\nRefs: #1");
    installed(repo)
}

/// The command that the last line of a rejection names.
#[track_caller]
pub(super) fn advice(rejected: &Outcome) -> String {
    let line = rejected.stderr.lines().find(|line| line.starts_with("relx: nothing was committed"));
    line.and_then(|line| line.split('`').nth(1)).unwrap_or_else(|| panic!("no advice in {rejected:?}")).to_owned()
}

/// Leaves a draft that passes lint, as when the config is broken for a moment.
fn leave_good_draft(repo: &Repo, command: &[&str], message: &str) {
    repo.config("broken");
    repo.try_git(&[command, &["-m", message]].concat()).code(1);
    repo.config("");
}

/// The contents of all draft files.
pub(super) fn saved(repo: &Repo) -> String {
    let older = std::fs::read_dir(repo.path(".git/relx/drafts")).into_iter().flatten().map(|file| file.unwrap().path());
    older.chain([repo.path(".git/relx/draft")]).filter_map(|path| std::fs::read_to_string(path).ok()).collect()
}

#[test]
fn a_rejected_amend_opens_in_the_next_amend_without_the_old_trailers() {
    in_every_format(|repo| {
        let repo = started(repo);
        repo.try_git(&[&AMEND[..], &["-m", "feta: new\n\nA long story."]].concat()).code(1);
        with_editor(&repo, &COMMIT, "").code(1);
        assert!(
            !shown(&repo).contains("story")
                && shown(&repo).contains("A draft for an amend on main is in .git/relx/draft")
        );
        with_editor(&repo, &AMEND, CORRECT).success();
        assert!(shown(&repo).contains("It replaces this message:\n# relx>   fix: old\n"), "{}", shown(&repo));
        assert_eq!(repo.git(&["log", "--format=%B"]), "feat: new\n\nA long story.\n\nchore: start");
    });
}

#[test]
fn a_rejected_reword_opens_in_the_amend_that_git_advises() {
    let repo = started(Repo::new());
    repo.commit("fix: later");
    let editor = r#"sequence.editor=sed -i.old 1s/pick/reword/"#;
    let rebase = ["-c", editor, "rebase", "--interactive", "--keep-empty", "HEAD~2"];
    let rejected = with_editor(&repo, &rebase, r#"printf 'feta: new\n\nA long story.\n' > "$1""#).code(1);
    assert_eq!(advice(&rejected), "git commit --amend");
    with_editor(&repo, &AMEND, CORRECT).success();
    repo.git(&["rebase", "--continue"]);
    assert_eq!(repo.git(&["log", "-1", "--format=%B", "main~"]), "feat: new\n\nA long story.");
}

#[test]
fn an_amend_of_the_files_alone_neither_takes_the_draft_nor_loses_it() {
    let repo = started(Repo::new());
    leave_good_draft(&repo, &AMEND, "feat: new");
    repo.git(&[&AMEND[..], &["--no-edit"]].concat());
    repo.command("git").args(AMEND).env("GIT_EDITOR", "true").run().success();
    repo.git(&[&["-c", "core.editor=/usr/bin/true"], &AMEND[..]].concat());
    assert_eq!(last_message(&repo), "fix: old\n\nRefs: #1");
    with_editor(&repo, &AMEND, "").success();
    assert_eq!(last_message(&repo), "feat: new");
}

#[test]
fn each_branch_keeps_its_own_draft() {
    let repo = started(Repo::new());
    leave_good_draft(&repo, &COMMIT, "feat: for main");
    repo.git(&["switch", "--quiet", "--create", "side"]);
    with_editor(&repo, &COMMIT, "").code(1).stderr(contains("Aborting commit"));
    assert!(shown(&repo).contains("A draft for another commit on main is in .git/relx/draft\n"), "{}", shown(&repo));
    commit(&repo, "feta: for side").code(1);
    with_editor(&repo, &COMMIT, CORRECT).success();
    assert_eq!(last_message(&repo), "feat: for side");
    repo.git(&["switch", "--quiet", "main"]);
    with_editor(&repo, &COMMIT, "").success();
    assert_eq!(last_message(&repo), "feat: for main");
    assert!(!repo.path(".git/relx/drafts.json").exists() && !repo.path(".git/relx/draft").exists());
}

#[test]
fn a_draft_that_its_branch_has_moved_past_is_only_named() {
    let repo = started(Repo::new());
    leave_good_draft(&repo, &COMMIT, "feat: stale");
    repo.commit("fix: past the hooks");
    with_editor(&repo, &COMMIT, &typing("fix: b")).success();
    assert!(!shown(&repo).contains("stale") && shown(&repo).contains("is in .git/relx/draft\n"), "{}", shown(&repo));
    with_editor(&repo, &COMMIT, &typing("fix: c")).success();
    assert!(!shown(&repo).contains("draft"), "{}", shown(&repo));
    assert_eq!(saved(&repo), "feat: stale\n");
}

#[test]
fn a_rejected_merge_opens_when_it_is_concluded() {
    let repo = started(Repo::new());
    repo.git(&["switch", "--quiet", "--create", "side", "HEAD~"]);
    repo.commit("fix: on the side");
    repo.git(&["switch", "--quiet", "main"]);
    commit(&repo, "feta: not for the merge").code(1);
    let rejected = with_editor(&repo, &["merge", "--edit", "side"], r#"echo 'feta: join' > "$1""#).code(1);
    assert_eq!(advice(&rejected), "git commit");
    with_editor(&repo, &["commit"], CORRECT).success();
    assert_eq!(last_message(&repo), "feat: join");
    with_editor(&repo, &COMMIT, CORRECT).success();
    assert_eq!(last_message(&repo), "feat: not for the merge");
}

#[test]
fn a_rejected_squash_opens_in_place_of_gits_list() {
    let repo = started(Repo::new());
    repo.git(&["switch", "--quiet", "--create", "side"]);
    repo.write("a", "");
    repo.commit("fix: on the side");
    repo.git(&["switch", "--quiet", "main"]);
    repo.git(&["merge", "--squash", "side"]);
    commit(&repo, "feta: all of it").code(1);
    with_editor(&repo, &["commit"], CORRECT).success();
    assert_eq!(last_message(&repo), "feat: all of it");
}

#[test]
fn a_rejected_cherry_pick_opens_when_it_is_concluded() {
    let repo = started(Repo::new());
    for branch in ["side", "other"] {
        repo.git(&["switch", "--quiet", "--create", branch, "main"]);
        repo.write("old", branch);
        repo.commit(&format!("fix: on {branch}"));
    }
    repo.try_git(&["cherry-pick", "side"]).code(1);
    repo.git(&["add", "--all"]);
    assert_eq!(advice(&repo.try_git(&["commit", "-m", "feta: picked"])), "git commit");
    with_editor(&repo, &["commit"], CORRECT).success();
    assert_eq!(repo.git(&["log", "-2", "--format=%s"]), "feat: picked\nfix: on other");
}

#[test]
fn a_linked_worktree_has_drafts_of_its_own() {
    let repo = started(Repo::new());
    repo.git(&["worktree", "add", "--quiet", "../linked"]);
    let linked = repo.beside("linked");
    linked.try_git(&[&AMEND[..], &["-m", "feta: linked"]].concat()).code(1);
    assert_eq!(saved(&repo), "");
    with_editor(&linked, &AMEND, CORRECT).success();
    assert_eq!(last_message(&linked), "feat: linked");
}

#[test]
fn a_deleted_draft_is_gone_and_a_damaged_list_loses_none() {
    let repo = started(Repo::new());
    commit(&repo, "feta: unwanted").code(1);
    std::fs::remove_file(repo.path(".git/relx/draft")).unwrap();
    with_editor(&repo, &COMMIT, "").code(1);
    assert!(!shown(&repo).contains("unwanted") && !shown(&repo).contains("draft"), "{}", shown(&repo));
    commit(&repo, "feta: wanted").code(1);
    repo.write(".git/relx/drafts.json", "{");
    with_editor(&repo, &COMMIT, CORRECT).success();
    assert_eq!(last_message(&repo), "feat: wanted");
}

#[test]
fn a_closed_draft_is_deleted_after_90_days() {
    let repo = started(Repo::new());
    for (name, days) in [("old", 91), ("recent", 89)] {
        repo.write(&format!(".git/relx/drafts/{name}"), format!("{name}\n"));
        let file = std::fs::File::options().write(true).open(repo.path(".git/relx/drafts").join(name)).unwrap();
        file.set_modified(std::time::SystemTime::now() - std::time::Duration::from_secs(days * 86_400)).unwrap();
    }
    commit(&repo, "feta: a").code(1);
    commit(&repo, "feat: a").success();
    let saved = saved(&repo);
    assert!(saved.contains("recent") && saved.contains("feta: a") && !saved.contains("old"), "{saved}");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "only Linux shows git's arguments to a hook")]
fn the_error_comes_first_and_one_command_that_fits_comes_last() {
    let repo = started(Repo::new());
    repo.write("my file", "1");
    repo.commit("fix: a");
    repo.write("my file", "2");
    repo.git(&["config", "alias.oops", "commit --amend"]);
    let cases: [(&[&str], &str); 7] = [
        (&["commit", "-am", "feta: a"], "git commit --all"),
        (&["commit", "-qm", "feta: a", "my file"], "git commit -- 'my file'"),
        (&["commit", "--amend", "--reset-author", "--message=feta: a"], "git commit --amend --reset-author"),
        (&["-C", ".", "oops", "-mfeta: a"], "git commit --amend"),
        (&["commit", "--amen", "--no-amend", "-a", "--message", "--amend"], "git commit --all"),
        (
            &["commit", "-a", "--author", "A B <a@example.com>", "-m", "x"],
            "git commit --all --author='A B <a@example.com>'",
        ),
        (&["commit", "--allow-empty", "--trailer", "Refs: #8", "-m", "x"], "git commit --allow-empty"),
    ];
    for (arguments, expected) in cases {
        let rejected = repo.try_git(arguments).code(1);
        let own: Vec<&str> = rejected.stderr.lines().filter(|line| line.starts_with("relx:")).collect();
        assert_eq!(own, [format!("relx: nothing was committed. To edit your draft, run `{expected}`")]);
        rejected.stderr(starts_with("error[")).stderr(ends_with("`\n"));
    }
}

#[test]
fn where_gits_arguments_cannot_be_seen_the_author_date_tells_an_amend() {
    let repo = started(Repo::new());
    let of_head = repo.git(&["log", "-1", "--format=@%ad", "--date=raw"]);
    repo.write("../message", "feta: a\n");
    for (date, expected) in [(of_head.as_str(), "git commit --amend"), ("@1000000000 +0000", "git commit")] {
        let mut hook = repo.script_command(".git/hooks/commit-msg");
        assert_eq!(advice(&hook.arg("../message").env("GIT_AUTHOR_DATE", date).run().code(1)), expected);
    }
}

#[test]
fn without_the_shim_the_advice_names_the_file_from_any_folder() {
    let repo = Repo::new();
    repo.write("deep/a", "");
    repo.git(&["add", "deep"]);
    repo.script(".git/hooks/commit-msg", r#"relx hooks run commit-msg "$@""#);
    assert_eq!(advice(&repo.try_git(&["commit", "-m", "x"])), "git commit --edit --file .git/relx/draft");
    let deep = repo.within("deep");
    let command = advice(&deep.try_git(&["commit", "-m", "feta: a"]));
    with_editor(&deep, &command.split(' ').skip(1).collect::<Vec<_>>(), CORRECT).success();
    assert_eq!(last_message(&repo), "feat: a");
}
