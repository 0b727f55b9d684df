//! A change ships once, however it was copied between branches.

use predicates::str::contains;

use super::{branch, bumping, merge, next, release, revert, switch, touch};
use crate::support::{Repo, Run, git_has_reftable};

const BREAKING: &str = "feat!: drop the old API";

/// v1.0.0 on `main`, with a file of twenty numbered lines, and `side` checked out.
fn forked(side: &str) -> Repo {
    fork(Repo::new(), side)
}

fn fork(repo: Repo, side: &str) -> Repo {
    repo.write("shared", (0..20).map(|line| format!("line {line}\n")).collect::<String>());
    repo.commit("chore: start");
    repo.tag("v1.0.0");
    branch(&repo, side);
    repo
}

/// Commits `text` as a new line under a line of the shared file.
fn insert(repo: &Repo, under: usize, text: &str, message: &str) -> String {
    let line = format!("line {under}\n");
    repo.write("shared", repo.read("shared").replace(&line, &format!("{line}{text}\n")));
    repo.commit(message)
}

fn pick(repo: &Repo, args: &[&str]) -> String {
    repo.git(&[&["cherry-pick"], args].concat());
    repo.head()
}

fn squash(repo: &Repo, source: &str, message: &str) -> String {
    repo.git(&["merge", "--quiet", "--squash", source]);
    repo.commit(message)
}

fn join(repo: &Repo, source: &str) {
    merge(repo, source, &format!("Merge branch '{source}'"));
}

/// Merges `source`, and keeps this side of each conflict.
fn join_keeping_ours(repo: &Repo, source: &str) {
    repo.git(&["merge", "--quiet", "--no-edit", "-X", "ours", source]);
}

/// `develop` has a breaking change and a fix in the shared file. `main` has moved on in that file, and is checked out.
fn diverged(repo: Repo) -> (Repo, String) {
    let repo = fork(repo, "develop");
    let original = insert(&repo, 2, "new", BREAKING);
    insert(&repo, 8, "fixed", "fix: other");
    switch(&repo, "main");
    insert(&repo, 15, "note", "docs: note");
    (repo, original)
}

#[test]
fn a_pre_release_that_was_copied_to_main_and_merged_back_leaves_nothing_to_release() {
    let ways: [fn(&Repo); 5] = [
        |repo| drop(squash(repo, "beta", "feat!: version two (#7)")),
        |repo| drop(repo.git(&["merge", "--squash", "beta"]) + &repo.git(&["commit", "--no-edit"])),
        |repo| drop(pick(repo, &["v1.0.0..beta"])),
        |repo| drop(pick(repo, &["-x", "v1.0.0..beta"])),
        |repo| {
            repo.git(&["rebase", "--force-rebase", "--ignore-date", "main", "beta^0"]);
            repo.git(&["switch", "--force-create", "main"]);
        },
    ];
    for (copy, has_moved) in ways.iter().flat_map(|way| [(way, false), (way, true)]) {
        let repo = forked("beta");
        insert(&repo, 2, "new", BREAKING);
        insert(&repo, 2, "newer", "fix: finish it");
        touch(&repo, "other", "feat: add more");
        assert_eq!(release(&repo, &[]), "v2.0.0-beta.1");
        switch(&repo, "main");
        if has_moved {
            insert(&repo, 15, "note", "docs: note");
        }
        copy(&repo);
        assert_eq!(release(&repo, &[]), "v2.0.0");
        switch(&repo, "beta");
        join_keeping_ours(&repo, "main");
        next(&repo, &[]).stdout("");
        touch(&repo, "late", "fix: late");
        next(&repo, &[]).stdout("2.0.1-beta.1\n");
        switch(&repo, "main");
        join(&repo, "beta");
        assert_eq!(bumping(&repo, &[]), ["fix: late"]);
    }
}

