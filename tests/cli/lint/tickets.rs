//! Tickets before the header or in a footer, for lint, versions and notes alike.

use super::{accepts, configured, finds, report};
use crate::support::Repo;

const PREFIX: &str = "commit.ticket-position = 'prefix'\n";

#[test]
fn after_a_prefix_the_header_is_an_ordinary_one_under_every_rule() {
    for config in [PREFIX.to_owned(), format!(r"{PREFIX}commit.ticket = '[A-Z][A-Z0-9]+-\d+'")] {
        let folder = configured(&config);
        for prefix in ["", "[AB-1] ", "AB-1 ", "AB-1: ", "[AB-1][C2-30] ", "[AB-1, AB-2] "] {
            let with = |header: &str| format!("{prefix}{header}");
            accepts(&folder, &[&with("feat(io)!: 加 x (#7)")]);
            finds(&folder, &[&with("feta: x")], &["type-enum"]);
            finds(&folder, &[&with("(io): x")], &["type-empty"]);
            finds(&folder, &[&with("add x")], &["header-format"]);
            folder
                .relx(&["lint", "--fix", "-m", &with("Fix:Trim it.")])
                .success()
                .stdout(format!("{}\n", with("fix: trim it")));
        }
        finds(
            &folder,
            &["[UTF-8] fix: x", "[AB-1 fix: x", "AB-1] fix: x", "[ab-1] fix: x", "[AB-1x] fix: x", "[AB-1]"],
            &["header-format"],
        );
        assert_eq!(report(&folder, &["-m", "[AB-1] Revert \"fix: x\""])["messages"][0]["skipped"], "revert");
    }
}

#[test]
fn without_that_setting_a_prefix_is_refused_with_both_remedies() {
    let refused = Repo::folder().relx(&["lint", "-m", "[AB-1] feat: x"]).code(1).stdout;
    assert!(
        refused
            .starts_with("error[header-format]: the header starts with a ticket; move it to a footer, `Refs: AB-1`\n")
    );
    assert!(refused.contains("ticket-position = \"prefix\""), "{refused}");
}

#[test]
fn ticket_reference_asks_for_the_teams_ticket_at_its_position() {
    let config = "commit.ticket = 'AB-\\d+'\nlint.rules.ticket-reference = 'error'\n";
    let in_footer = configured(config);
    accepts(&in_footer, &["fix: a\n\nRefs: AB-1"]);
    finds(&in_footer, &["fix: a\n\nRefs: #8", "fix: a\n\nRefs: CD-1", "fix: a\n\nRefs: LAB-1"], &["ticket-reference"]);
    in_footer.relx(&["lint", "--pr-title", "fix: a"]).success();
    let in_prefix = configured(&format!("{PREFIX}{config}"));
    accepts(&in_prefix, &["AB-1 fix: a"]);
    finds(&in_prefix, &["fix: a", "fix: a\n\nRefs: AB-1"], &["ticket-reference"]);
    let foreign = in_prefix.relx(&["lint", "-m", "[CD-1] fix: a"]).code(1).stdout;
    assert!(foreign.contains("error[header-format]: `CD-1` is not a ticket of this project"), "{foreign}");
    in_prefix.relx(&["lint", "--pr-title", "fix: a"]).code(1);
}

#[test]
fn versions_and_notes_read_the_same_tickets() {
    let repo = Repo::new();
    repo.config(&format!(
        "{PREFIX}changelog.issue-url = 'https://tracker.example.com/{{id}}'\n\
         [[version.rule]]\nticket = 'OPS-*'\nbump = 'none'"
    ));
    repo.commit("feat: begin");
    repo.tag("v1.0.0");
    repo.commit("[OPS-4] feat: internal");
    repo.commit("fix: trim it\n\nRefs: AB-2, UTF-8");
    repo.relx(&["next"]).success().stdout("1.0.1\n");
    repo.commit("Paging (#7)\n\n* [AB-1] feat(api): add paging");
    repo.relx(&["next"]).success().stdout("1.1.0\n");
    let notes = repo.relx(&["changelog"]).success().stdout;
    for (subject, ticket) in [("add paging", "AB-1"), ("trim it", "AB-2")] {
        let line = notes.lines().find(|line| line.contains(subject)).unwrap();
        assert_eq!(line.matches(ticket).count(), 2, "{notes}");
        assert!(line.contains(&format!("[{ticket}](https://tracker.example.com/{ticket})")), "{notes}");
    }
    assert!(!notes.contains("UTF-8"), "{notes}");
}

#[test]
fn a_missing_prefix_is_refused_with_the_form_of_the_header() {
    for (setting, message, help) in [
        ("", "fix: a", "`[TICKET] type: subject`, with a ticket such as `PROJ-123`"),
        ("", "fix: a\n\nRefs: AB-1", "`[TICKET] type: subject`, with a ticket such as `AB-1`"),
        ("commit.ticket = 'AB-[0-9]+'", "fix: a", "`[TICKET] type: subject`, with a ticket that matches `AB-[0-9]+`"),
        ("commit.conventions = ['eslint']", "Fix: A", "`[TICKET] Tag: subject`, with a ticket such as `PROJ-123`"),
    ] {
        let repo = configured(&format!("{PREFIX}{setting}\nlint.rules.ticket-reference = 'error'"));
        let refused = repo.relx(&["lint", "-m", message]).code(1).stdout;
        assert!(refused.contains(&format!("write it as {help}\n")), "{refused}");
    }
}
