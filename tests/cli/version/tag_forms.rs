//! Tags with two or four numbers, floating tags, former tags, and tags that cannot be read.

use predicates::str::contains;

use super::{branch, history, next, release, released, switch, touch};
use crate::support::Repo;

/// The versions of the releases in the history, highest first.
fn past(repo: &Repo) -> String {
    let notes = repo.relx(&["changelog", "--all"]).success().stdout;
    notes.lines().filter_map(|line| line.strip_prefix("## ")?.split(' ').next()).collect::<Vec<_>>().join(" ")
}

#[test]
fn tags_with_two_or_four_numbers_are_releases() {
    let repo = released("v1.0.0");
    for (tag, after_a_fix) in [("v1.1", "1.1.1"), ("v1.2", "1.2.1"), ("v1.2.3.4", "1.2.4")] {
        repo.commit("feat: a");
        repo.tag(tag);
        next(&repo, &[]).stdout("");
        repo.commit("fix: b");
        next(&repo, &[]).stdout(format!("{after_a_fix}\n"));
    }
    release(&repo, &[]);
    assert_eq!(past(&repo), "1.2.4 1.2.3.4 1.2.0 1.1.0 1.0.0");
    repo.relx(&["changelog", "v1.1"]).success().stdout(contains("1.1.0"));
    next(&history("v1.4", "", &["fix: a"]), &["--tag"]).stdout("v1.4.1\n");
}

#[test]
fn a_short_tag_is_the_base_even_if_a_branch_went_on_from_it() {
    let repo = released("v1.2");
    branch(&repo, "1.2.x");
    repo.commit("fix: a");
    repo.tag("v1.2.1");
    switch(&repo, "main");
    repo.commit("feat: b");
    next(&repo, &[]).stdout("1.3.0\n");
}

#[test]
fn a_floating_tag_is_no_release() {
    let repo = history("v1.2.0", "", &["fix: a"]);
    ["v1", "v1.2"].iter().for_each(|tag| repo.tag(tag));
    next(&repo, &[]).stdout("1.2.1\n");
    ["v1.3.1", "v1.3"].iter().for_each(|tag| repo.tag(tag));
    assert_eq!(past(&repo), "1.3.1 1.2.0");
    repo.commit("feat: b");
    ["v1.4.0-rc.1", "v1.4"].iter().for_each(|tag| repo.tag(tag));
    assert_eq!(release(&repo, &[]), "v1.4.0");
}

#[test]
fn floating_tags_move_but_never_the_only_tag_of_a_release() {
    let repo = history("v1.2", "[release]\nfloating-tags = ['v{major}', 'v{major}.{minor}']", &["fix: a"]);
    repo.relx(&["release"]).success().stderr(contains("v1.2 is not moved"));
    for (change, tags) in [("feat: b", "v1 v1.3 v1.3.0"), ("fix: c", "v1 v1.3 v1.3.1")] {
        repo.commit(change);
        assert_eq!(release(&repo, &[]), tags);
    }
    assert_eq!(past(&repo), "1.3.1 1.3.0 1.2.1 1.2.0");
}