#[test]
fn every_command_leaves_out_a_released_cherry_pick_and_explain_names_it() {
    let (repo, original) = diverged(Repo::new());
    let copy = pick(&repo, &[&original]);
    assert_eq!(release(&repo, &[]), "v2.0.0");
    join(&repo, "develop");
    let explained = next(&repo, &["--explain"]).stdout;
    let line = explained.lines().find(|line| line.contains(BREAKING)).unwrap();
    assert!(line.ends_with(&format!("(already released, as its copy {})", &copy[..7])), "{explained}");
    let notes = repo.relx(&["changelog"]).success().stdout;
    assert!(notes.contains("2.0.1") && notes.contains("other") && !notes.contains("old API"), "{notes}");
    repo.add_remote();
    repo.relx(&["hooks", "install"]).success();
    repo.try_git(&["push", "--follow-tags", "origin", "main"])
        .success()
        .stderr(contains("2.0.1 (patch, from 2.0.0: 1 fix)"));
    assert_eq!(release(&repo, &[]), "v2.0.1");
    let all = repo.relx(&["changelog", "--all"]).success().stdout;
    assert!(!all.split("2.0.0").next().unwrap().contains("old API") && all.contains("old API"), "{all}");
}

#[test]
fn it_works_through_gits_plumbing_too() {
    for flag in ["--object-format=sha256"].into_iter().chain(git_has_reftable().then_some("--ref-format=reftable")) {
        let (repo, _) = diverged(Repo::init(&[flag]));
        squash(&repo, "develop~", "feat!: another title");
        repo.tag("v2.0.0");
        join(&repo, "develop");
        assert_eq!(bumping(&repo, &[]), ["fix: other"]);
    }
}

#[test]
fn two_unreleased_copies_are_listed_once_and_a_revert_after_their_merge_undoes_both() {
    let (repo, original) = diverged(Repo::new());
    let copy = pick(&repo, &[&original]);
    join(&repo, "develop");
    assert_eq!(bumping(&repo, &[]), ["fix: other", BREAKING]);
    next(&repo, &["--explain"]).stdout(contains(format!("its copy {} counts instead", &copy[..7])));
    revert(&repo, &original);
    assert_eq!(bumping(&repo, &[]), ["fix: other"]);
}

#[test]
fn an_unreleased_squash_gives_way_to_its_commits_unless_it_says_more() {
    for (first, expected) in [("feat: a", &["fix: b", "feat: a"][..]), ("wip", &["feat: all"])] {
        let repo = forked("develop");
        touch(&repo, "a", first);
        touch(&repo, "b", "fix: b");
        switch(&repo, "main");
        squash(&repo, "develop", "feat: all (#1)");
        join(&repo, "develop");
        assert_eq!(bumping(&repo, &[]), expected);
    }
}

#[test]
fn an_unreleased_squash_of_a_pre_release_causes_no_further_pre_release() {
    let repo = forked("beta");
    insert(&repo, 2, "new", BREAKING);
    insert(&repo, 8, "fixed", "fix: other");
    repo.tag("v2.0.0-beta.1");
    switch(&repo, "main");
    insert(&repo, 15, "note", "docs: note");
    squash(&repo, "beta", "feat!: version two");
    switch(&repo, "beta");
    join(&repo, "main");
    next(&repo, &[]).stdout("");
}

#[test]
fn of_a_squash_list_only_the_entries_that_were_not_released_count() {
    let (repo, original) = diverged(Repo::new());
    branch(&repo, "staging");
    squash(&repo, "develop", &format!("Catch up\n\n* {BREAKING}\n\n* fix: other"));
    switch(&repo, "main");
    pick(&repo, &[&original]);
    repo.tag("v2.0.0");
    join(&repo, "staging");
    assert_eq!(bumping(&repo, &[]), ["fix: other"]);
}

#[test]
fn a_squash_of_released_commits_counts_if_it_brings_back_one_that_was_reverted() {
    let repo = forked("develop");
    let first = touch(&repo, "a", "feat: a");
    touch(&repo, "b", "feat: b");
    switch(&repo, "main");
    branch(&repo, "staging");
    squash(&repo, "develop", "feat: a and b");
    switch(&repo, "main");
    repo.git(&["merge", "--quiet", &first]);
    revert(&repo, &first);
    join(&repo, "develop");
    repo.tag("v1.1.0");
    join(&repo, "staging");
    assert_eq!(bumping(&repo, &[]), ["feat: a and b"]);
}

