//! `[[lint.custom]]`.

use predicates::str::{contains, starts_with};
use serde_json::json;

use super::{accepts, configured, finds, report, rules_in};
use crate::support::Repo;

fn rule(keys: &str) -> String {
    format!("[[lint.custom]]\nname = 'ours'\n{keys}\n")
}

const NO_BOT: &str = "part = 'footer'\nforbid = '(?i)^co-authored-by: .*\\[bot\\]'\nfix = 'remove'";

#[test]
fn each_part_is_checked_separately_and_a_finding_points_at_the_match() {
    let message = "feat(io, xui): add x\n\nWhy x.\n\nRefs: #8\nSee-also: x";
    for (part, regex, line, column) in [
        ("header", "x", 1, 10),
        ("type", "a", 1, 3),
        ("scope", "^x", 1, 10),
        ("subject", "x", 1, 20),
        ("body", "x", 3, 5),
        ("footer", "^See.*x$", 6, 1),
        ("message", r"\nRefs|#8$|Why", 3, 1),
    ] {
        let folder = configured(&rule(&format!("part = '{part}'\nforbid = '{regex}'\nmessage = 'not so'")));
        let expected = json!([{"rule": "ours", "level": "error", "message": "not so", "line": line, "column": column, "fix": null}]);
        assert_eq!(report(&folder, &["-m", message])["messages"][0]["findings"], expected, "{part}");
        accepts(&folder, &["perf(io): go\n\nSo.\n\nCc: me"]);
    }
}

#[test]
fn a_required_part_must_be_there_and_a_forbidden_one_need_not() {
    for part in ["scope", "body", "footer"] {
        let folder = configured(&rule(&format!("part = '{part}'\nrequire = 'ok'")));
        finds(&folder, &["fix: ok", "fix(no): a\n\nNo.\n\nCc: no"], &["ours"]);
        accepts(&folder, &["fix(ok): a\n\nIt is ok.\n\nCc: no\nCc: ok"]);
        accepts(&configured(&rule(&format!("part = '{part}'\nforbid = '.*'"))), &["fix: a"]);
    }
    finds(&configured(&rule("part = 'scope'\nrequire = 'ok'")), &["fix(ok, no): a"], &["ours"]);
}

#[test]
fn a_title_is_not_asked_for_what_only_a_commit_has() {
    for part in ["body", "footer", "message", "author"] {
        configured(&rule(&format!("part = '{part}'\nrequire = 'ok'")))
            .relx(&["lint", "--pr-title", "fix: a"])
            .success();
    }
    configured(&rule("part = 'subject'\nrequire = 'ok'")).relx(&["lint", "--pr-title", "fix: a"]).code(1);
}

#[test]
fn a_regex_keeps_its_unicode_meaning() {
    let folder = configured(&rule(
        r"part = 'subject'
require = '^\w+$'",
    ));
    accepts(&folder, &["fix: größe", "fix: 修正", "fix: size"]);
    finds(&folder, &["fix: größe x", "fix: size x"], &["ours"]);
}

#[test]
fn a_finding_shows_the_teams_words_and_the_regex_that_is_wanted() {
    let folder = configured(&rule("part = 'subject'\nrequire = '^(add|drop) '\nmessage = 'start with a verb'"));
    folder.relx(&["lint", "-m", "fix: paging"]).code(1).stdout("error[ours]: start with a verb; the subject must match `^(add|drop) `\n  |\n1 | fix: paging\n  |      ^^^^^^\n");
    finds(&configured(&rule("part = 'subject'\nforbid = 'a'\nlevel = 'warning'")), &["fix: a"], &["(ours)"]);
    accepts(&configured(&rule("part = 'subject'\nforbid = 'a'\nlevel = 'off'")), &["fix: a"]);
}

#[test]
fn the_author_is_that_of_each_commit_or_of_the_next_one() {
    let repo = Repo::new();
    repo.config(&rule(
        r"part = 'author'
require = '@corp\.example>$'",
    ));
    repo.relx(&["lint", "-m", "fix: a"]).code(1).stdout(contains("the author is `Test <test@example.com>`"));
    repo.commit("fix: a");
    repo.git(&["config", "user.email", "dev@corp.example"]);
    accepts(&repo, &["fix: b"]);
    repo.commit("fix: b");
    assert_eq!(rules_in(&report(&repo, &["--range", "HEAD"])), ["ours"]);
}

#[test]
fn a_bad_branch_name_is_reported_once_for_all_its_commits() {
    let repo = Repo::new();
    repo.config(&rule("part = 'branch'\nrequire = '^(main|fix/.+)$'"));
    repo.commit("fix: a");
    repo.git(&["switch", "--quiet", "--create", "stuff"]);
    repo.commit("fix: b");
    assert_eq!(rules_in(&report(&repo, &["--range", "HEAD"])), ["ours"]);
    assert_eq!(report(&repo, &["--range", "main"])["errors"], 0);
    assert_eq!(report(&repo, &["--range", "HEAD", "--branch", "fix/a"])["errors"], 0);
}

