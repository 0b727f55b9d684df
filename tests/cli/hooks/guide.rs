//! The guide is there for a new message, and never reaches history.

use predicates::prelude::*;
use predicates::str::contains;

use super::{commit, installed, last_message, shown, typing, with_editor};
use crate::git::in_every_format;
use crate::support::Repo;

const GUIDE: &str = "relx>";

#[test]
fn it_lists_types_likely_scopes_and_the_ticket() {
    in_every_format(|repo| {
        let repo = installed(repo);
        repo.git(&["switch", "-qc", "feature/AB-12-paging"]);
        repo.write("src/api/page.rs", "");
        repo.git(&["add", "."]);
        with_editor(&repo, &["commit"], &typing("feat: a")).success();
        for expected in ["Types: feat, fix,", "Likely scopes: api\n", "Refs: AB-12"] {
            assert!(shown(&repo).contains(expected), "{}", shown(&repo));
        }
        assert!(shown(&repo).starts_with("\n# relx> "));
        assert_eq!(last_message(&repo), "feat: a");
    });
}

#[test]
fn scopes_come_from_the_index_that_this_commit_uses() {
    in_every_format(|repo| {
        let repo = installed(repo);
        let write_all = |content| ["api/a", "ui/a", "db/a"].map(|path| repo.write(path, content));
        write_all("1");
        repo.commit("feat: a");
        write_all("2");
        repo.git(&["add", "api"]);
        repo.write("later/a", "");
        repo.git(&["add", "--intent-to-add", "later"]);
        let likely = |args: &[&str]| {
            with_editor(&repo.within("db"), args, "").code(1);
            shown(&repo).lines().find_map(|line| Some(line.split_once("Likely scopes: ")?.1.to_owned())).unwrap()
        };
        assert_eq!(likely(&["commit"]), "api");
        assert_eq!(likely(&["commit", "../ui/a"]), "ui");
        repo.git(&["update-index", "--split-index"]);
        assert_eq!(likely(&["commit"]), "api");
        assert_eq!(likely(&["commit", "--all"]), "api, db, later, ui");
    });
}

#[test]
fn only_scopes_that_the_config_allows_are_suggested() {
    let repo = installed(Repo::new());
    repo.config(
        "[commit]\nscopes = ['engine', 'io']\n[[package]]\nname = 'core'\npath = 'crates/core'\nscopes = ['engine']",
    );
    ["crates/core/a", "crates/core/b", "src/io.rs", "other/x"].iter().for_each(|path| repo.write(path, ""));
    repo.git(&["add", "."]);
    with_editor(&repo, &["commit"], "").code(1);
    assert!(shown(&repo).contains("Likely scopes: engine, io\n"), "{}", shown(&repo));
}

#[test]
fn it_stays_out_of_history_under_every_clean_up() {
    let repo = installed(Repo::new());
    repo.write("../template", "\n\n#1 is a reference\n");
    let ways: [&[&str]; 7] = [
        &["commit", "--cleanup=whitespace"],
        &["commit", "--cleanup=verbatim", "--no-status"],
        &["commit", "--cleanup=scissors"],
        &["commit", "--no-status"],
        &["-c", "commit.cleanup=whitespace", "commit", "--no-status"],
        &["-c", "core.commentChar=auto", "commit", "--template=../template"],
        &["-c", "core.commentChar=auto", "commit", "--template=../template", "--no-status"],
    ];
    for args in ways {
        with_editor(&repo, &[args, &["--allow-empty"]].concat(), &typing("fix: a\n")).success();
        assert!(shown(&repo).contains(GUIDE), "{args:?}");
        assert!(!last_message(&repo).contains(GUIDE), "{args:?}");
    }
}

#[test]
fn it_stays_out_of_history_when_commit_msg_is_bypassed() {
    let repo = installed(Repo::new());
    for cleanup in ["--cleanup=strip", "--cleanup=scissors"] {
        with_editor(&repo, &["commit", "--allow-empty", "--no-verify", cleanup], &typing("fix: a")).success();
        assert_eq!(last_message(&repo), "fix: a");
    }
}

#[test]
fn a_message_that_git_already_has_gets_no_guide_and_no_draft() {
    let repo = installed(Repo::new());
    let change = |name: &str| {
        repo.write(name, name);
        repo.commit(&format!("fix: {name}"))
    };
    change("a");
    repo.git(&["switch", "-qc", "side"]);
    let picked = change("b");
    change("c");
    repo.git(&["switch", "-q", "main"]);
    change("d");
    let steps: [&[&str]; 6] = [
        &["commit", "--amend"],
        &["cherry-pick", "--edit", &picked],
        &["revert", "--edit", "HEAD"],
        &["merge", "--edit", "side"],
        &["rebase", "--interactive", "--root"],
        &["revert", "--no-edit", "HEAD"],
    ];
    for step in steps {
        super::commit(&repo, "my draft").code(1);
        with_editor(&repo, step, "").success().stdout(contains("relx").not()).stderr(contains("relx").not());
        assert!(!shown(&repo).contains(GUIDE) && !shown(&repo).contains("my draft"), "{step:?}");
    }
    assert!(!repo.git(&["log", "--format=%B"]).contains(GUIDE));
}

#[test]
fn a_draft_replaces_the_template_but_not_the_trailers_that_were_asked_for() {
    let repo = installed(Repo::new());
    repo.write("../template", "type: subject\n\nTicket: none\n");
    repo.git(&["config", "commit.template", "../template"]);
    commit(&repo, "trim").code(1);
    let args = ["commit", "--allow-empty", "--trailer", "Reviewed-by: Test <dev@example.com>", "--trailer", "Refs: #8"];
    with_editor(&repo, &args, &typing("fix: ")).success();
    assert_eq!(last_message(&repo), "fix: trim\n\nReviewed-by: Test <dev@example.com>\nRefs: #8");
}

#[test]
fn it_has_the_teams_descriptions_and_the_tickets_place() {
    let repo = installed(Repo::new());
    repo.config(
        "[commit]\ntypes = ['feat', 'fix']\nticket-position = 'prefix'\n\
         descriptions = { feat = 'Users notice it', api = \"The public\\nHTTP API\" }",
    );
    let guide_on = |branch: &str| {
        repo.git(&["switch", "-qc", branch]);
        with_editor(&repo, &["commit", "--allow-empty"], "").code(1);
        shown(&repo).lines().filter_map(|line| line.strip_prefix("# relx> ")).collect::<Vec<_>>().join("\n")
    };
    let common = "Header: [TICKET] type(scope): subject\nTypes: feat, fix\n  feat: Users notice it\n\
                  Scopes:\n  api: The public HTTP API\nIf it breaks something, add a footer: BREAKING CHANGE: what";
    assert_eq!(guide_on("AB-12-paging"), format!("{common}\nTicket, from the branch's name: [AB-12]"));
    assert_eq!(guide_on("fix/CVE-2024-1234"), common);
}