#[test]
fn a_backport_ships_on_each_line_and_not_again_when_the_lines_meet() {
    let repo = forked("1.x");
    switch(&repo, "main");
    touch(&repo, "two", BREAKING);
    repo.tag("v2.0.0");
    let fix = insert(&repo, 2, "fixed", "fix: leak");
    switch(&repo, "1.x");
    pick(&repo, &["-x", &fix]);
    repo.tag("v1.0.1");
    switch(&repo, "main");
    next(&repo, &[]).stdout("2.0.1\n");
    repo.tag("v2.0.1");
    join(&repo, "1.x");
    next(&repo, &[]).stdout("");
}

#[test]
fn a_cherry_pick_whose_conflict_was_resolved_is_a_copy() {
    let repo = forked("develop");
    let original = insert(&repo, 2, "new", BREAKING);
    switch(&repo, "main");
    insert(&repo, 2, "note", "docs: note");
    repo.try_git(&["cherry-pick", &original]).code(1);
    repo.write("shared", repo.git(&["show", "HEAD:shared"]).replace("note", "note, and new") + "\n");
    repo.git(&["commit", "--all", "--no-edit"]);
    repo.tag("v2.0.0");
    join_keeping_ours(&repo, "develop");
    next(&repo, &[]).stdout("");
}

#[test]
fn a_squash_holds_the_commits_whose_files_it_does_not_show() {
    let repo = forked("develop");
    touch(&repo, "draft", BREAKING);
    repo.git(&["mv", "draft", "final"]);
    repo.commit("fix: rename it");
    switch(&repo, "main");
    touch(&repo, "note", "docs: note");
    squash(&repo, "develop", "feat!: version two");
    repo.tag("v2.0.0");
    join(&repo, "develop");
    next(&repo, &[]).stdout("");
}

#[test]
fn the_title_of_a_merge_whose_commits_were_released_does_not_count() {
    let repo = forked("topic");
    touch(&repo, "a", "wip");
    touch(&repo, "b", "more");
    switch(&repo, "main");
    branch(&repo, "develop");
    let merged = merge(&repo, "topic", "Merge pull request #3 from acme/topic\n\nfeat: add paging");
    switch(&repo, "main");
    pick(&repo, &["--mainline", "1", &merged]);
    repo.tag("v1.1.0");
    switch(&repo, "develop");
    join(&repo, "main");
    next(&repo, &[]).stdout("");
    next(&repo, &["--first-parent"]).stdout("");
}

#[test]
fn the_same_line_in_another_place_is_no_copy_even_under_the_same_header_and_date() {
    let repo = forked("develop");
    let add = |under| {
        insert(&repo, under, "check();", "fix: add a check");
        repo.git(&["commit", "--amend", "--no-edit", "--date=2024-01-01T00:00:00Z"]);
    };
    add(2);
    switch(&repo, "main");
    add(15);
    repo.tag("v1.0.1");
    join(&repo, "develop");
    next(&repo, &[]).stdout("1.0.2\n");
}

#[test]
fn a_commit_that_grew_after_it_was_picked_counts() {
    let repo = forked("develop");
    let original = insert(&repo, 2, "new", "feat: a");
    insert(&repo, 8, "more", "more");
    repo.git(&["reset", "--soft", "HEAD~"]);
    repo.git(&["commit", "--amend", "--no-edit"]);
    switch(&repo, "main");
    pick(&repo, &["-x", &original]);
    repo.tag("v1.1.0");
    join(&repo, "develop");
    next(&repo, &[]).stdout("1.2.0\n");
}

#[test]
fn a_copy_that_was_taken_back_leaves_its_original_to_ship_unless_the_revert_undoes_that_too() {
    let ways: [fn(&Repo, &str); 2] = [
        |repo, copy| drop(revert(repo, copy)),
        |repo, copy| drop(repo.git(&["revert", "--no-commit", copy]) + &repo.commit("fix: back it out")),
    ];
    for (undo, is_merged_first) in ways.iter().flat_map(|way| [(way, false), (way, true)]) {
        let (repo, original) = diverged(Repo::new());
        let copy = pick(&repo, &[&original]);
        repo.tag("v2.0.0");
        if is_merged_first {
            switch(&repo, "develop");
            join(&repo, "main");
            switch(&repo, "main");
        }
        insert(&repo, 18, "later", "docs: later");
        undo(&repo, &copy);
        repo.tag("v2.0.1");
        join(&repo, "develop");
        assert_eq!(repo.read("shared").contains("new"), !is_merged_first);
        next(&repo, &[]).stdout(format!("{}\n", if is_merged_first { "2.0.2" } else { "3.0.0" }));
    }
}