#[test]
fn fix_removes_forbidden_footers_and_leaves_no_gap() {
    let folder = configured(&rule(NO_BOT));
    let bot = "Co-Authored-By: helper[bot] <bot@example.com>";
    for (written, fixed) in [
        (format!("fix: a\n\n{bot}"), "fix: a"),
        (format!("fix: a\n\n{bot}\n"), "fix: a\n"),
        (format!("fix: a\n\nWhy.\n\n{bot}\n  more\n{bot}\n"), "fix: a\n\nWhy.\n"),
        (format!("fix: a\n\n{bot}\nRefs: #8\n{bot}"), "fix: a\n\nRefs: #8"),
        (format!("Fix: a\n\n{bot}\n\nRefs: #8\n"), "fix: a\n\nRefs: #8\n"),
    ] {
        let report = report(&folder, &["--fix", "-m", &written]);
        assert_eq!((&report["fixed"], &report["errors"]), (&json!(fixed), &json!(0)));
    }
    folder.write("message", format!("fix: a\r\n\r\nRefs: #8\r\n{bot}  \r\n# note\r\n"));
    folder.relx(&["lint", "--fix", "message"]).success();
    assert_eq!(folder.read("message"), "fix: a\r\n\r\nRefs: #8\r\n# note\r\n");
}

#[test]
fn fix_removes_no_text_that_only_follows_a_footer_and_nothing_that_steers_a_release() {
    let followed = "fix: a\n\nCo-authored-by: helper[bot]\nOne more thing.";
    configured(&rule(NO_BOT)).relx(&["lint", "--fix", "-m", followed]).code(1).stdout(format!("{followed}\n"));
    let folder = configured(&rule("part = 'footer'\nforbid = '.'\nfix = 'remove'"));
    for steering in ["fix!: a\n\nBREAKING CHANGE: b", "fix: a\n\nRelease-As: 2.0.0"] {
        folder.relx(&["lint", "--fix", "-m", steering]).code(1).stdout(format!("{steering}\n"));
    }
}

#[test]
fn custom_rules_are_listed_explained_and_printed_back() {
    let folder = configured(&rule(&format!("{NO_BOT}\nmessage = 'credit people only'\ntypes = ['feat']")));
    let list = folder.relx(&["rules"]).success().stdout;
    let last = list.lines().last().unwrap().split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(last, r"ours error forbid in footer: (?i)^co-authored-by: .*\[bot\] (types: feat)");
    folder.relx(&["rules", "ours"]).success().stdout(starts_with("ours: credit people only\n"));
    folder.relx(&["rules", "our"]).code(2).stderr(contains("did you mean `ours`?"));
    let described = folder.relx(&["rules", "ours", "--format", "json"]).json();
    assert_eq!([&described["rules"][0]["part"], &described["rules"][0]["when"]], ["footer", "never"]);
    folder.config(&folder.relx(&["config"]).success().stdout);
    assert_eq!(folder.relx(&["rules", "ours", "--format", "json"]).json(), described);
}

#[test]
fn a_faulty_rule_is_refused_with_its_remedy() {
    let good = "part = 'body'\nforbid = 'a'";
    for (config, expected) in [
        (rule("part = 'body'"), "needs a regex, as `forbid` or as `require`"),
        (rule("part = 'body'\nforbid = 'a'\nrequire = 'b'"), "make it two rules"),
        (rule("part = 'body'\nforbid = 'a'\nfix = 'remove'"), "needs `part = \"footer\"` and `forbid`"),
        (rule("part = 'body'\nforbid = '('"), "invalid regex: unclosed group"),
        (rule("part = 'foter'\nforbid = 'a'"), "did you mean `footer`?"),
        (rule("part = 'body'\nforbids = 'a'"), "did you mean `forbid`?"),
        (rule(good).replace("ours", "type-enum"), "is a built-in rule"),
        (rule(good).replace("ours", "a b"), "use letters, digits"),
        (rule(good) + "[lint.rules]\nours = 'off'", "a custom rule takes its `level` in [[lint.custom]]"),
        (rule(good).repeat(2), "two custom rules are named `ours`"),
    ] {
        configured(&config)
            .relx(&["lint", "-m", "fix: a"])
            .code(2)
            .stderr(contains(expected))
            .stderr(contains(".relx.toml:"));
    }
}

const SKIPPED: [&str; 6] =
    ["Merge branch 't'", "Revert \"feat: a\"", "fixup! feat: a", "squash! feat: a", "1.2.3", "wip: a"];

