//! Commits, tags and ranges.

use predicates::str::contains;

use super::{in_every_format, path_with_logged_git, unreleased};
use crate::support::{RELX, Repo, Run};

fn commit_at(repo: &Repo, year: u32, message: &str) {
    let date = format!("{year}-01-01T00:00:00Z");
    repo.command("git")
        .args(["commit", "-q", "--allow-empty", "-m", message])
        .env("GIT_COMMITTER_DATE", date)
        .run()
        .success();
}

#[test]
fn a_released_commit_stays_released_behind_a_run_of_wrong_clocks() {
    in_every_format(|repo| {
        commit_at(&repo, 2020, "feat: released");
        repo.git(&["branch", "side"]);
        (0..10).for_each(|_| commit_at(&repo, 1999, "chore: wrong clock"));
        repo.tag("v1.0.0");
        repo.git(&["switch", "-q", "side"]);
        commit_at(&repo, 2021, "fix: new");
        repo.git(&["switch", "-q", "main"]);
        repo.git(&["merge", "-q", "--no-edit", "side"]);
        repo.relx(&["next"]).success().stdout("1.0.1\n");
        assert!(!unreleased(&repo, &[]).contains(&"feat: released".to_owned()));
    });
}

#[test]
fn tags_are_followed_to_their_commits_whatever_their_shape() {
    in_every_format(|repo| {
        repo.commit("feat: a");
        repo.tag("inner");
        repo.git(&["tag", "-m", "a tag of a tag", "v1.0.0", "inner"]);
        repo.git(&["tag", "v9.0.0", "HEAD^{tree}"]);
        repo.commit("fix: b");
        repo.relx(&["next"]).success().stdout("1.0.1\n");
        repo.git(&["tag", "v1.0.1"]);
        repo.git(&["pack-refs", "--all"]);
        repo.relx(&["current"]).success().stdout("1.0.1\n");
    });
}

#[test]
fn packed_refs_without_peeled_lines_and_a_branch_on_a_tag_object_are_read() {
    let repo = Repo::new();
    repo.commit("feat: a");
    repo.tag("v1.0.0");
    repo.commit("fix: b");
    repo.tag("tip");
    let (release, tip) = (repo.git(&["rev-parse", "v1.0.0"]), repo.git(&["rev-parse", "tip"]));
    repo.git(&["tag", "--delete", "v1.0.0"]);
    repo.write(".git/packed-refs", format!("{release} refs/tags/v1.0.0\n"));
    repo.write(".git/refs/heads/main", format!("{tip}\n"));
    repo.relx(&["next"]).success().stdout("1.0.1\n");
}

#[test]
fn a_commit_is_read_in_its_own_encoding_whatever_the_display_settings() {
    in_every_format(|repo| {
        repo.write("../message", b"fix: caf\xE9");
        repo.git(&["-c", "i18n.commitEncoding=ISO-8859-1", "commit", "-q", "--allow-empty", "-F", "../message"]);
        let display = "[i18n]\nlogOutputEncoding = UTF-16\n[color]\nui = always\n[log]\nshowSignature = true\n\
                       [format]\npretty = oneline\n[core]\nabbrev = 5\npager = false\n[column]\nui = always\n";
        repo.write(".git/config", repo.read(".git/config") + display);
        assert_eq!(unreleased(&repo, &[]), ["fix: café"]);
    });
}

#[test]
fn a_replacement_ref_changes_no_version() {
    in_every_format(|repo| {
        repo.commit("feat: a");
        repo.tag("v1.0.0");
        let fix = repo.commit("fix: b");
        let other = repo.git(&["commit-tree", "-p", "HEAD~", "-m", "feat!: local only", "HEAD^{tree}"]);
        repo.git(&["replace", &fix, &other]);
        repo.relx(&["next"]).success().stdout("1.0.1\n");
    });
}

#[test]
fn an_oversized_commit_is_reported_and_blocks_nothing_loose_or_packed() {
    in_every_format(|repo| {
        repo.commit("feat: a");
        repo.tag("v1.0.0");
        repo.commit(&format!("chore: dump\n\n{}", "log line\n".repeat(300_000)));
        repo.commit("fix: b");
        repo.relx(&["next"]).success().stdout("1.0.1\n").stderr(contains("1 MiB"));
        repo.git(&["repack", "-adq"]);
        repo.relx(&["next"]).success().stdout("1.0.1\n").stderr(contains("1 MiB"));
    });
}

#[test]
fn a_shallow_clone_answers_only_if_it_holds_the_answer() {
    in_every_format(|repo| {
        repo.commit("feat: a");
        repo.commit("feat: b");
        repo.tag("v1.0.0");
        repo.commit("fix: c");
        repo.commit("docs: d");
        repo.clone_as("enough", &["--depth=3"]).relx(&["next"]).success().stdout("1.0.1\n");
        let cut = repo.clone_as("cut", &["--depth=1"]);
        cut.relx(&["next"]).code(2).stderr(contains("git fetch --unshallow --tags"));
        cut.git(&["fetch", "-q", "--depth=1", "origin", "tag", "v1.0.0"]);
        cut.relx(&["next"]).code(2).stderr(contains("git fetch --unshallow --tags"));
        cut.git(&["fetch", "-q", "--unshallow", "--tags"]);
        cut.relx(&["next"]).success().stdout("1.0.1\n");
    });
}

#[test]
#[cfg_attr(windows, ignore = "a script cannot stand in for git.exe")]
fn the_number_of_git_processes_does_not_grow_with_commits_or_tags() {
    in_every_format(|repo| {
        let starts_after = |minors: std::ops::Range<u32>| {
            for minor in minors {
                repo.commit("feat: a");
                repo.tag(&format!("v1.{minor}.0"));
                repo.commit("fix: b");
            }
            let path = path_with_logged_git(&repo);
            repo.command(RELX).args(["changelog", "--all"]).env("PATH", path).run().success();
            repo.read("../git.log").lines().count()
        };
        assert_eq!(starts_after(0..2), starts_after(2..8));
    });
}

#[test]
fn a_long_history_is_read_whole_past_an_oversized_commit_and_up_to_a_cut() {
    in_every_format(|repo| {
        let header = |number: usize| format!("fix: number {number}");
        let dump = |number| if number == 700 { "log line\n".repeat(200_000) } else { String::new() };
        repo.import((0..1500).map(|number| format!("{}\n\n{}", header(number), dump(number))));
        repo.git(&["tag", "v1.0.0", "main~1400"]);
        assert_eq!(unreleased(&repo, &[]), (100..1500).rev().map(header).collect::<Vec<_>>());
        repo.relx(&["next"]).success().stdout("1.0.1\n").stderr(contains("1 MiB"));
        repo.clone_as("enough", &["--depth=1401"]).relx(&["next"]).success().stdout("1.0.1\n");
        repo.clone_as("cut", &["--depth=1400"])
            .relx(&["next"])
            .code(2)
            .stderr(contains("git fetch --unshallow --tags"));
    });
}