#[test]
fn removing_a_news_fragment_takes_nothing_back() {
    let repo = forked("develop");
    repo.write("changelog/12.feature.rst", "A new API.");
    let original = touch(&repo, "code", BREAKING);
    switch(&repo, "main");
    pick(&repo, &[&original]);
    repo.git(&["rm", "--quiet", "changelog/12.feature.rst"]);
    repo.commit("Gather the news");
    repo.tag("v2.0.0");
    join(&repo, "develop");
    next(&repo, &[]).stdout("");
}

#[test]
fn a_second_revert_counts_if_a_merge_has_released_the_change_again() {
    let repo = forked("develop");
    let original = touch(&repo, "a", "feat: a");
    switch(&repo, "main");
    revert(&repo, &pick(&repo, &[&original]));
    join(&repo, "develop");
    repo.tag("v1.1.0");
    switch(&repo, "develop");
    revert(&repo, &original);
    switch(&repo, "main");
    join(&repo, "develop");
    next(&repo, &[]).stdout("1.1.1\n");
}

/// Undoes `commit` under a message that does not say so.
fn back_out(repo: &Repo, commit: &str, message: &str) {
    repo.git(&["revert", "--no-commit", commit]);
    repo.commit(message);
}

#[test]
fn a_removal_under_any_message_counts_if_a_merge_has_released_the_change_again() {
    let repo = forked("develop");
    let original = insert(&repo, 2, "new", "feat: a");
    branch(&repo, "staging");
    switch(&repo, "main");
    let copy = squash(&repo, "develop", "feat: a (#1)");
    switch(&repo, "staging");
    back_out(&repo, &original, "fix: remove a");
    switch(&repo, "main");
    revert(&repo, &copy);
    join(&repo, "develop");
    repo.tag("v1.1.0");
    join(&repo, "staging");
    assert!(!repo.read("shared").contains("new"));
    assert_eq!(bumping(&repo, &[]), ["fix: remove a"]);
}

#[test]
fn an_original_counts_however_its_copy_was_taken_back() {
    fn drop_line(repo: &Repo, path: &str, line: &str) {
        repo.write(path, repo.read(path).replace(line, ""));
    }
    type TakeBack = fn(&Repo);
    let ways: [(&str, TakeBack); 4] = [
        ("in part", |repo| drop_line(repo, "shared", "first\n")),
        ("among other work", |repo| {
            ["first\n", "second\n", "line 17\n"].iter().for_each(|line| drop_line(repo, "shared", line));
        }),
        ("after a rename", |repo| {
            repo.git(&["mv", "shared", "moved"]);
            repo.commit("refactor: move it");
            ["first\n", "second\n"].iter().for_each(|line| drop_line(repo, "moved", line));
        }),
        ("in a merge", |repo| {
            repo.git(&["switch", "--quiet", "--create", "topic", "v1.0.0"]);
            touch(repo, "note", "docs: note");
            switch(repo, "main");
            repo.git(&["merge", "--no-commit", "topic"]);
            repo.git(&["checkout", "v1.0.0", "--", "shared"]);
        }),
    ];
    for (way, take_back) in ways {
        let repo = forked("develop");
        repo.write("shared", repo.read("shared").replace("line 2\n", "line 2\nfirst\n"));
        let original = insert(&repo, 8, "second", "feat: a");
        switch(&repo, "main");
        pick(&repo, &["-x", &original]);
        take_back(&repo);
        repo.commit("fix: think again");
        repo.tag("v1.1.0");
        join(&repo, "develop");
        assert!(repo.git(&["diff", "v1.1.0"]).contains("+first"), "{way}");
        assert_eq!(bumping(&repo, &[]), ["feat: a"], "{way}");
    }
}

