//! What commit-msg changes in a message when `[hooks]` asks: corrections, the ticket and the sign-off.

use super::{commit, installed, last_message, typing, with_editor};
use crate::support::Repo;

const SIGNED: &str = "Signed-off-by: Test <test@example.com>";

fn on_branch(branch: &str, config: &str) -> Repo {
    let repo = installed(Repo::new());
    repo.config(config);
    repo.git(&["switch", "--quiet", "--create", branch]);
    repo
}

#[track_caller]
fn stored(repo: &Repo, message: &str) -> String {
    commit(repo, message).success();
    last_message(repo)
}

#[test]
fn nothing_is_changed_unless_the_config_asks() {
    let repo = on_branch("feature/AB-12-paging", "");
    assert_eq!(stored(&repo, "fix: a"), "fix: a");
    commit(&repo, "fix: a.").code(1);
}

#[test]
fn a_fix_is_made_and_shown() {
    let repo = on_branch("topic", "hooks.fix = true");
    let said = commit(&repo, "fix: trim it.\n\nWhy.").success().stderr;
    assert_eq!(said, "relx: fixed the message:\n  - fix: trim it.\n  + fix: trim it\n");
    assert_eq!(last_message(&repo), "fix: trim it\n\nWhy.");
    commit(&repo, "fix: good").success().stderr("");
}

#[test]
fn a_message_that_still_fails_is_saved_as_it_was_typed() {
    let repo = on_branch("AB-12", "hooks = { fix = true, insert-ticket = true, sign-off = true }");
    let said = commit(&repo, "unknown: trim it.").code(1).stderr;
    assert!(said.starts_with("error[type-enum]") && !said.contains("fixed") && !said.contains("added"), "{said}");
    assert_eq!(repo.read(".git/relx/draft"), "unknown: trim it.\n");
}

#[test]
fn all_three_work_around_the_editors_comments_and_diff() {
    let config = "hooks = { fix = true, insert-ticket = true, sign-off = true }\nlint.rules.signed-off-by = 'error'";
    let repo = on_branch("feature/AB-12-paging", config);
    repo.write("a", b"caf\xE9\n");
    repo.git(&["add", "a"]);
    with_editor(&repo, &["commit", "--verbose"], &typing("# mine\nfix: убрать кэш.\n# more\n\nWhy.")).success();
    assert_eq!(last_message(&repo), format!("fix: убрать кэш\n\nWhy.\n\nRefs: AB-12\n{SIGNED}"));
}

#[test]
fn the_sign_off_goes_where_git_would_put_it_and_only_once() {
    let repo = on_branch("topic", "hooks.sign-off = true");
    let by_git = Repo::new();
    let messages = [
        "fix: a",
        "fix: a\n\nWhy: because\nit is so.",
        "fix: a\n\nWhy.\n\nRefs: #8\nReviewed-by: A <a@example.com>",
        "fix: a\n\nCloses #8",
        "fix: a\n\nBREAKING CHANGE: b",
        "fix: a\n\nSigned-off-by: Other <other@example.com>",
        &format!("fix: a\n\n{SIGNED}"),
    ];
    for message in messages {
        by_git.git(&["commit", "--allow-empty", "--signoff", "-m", message]);
        assert_eq!(stored(&repo, message), last_message(&by_git));
    }
}

#[test]
fn a_message_in_another_code_page_keeps_its_bytes() {
    let repo = on_branch("AB-12", "hooks = { fix = true, insert-ticket = true, sign-off = true }");
    repo.git(&["config", "i18n.commitEncoding", "Shift_JIS"]);
    repo.write("../message", b"fix: \x8F\x43\x90\xB3\n");
    repo.git(&["commit", "--allow-empty", "--file", "../message"]);
    assert_eq!(repo.git(&["log", "--format=%B", "--encoding=UTF-8"]), format!("fix: 修正\n\nRefs: AB-12\n{SIGNED}"));
}

#[test]
fn the_ticket_goes_only_into_a_message_of_the_users_that_names_none() {
    let repo = on_branch("feature/AB-12-paging", "hooks.insert-ticket = true");
    commit(&repo, "fix: a").success().stderr("relx: added the ticket AB-12, from the branch's name\n");
    assert_eq!(last_message(&repo), "fix: a\n\nRefs: AB-12");
    assert_eq!(stored(&repo, "fix: read UTF-8"), "fix: read UTF-8\n\nRefs: AB-12");
    assert_eq!(stored(&repo, &format!("fix: a\n\n{SIGNED}")), format!("fix: a\n\nRefs: AB-12\n{SIGNED}"));
    for message in ["fix: a\n\nCloses: AB-13", "fix: a (AB-12)", "fixup! fix: a", "Merge branch 'side'"] {
        assert_eq!(stored(&repo, message), message);
    }
}