#[test]
fn a_skipped_header_is_no_way_around_a_forbidden_line() {
    let bot = "Co-authored-by: helper[bot] <bot@example.com>";
    let folder = configured(&format!("lint.local-only = ['^wip']\n{}", rule(NO_BOT)));
    for header in SKIPPED.into_iter().chain(["chore(release): 1.2.3", "amend! fix: a\n\nfix: b"]) {
        let written = format!("{header}\n\n{bot}");
        finds(&folder, &[&written], &["ours"]);
        folder.relx(&["lint", "--fix", "-m", &written]).success().stdout(format!("{header}\n"));
    }
    let warned =
        report(&configured(&rule(&format!("{NO_BOT}\nlevel = 'warning'"))), &["-m", &format!("1.2.3\n\n{bot}")]);
    assert_eq!((&warned["warnings"], &warned["messages"][0]["skipped"]), (&json!(1), &json!("version")));
    let squashed = format!("chore(release): 1.2.3 (#8)\n\n{bot}");
    assert_eq!(report(&folder, &["-m", &squashed])["messages"][0]["skipped"], "release");
    for part in ["body", "message"] {
        let forbid = rule(&format!("part = '{part}'\nforbid = 'Made with|Merge|feat|wip|1'"));
        let folder = configured(&format!("lint.local-only = ['^wip']\n{forbid}"));
        for header in SKIPPED {
            finds(&folder, &[&format!("{header}\n\nMade with a tool")], &["ours"]);
            assert!(report(&folder, &["-m", &format!("{header}\n\nWhy.")])["messages"][0]["skipped"].is_string());
        }
    }
}

#[test]
fn a_required_footer_is_asked_of_a_lasting_change_but_not_of_a_merge_or_a_fixup() {
    let repo = Repo::new();
    repo.config(&rule("part = 'footer'\nrequire = '^Signed-off-by: '"));
    let signed = "\n\nSigned-off-by: Test <test@example.com>";
    for (header, expected) in [
        ("Revert \"feat: a\"", &["ours"][..]),
        ("1.2.3", &["ours"]),
        ("Merge branch 'only-in-name'", &["ours"]),
        ("fixup! feat: a", &["(autosquash)"]),
        ("chore(release): 1.2.3", &[]),
    ] {
        repo.commit(header);
        assert_eq!(rules_in(&report(&repo, &[])), expected, "{header}");
        repo.commit(&format!("{header}{signed}"));
        assert_eq!(report(&repo, &[])["errors"], 0, "{header}");
    }
    repo.git(&["switch", "--quiet", "--create", "t", "HEAD~"]);
    repo.commit("fix: b");
    repo.git(&["merge", "--no-edit", "main"]);
    assert_eq!(report(&repo, &[])["messages"][0]["skipped"], "merge");
}

#[test]
fn an_override_block_does_not_hide_the_trailers_under_it() {
    let block = "fix: a\n\nBEGIN_COMMIT_OVERRIDE\nfix: b\nEND_COMMIT_OVERRIDE";
    let written = format!("{block}\n\nCo-authored-by: helper[bot]");
    let folder = configured(&rule(NO_BOT));
    finds(&folder, &[&written], &["ours"]);
    folder.relx(&["lint", "--fix", "-m", &written]).success().stdout(format!("{block}\n"));
    let folder = configured(&rule("part = 'footer'\nrequire = '^Co-authored-by: '"));
    accepts(&folder, &[&written]);
    finds(&folder, &[block], &["ours"]);
}

#[test]
fn a_forbidden_trailer_is_found_wherever_git_finds_it() {
    let custom = configured(&rule("part = 'footer'\nforbid = '^Acked-by: bot'\nfix = 'remove'"));
    let built_in = configured("lint.rules.trailer-exists = { when = 'never', value = 'Acked-by: bot' }");
    for (above, trailer) in [
        ("fix: a", "Acked-by:bot"),
        ("fix: a", "Acked-by : bot"),
        ("fix: a", "Acked-by:\tbot"),
        ("fix: a", "Acked-by:  bot"),
        ("fix: a", "Acked-by:bot\n  and more"),
        ("fix: a\n\n```\nnever closed", "Acked-by: bot"),
    ] {
        let written = format!("{above}\n\n{trailer}");
        custom.write("message", format!("{written}\n"));
        assert!(custom.git(&["interpret-trailers", "--parse", "message"]).starts_with("Acked-by: bot"), "{written}");
        finds(&custom, &[&written], &["ours"]);
        finds(&built_in, &[&written], &["trailer-exists"]);
        custom.relx(&["lint", "--fix", "-m", &written]).success().stdout(format!("{above}\n"));
    }
    for folder in [custom, built_in] {
        accepts(&folder, &["fix: a\n\n```\n\nAcked-by: bot\n```", "fix: a\n\nIt said\nAcked-by:bot"]);
    }
}