#[test]
fn a_copy_still_counts_when_later_work_rewrites_its_lines() {
    let (repo, original) = diverged(Repo::new());
    pick(&repo, &[&original]);
    repo.write("shared", repo.read("shared").replace("new", "better"));
    repo.commit("fix: improve it");
    repo.tag("v2.0.0");
    join_keeping_ours(&repo, "develop");
    assert_eq!(bumping(&repo, &[]), ["fix: other"]);
}

#[test]
fn the_revert_of_a_squash_counts_if_a_part_of_it_was_released() {
    let (repo, original) = diverged(Repo::new());
    branch(&repo, "staging");
    let squashed = squash(&repo, "develop", "feat: all");
    switch(&repo, "main");
    pick(&repo, &[&original]);
    repo.tag("v2.0.0");
    join(&repo, "staging");
    revert(&repo, &squashed);
    assert_eq!(bumping(&repo, &[]), ["Revert \"feat: all\""]);
}

#[test]
fn an_unreleased_squash_counts_if_it_alone_keeps_a_change() {
    let repo = forked("develop");
    let first = touch(&repo, "a", "feat: a");
    touch(&repo, "b", "feat: b");
    switch(&repo, "main");
    squash(&repo, "develop", "feat: a and b");
    switch(&repo, "develop");
    revert(&repo, &first);
    switch(&repo, "main");
    join(&repo, "develop");
    assert!(repo.path("a").exists());
    assert_eq!(bumping(&repo, &[]), ["feat: b", "feat: a and b"]);
}

#[test]
fn two_unreleased_copies_are_not_both_left_out_for_each_other() {
    let repo = forked("develop");
    let trial = touch(&repo, "trial", "feat: try it");
    touch(&repo, "a", "feat: a");
    back_out(&repo, &trial, "fix: drop the trial");
    switch(&repo, "main");
    pick(&repo, &["develop~"]);
    join(&repo, "develop");
    assert_eq!(bumping(&repo, &[]).iter().filter(|header| *header == "feat: a").count(), 1);
}

#[test]
fn a_commit_and_its_revert_cancel_if_its_copy_was_released_and_reverted_before() {
    let (repo, original) = diverged(Repo::new());
    revert(&repo, &pick(&repo, &[&original]));
    repo.tag("v1.0.1");
    join(&repo, "develop");
    revert(&repo, &original);
    assert_eq!(bumping(&repo, &[]), ["fix: other"]);
}

#[test]
fn a_squash_of_a_release_is_a_copy_though_both_branches_wrote_to_the_changelog() {
    let repo = Repo::new();
    repo.write(".gitattributes", "CHANGELOG.md merge=union\n");
    let repo = fork(repo, "beta");
    touch(&repo, "b", "fix: b");
    release(&repo, &[]);
    switch(&repo, "main");
    touch(&repo, "a", "feat: a");
    release(&repo, &[]);
    switch(&repo, "beta");
    squash(&repo, "main", "feat: catch up");
    switch(&repo, "main");
    join(&repo, "beta");
    assert_eq!(bumping(&repo, &[]), ["fix: b"]);
}

#[test]
fn a_squash_of_released_commits_is_left_out_though_other_work_lies_between_them() {
    let repo = forked("develop");
    insert(&repo, 2, "one", "feat: one");
    insert(&repo, 8, "two", "wip");
    repo.git(&["reset", "--soft", "v1.0.0"]);
    repo.commit("feat: one and two");
    switch(&repo, "main");
    insert(&repo, 2, "one", "feat: one");
    insert(&repo, 15, "other", "fix: other");
    insert(&repo, 8, "two", "feat: two");
    repo.tag("v1.1.0");
    join(&repo, "develop");
    next(&repo, &[]).stdout("");
}

#[test]
fn a_removal_of_released_files_is_no_copy_of_one_that_removes_fewer() {
    let repo = forked("develop");
    touch(&repo, "a", "feat: a");
    branch(&repo, "staging");
    repo.git(&["rm", "--quiet", "a"]);
    repo.commit("fix: remove a");
    switch(&repo, "develop");
    touch(&repo, "b", "feat: b");
    repo.tag("v1.1.0");
    repo.git(&["rm", "--quiet", "a", "b"]);
    repo.commit("fix: remove both");
    switch(&repo, "staging");
    join(&repo, "develop");
    switch(&repo, "main");
    join(&repo, "staging");
    assert!(bumping(&repo, &[]).contains(&"fix: remove both".to_owned()));
}

