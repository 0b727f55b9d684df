//! The `[lint]` table, and the lists in `[commit]`.

use predicates::str::contains;

use super::{accepts, configured, finds, report, rules_in};
use crate::support::{RELX, Repo, Run};

#[test]
fn strictness_comes_from_the_config_unless_a_flag_gives_it() {
    let lenient = configured("lint.strict = false");
    finds(&lenient, &["added stuff", "(io): trim"], &["(header-format)"]);
    finds(&lenient, &["feta: a"], &["type-enum"]);
    assert_eq!(rules_in(&report(&lenient, &["-m", "junk", "--strict"])), ["header-format"]);
    assert_eq!(rules_in(&report(&Repo::folder(), &["-m", "junk", "--no-strict"])), ["(header-format)"]);
}

#[test]
fn a_rule_keeps_the_defaults_of_the_keys_that_are_left_out() {
    let folder =
        configured("[lint.rules]\nheader-max-length.value = 10\nsubject-case = 'warning'\nsubject-full-stop = 'off'");
    finds(&folder, &["fix: Trim it all."], &["(subject-case)", "header-max-length"]);
}

#[test]
fn listed_types_pass_as_they_are_written() {
    let folder = configured("commit.types = ['Feature', 'i18n', '🐛 bug']");
    accepts(&folder, &["Feature: a", "i18n: a", "🐛 bug: a"]);
    finds(&folder, &["fix: a", "feature: a"], &["type-enum"]);
    accepts(&configured("commit.types = []"), &["anything: a"]);
}

#[test]
fn a_glob_admits_one_scope_and_not_those_after_it() {
    let folder = configured("commit.scopes = ['@a/*', 'io', 'ui']");
    accepts(&folder, &["fix(@a/b, io): x", "fix(io/ui): x", "fix: x"]);
    finds(&folder, &["fix(@a/b, zz): x", "fix(io/zz): x"], &["scope-enum"]);
}

#[test]
fn scope_rules_take_their_own_delimiters() {
    let folder = configured("lint.rules.scope-enum.value = { scopes = ['io', 'ui'], delimiters = ['+'] }");
    accepts(&folder, &["fix(io+ui): x"]);
    finds(&folder, &["fix(io,ui): x"], &["scope-enum"]);
}

#[test]
fn a_scope_must_fit_the_staged_paths_and_later_the_commits() {
    let repo = Repo::new();
    repo.config("lint.rules.scope-paths = 'error'");
    repo.write("src/api/paging.rs", "");
    repo.git(&["add", "."]);
    accepts(&repo, &["fix(api): a", "fix(paging): a", "fix: a"]);
    finds(&repo, &["fix(api, ui): a"], &["scope-paths"]);
    repo.relx(&["lint", "--pr-title", "fix(ui): a"]).success();
    repo.commit("fix(ui): a");
    repo.relx(&["lint", "--range", "HEAD"]).code(1).stdout(contains("src/api/paging.rs"));
}

#[test]
fn any_ticket_satisfies_the_rule_without_a_regex() {
    let folder = configured("lint.rules.ticket-reference = 'error'");
    accepts(&folder, &["fix(AB-12): a", "fix: a\n\nSee #8."]);
    finds(&folder, &["fix: a", "fix: read UTF-8"], &["ticket-reference"]);
}

#[test]
fn a_title_is_not_asked_for_a_body_or_a_trailer() {
    let folder = configured("[lint.rules]\nbody-empty = 'error'\nsigned-off-by = 'error'");
    finds(&folder, &["fix: a"], &["body-empty", "signed-off-by"]);
    folder.relx(&["lint", "--pr-title", "fix: a"]).success();
}

#[test]
fn ignored_headers_and_authors_are_skipped_and_said_to_be() {
    let repo = Repo::new();
    repo.config("[lint]\nignore = ['^WIP']\nignore-authors = ['dependabot[bot]', '*@bots.example.com']");
    repo.commit("WIP on paging");
    for author in ["dependabot[bot] <dev@example.com>", "Test <ci@bots.example.com>"] {
        repo.git(&["commit", "--allow-empty", "--message", "Bump x", "--author", author]);
    }
    repo.relx(&["lint", "--range", "HEAD"])
        .success()
        .stderr(contains("matches `ignore`"))
        .stderr(contains("`ignore-authors`"))
        .stderr(contains("3 skipped"));
    let as_git_runs_a_hook = [("GIT_AUTHOR_NAME", "Test"), ("GIT_AUTHOR_EMAIL", "ci@bots.example.com")];
    repo.command(RELX).envs(as_git_runs_a_hook).args(["lint", "-m", "Bump x"]).run().success();
    repo.commit("Bump x");
    repo.relx(&["lint"]).code(1);
}

#[test]
fn a_mistake_in_a_rules_setting_is_reported_at_its_place() {
    for (line, column, remedy) in [
        ("heder-trim = 'off'", 1, "did you mean `header-trim`?"),
        ("header-trim = 'warn'", 15, "did you mean `warning`?"),
        ("header-trim = [2, 'always']", 15, "\"off\", \"warning\", \"error\", or a table"),
        ("header-trim = { value = 1 }", 25, "takes no value"),
        ("type-enum = { levl = 'off' }", 15, "did you mean `level`?"),
        ("type-case = { value = 'kebab' }", 23, "did you mean `kebab-case`?"),
        ("body-max-length = { value = '9' }", 29, "a whole number"),
        ("ticket-reference = { value = '(' }", 30, "invalid regex"),
    ] {
        let outcome = configured(&format!("[lint.rules]\n{line}")).relx(&["lint", "-m", "fix: a"]);
        outcome.code(2).stderr(contains(format!(".relx.toml:2:{column}\n"))).stderr(contains(remedy));
    }
}

#[test]
fn a_pattern_is_held_to_types_that_are_set_even_to_the_default_list() {
    let pattern = r"commit.patterns = ['^\[(?<ticket>[A-Z]+-\d+)\] (?<type>\w+): (?<subject>.+)$']";
    accepts(&configured(pattern), &["[AB-1] feta: x"]);
    let types = "'feat', 'fix', 'perf', 'revert', 'deps', 'docs', 'style', 'refactor', 'test', 'build', 'ci', 'chore'";
    let folder = configured(&format!("{pattern}\ncommit.types = [{types}]"));
    finds(&folder, &["[AB-1] feta: x"], &["type-enum"]);
    accepts(&folder, &["[AB-1] feat: x"]);
}

#[test]
fn the_key_of_a_trailer_matches_in_any_case() {
    let folder = configured("lint.rules.trailer-exists = { when = 'never', value = 'Co-authored-by: Bot' }");
    finds(&folder, &["fix: a\n\nCo-Authored-By: Bot", "fix: a\n\nco-authored-by: Bot <b>"], &["trailer-exists"]);
    accepts(&folder, &["fix: a\n\nCo-authored-by: bottle"]);
    let signed = configured("[lint.rules]\nsigned-off-by = 'error'\ntrailer-exists = 'error'");
    accepts(&signed, &["fix: a\n\nSigned-Off-By: Test <dev@example.com>"]);
}