#[test]
fn only_a_real_ticket_is_taken_from_a_branch() {
    let repo = on_branch("start", "hooks.insert-ticket = true");
    let ticket_of = |branch: &str| {
        repo.git(&["switch", "--quiet", "--create", branch]);
        stored(&repo, "fix: a").strip_prefix("fix: a\n\nRefs: ").map(str::to_owned)
    };
    let real = [
        ("feature/AB-12-paging", "AB-12"),
        ("AB-12-404-page", "AB-12"),
        ("fix/CVE-2024-1234-SEC-7", "SEC-7"),
        ("12-paging", "#12"),
        ("fix/issue-12", "#12"),
        ("me/GH-12", "#12"),
    ];
    for (branch, ticket) in real {
        assert_eq!(ticket_of(branch).as_deref(), Some(ticket), "{branch}");
    }
    let lookalikes = [
        "fix/CVE-2024-1234",
        "fix/cve-2024-1234",
        "fix/GO-2024-2687",
        "fix/UTF-8",
        "feat/PEP-440-versions",
        "SHA-256",
        "deps/NET-8.0",
        "feat/64-bit",
        "release-2",
        "1.x",
        "2024-01-15-notes",
    ];
    for branch in lookalikes {
        assert_eq!(ticket_of(branch), None, "{branch}");
    }
}

#[test]
fn the_ticket_follows_the_teams_form_and_position() {
    let config = "hooks.insert-ticket = true\n[commit]\nticket-position = 'prefix'\nticket = '(AB|PEP)-[0-9]+'";
    let repo = on_branch("me/ab-12-on-node-20", config);
    assert_eq!(stored(&repo, "feat!: a"), "[AB-12] feat!: a");
    assert_eq!(stored(&repo, "AB-13 feat: a"), "AB-13 feat: a");
    with_editor(&repo, &["commit", "--allow-empty"], &typing("\n# mine\nfix: b")).success();
    assert_eq!(last_message(&repo), "[AB-12] fix: b");
    for (branch, header) in [("PEP-440", "[PEP-440] fix: a"), ("12-paging", "fix: a"), ("XY-1", "fix: a")] {
        repo.git(&["switch", "--quiet", "--create", branch]);
        assert_eq!(stored(&repo, "fix: a"), header);
    }
    let repo = on_branch("fix/CVE-2024-1234", "hooks.insert-ticket = true\ncommit.ticket = '[A-Z][A-Z0-9]+-[0-9]+'");
    assert_eq!(stored(&repo, "fix: a"), "fix: a");
}

#[test]
fn a_fix_wraps_the_body_and_removes_a_forbidden_footer() {
    let custom = "[[lint.custom]]\nname = 'no-bots'\npart = 'footer'\nforbid = 'Bot'\nmessage = 'no'\nfix = 'remove'";
    let repo = on_branch("topic", &format!("hooks.fix = true\n{custom}"));
    let long = "word ".repeat(30);
    let said = commit(&repo, &format!("fix: a\n\n{long}\n\nCo-authored-by: Bot <bot@example.com>")).success().stderr;
    assert!(said.contains("\n  - Co-authored-by: Bot <bot@example.com>\n"), "{said}");
    let message = last_message(&repo);
    assert_eq!(message.replace('\n', " "), format!("fix: a  {}", long.trim_end()));
    assert!(message.lines().all(|line| line.len() <= 100), "{message}");
}

#[test]
fn a_file_from_a_windows_editor_is_completed_too() {
    let repo = on_branch("AB-12", "hooks = { fix = true, insert-ticket = true, sign-off = true }");
    let text = "\u{FEFF}fix: café.\r\n\r\nWhy.\r\n# hint";
    for saved in [text.as_bytes().to_vec(), text.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        repo.write("../saved", saved);
        with_editor(&repo, &["commit", "--allow-empty"], r#"cp ../saved "$1""#).success();
        assert_eq!(last_message(&repo), format!("fix: café\n\nWhy.\n\nRefs: AB-12\n{SIGNED}"));
    }
}