#[test]
fn the_revert_of_an_original_counts_once_its_copy_is_released() {
    let (repo, original) = diverged(Repo::new());
    pick(&repo, &[&original]);
    repo.tag("v2.0.0");
    join(&repo, "develop");
    revert(&repo, &original);
    assert_eq!(bumping(&repo, &[]), [format!("Revert \"{BREAKING}\"").as_str(), "fix: other"]);
}

#[test]
fn an_empty_commit_is_a_copy_only_if_git_copied_it() {
    let repo = forked("develop");
    let original = repo.commit(BREAKING);
    repo.commit("fix: publish again");
    switch(&repo, "main");
    repo.commit("fix: publish again");
    pick(&repo, &["--allow-empty", &original]);
    repo.tag("v2.0.0");
    join(&repo, "develop");
    assert_eq!(bumping(&repo, &[]), ["fix: publish again"]);
}

#[test]
fn each_package_goes_by_its_own_release() {
    let repo = Repo::new();
    repo.config("[[package]]\nname = 'a'\npath = 'a'\n[[package]]\nname = 'b'\npath = 'b'");
    let change_both = |message: &str| {
        repo.write("a/code", message);
        touch(&repo, "b/code", message)
    };
    change_both("chore: start");
    ["a-v1.0.0", "b-v1.0.0"].iter().for_each(|tag| repo.tag(tag));
    branch(&repo, "develop");
    let original = change_both("feat: both");
    switch(&repo, "main");
    pick(&repo, &[&original]);
    repo.tag("a-v1.1.0");
    join(&repo, "develop");
    next(&repo, &["--package", "a"]).stdout("");
    assert_eq!(bumping(&repo, &["--package", "b"]), ["feat: both"]);
}

#[test]
fn a_partial_clone_fetches_nothing_and_says_what_it_cannot_compare() {
    const REMEDY: &str = "git fetch --refetch --no-filter";
    let (repo, _) = diverged(Repo::new());
    squash(&repo, "develop~", "feat!: another title");
    repo.tag("v2.0.0");
    join(&repo, "develop");
    repo.git(&["config", "uploadpack.allowFilter", "true"]);
    for (name, filter) in [("no-blobs", "--filter=blob:none"), ("no-trees", "--filter=tree:0")] {
        let clone = repo.clone_as(name, &[filter]);
        let objects = clone.git(&["count-objects", "-v"]);
        next(&clone, &[]).stderr(contains(REMEDY)).stdout("3.0.0\n");
        assert_eq!(clone.git(&["count-objects", "-v"]), objects);
        clone.command("sh").args(["-c", REMEDY]).run().success();
        next(&clone, &[]).stdout("2.0.1\n").stderr("");
    }
}

#[test]
fn a_partial_clone_still_knows_a_cherry_pick() {
    let (repo, original) = diverged(Repo::new());
    pick(&repo, &[&original]);
    repo.tag("v2.0.0");
    join(&repo, "develop");
    repo.git(&["config", "uploadpack.allowFilter", "true"]);
    for (name, filter) in [("no-blobs", "--filter=blob:none"), ("no-trees", "--filter=tree:0")] {
        next(&repo.clone_as(name, &[filter]), &[]).stdout("2.0.1\n");
    }
}

#[test]
fn a_shallow_clone_of_any_depth_is_right_or_says_that_it_may_not_be() {
    let (repo, _) = diverged(Repo::new());
    squash(&repo, "develop~", "feat!: another title");
    repo.commit("docs: later");
    repo.tag("v2.0.0");
    join(&repo, "develop");
    for depth in ["2", "3", "4", "5", "6"] {
        let outcome = repo.clone_as(depth, &["--depth", depth]).relx(&["next"]);
        assert!(outcome.line() == "2.0.1" || depth != "6" && outcome.stderr.contains("--unshallow"), "{outcome:?}");
    }
}