#[test]
fn a_history_with_tags_never_restarts_unasked_and_the_settings_in_the_hint_work() {
    for (tag, keys, following) in [
        ("2024.01.15", &[r#"scheme = "calver""#, r#"calver = "YYYY.0M.MICRO""#][..], "2024.01.16"),
        ("v23.04", &[r#"calver = "0Y.0M.MICRO""#, r#"scheme = "calver""#], "v24.01.0"),
        ("app-1.2.0", &[r#"former-tags = ["app-{version}"]"#], "v1.2.1"),
        ("v1.2.0.Final", &[r#"former-tags = ["v{version}.Final"]"#], "v1.2.1"),
        ("r/2023.05.1", &[r#"scheme = "calver""#, r#"former-tags = ["r/{version}"]"#], "v2024.01.0"),
    ] {
        let repo = history(tag, "", &["fix: a"]);
        let refused = repo.relx(&["release"]).code(2);
        keys.iter().fold(refused, |refused, key| refused.stderr(contains(*key)));
        repo.config(&format!("[version]\n{}", keys.join("\n")));
        assert_eq!(release(&repo, &[]), following);
    }
}

#[test]
fn the_commands_in_the_hint_work() {
    let repo = history("v2", "", &["fix: a"]);
    repo.relx(&["release"]).code(2).stderr(contains("git tag v2.0.0 'v2^{}'"));
    repo.git(&["tag", "v2.0.0", "v2^{}"]);
    assert_eq!(release(&repo, &[]), "v2.0.1");

    let repo = history("deploy-4.1", "", &["fix: a"]);
    repo.relx(&["release"]).code(2).stderr(contains("`--as 0.1.0`"));
    assert_eq!(release(&repo, &["--as", "0.1.0"]), "v0.1.0");
    repo.commit("fix: b");
    assert_eq!(release(&repo, &[]), "v0.1.1");
}

#[test]
fn a_padded_date_after_one_that_reads_as_semver_is_not_skipped() {
    let repo = history("2023.12.1", "", &["fix: a"]);
    repo.tag("2024.01.2");
    repo.commit("fix: b");
    repo.relx(&["release"]).code(2).stderr(contains(r#"scheme = "calver""#));
}

const CORE: &str = "[[package]]\nname = 'core'\npath = 'core'\n";
const FORMER: &str = "[package.version]\nformer-tags = ['v{version}']\n";

#[test]
fn code_that_moves_into_a_package_goes_on_from_its_former_tags() {
    for others in ["", "[[package]]\nname = 'cli'\npath = 'cli'\n"] {
        let repo = released("v3.2.0");
        repo.write("core/package.json", r#"{"name": "core", "version": "3.2.0"}"#);
        touch(&repo, "cli/a", "chore: move");
        touch(&repo, "core/a", "feat: a");
        repo.config(&format!("{CORE}{others}"));
        repo.relx(&["release"]).code(2).stderr(contains(r#"former-tags = ["v{version}"]"#));
        repo.config(&format!("{CORE}{FORMER}{others}"));
        assert_eq!(release(&repo, &[]), "core-v3.3.0");
    }
}

#[test]
fn a_package_that_leaves_another_does_not_follow_its_later_tags() {
    let root = "[[package]]\nname = 'app'\npath = '.'\ntag = 'v{version}'\n";
    let repo = history("v3.2.0", &format!("{root}{CORE}{FORMER}"), &[]);
    touch(&repo, "core/a", "feat: a");
    assert_eq!(release(&repo, &[]), "core-v3.3.0");
    touch(&repo, "b", "feat!: b");
    assert_eq!(release(&repo, &[]), "v4.0.0");
    touch(&repo, "core/a", "fix: c");
    assert_eq!(release(&repo, &[]), "core-v3.3.1");
}

#[test]
fn a_new_package_beside_released_ones_starts_freely() {
    let repo = history("v3.2.0", &format!("{CORE}[[package]]\nname = 'cli'\npath = 'cli'\n"), &[]);
    touch(&repo, "core/a", "feat: a");
    repo.tag("core-v3.3.0");
    touch(&repo, "cli/a", "feat: b");
    assert_eq!(release(&repo, &[]), "cli-v0.1.0");
}

#[test]
fn a_tag_that_points_at_a_missing_object_is_an_error() {
    for (format, digits) in [("sha1", 40), ("sha256", 64)] {
        let repo = Repo::init(&[&format!("--object-format={format}")]);
        repo.commit("chore: start");
        repo.tag("v1.0.0");
        repo.commit("fix: a");
        repo.write(".git/refs/tags/v1.1.0", "1".repeat(digits) + "\n");
        for command in [&["next"][..], &["current"], &["changelog", "--all"], &["release"]] {
            repo.relx(command).code(2).stderr(contains("v1.1.0"));
        }
        repo.git(&["tag", "-d", "v1.1.0"]);
        next(&repo, &[]).stdout("1.0.1\n");
    }
}
