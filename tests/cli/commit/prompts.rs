//! The questions, as a person at a terminal meets them.

use super::terminal::Terminal;
use super::{commit, last_message, staged};

const DOWN: &str = "\x1b[B";
const BACKSPACE: &str = "\x7f";
const CTRL_C: &str = "\x03";

/// Skips the questions after the subject.
fn skip_the_rest(terminal: &mut Terminal) -> &mut Terminal {
    terminal.answers("? Body:", "").answers("? Breaking change:", "").answers("? Footer:", "")
}

#[test]
fn every_answer_reaches_the_commit() {
    let repo = staged();
    repo.git(&["switch", "--quiet", "--create", "feature/AB-12-paging"]);
    let mut terminal = Terminal::run(&repo, &["commit"]);
    terminal.sees("Add a feature").answers("? Type:", "feat");
    terminal.answers("? Scope:", "\t");
    terminal.sees("? Subject:").types("add paging").answers("header 21 of 100 characters, bump: minor", "");
    terminal.answers("? Body:", "Clients ask for a page at a time, so that a long list no longer has to fit.");
    terminal.answers("another paragraph", "");
    terminal.sees("? Breaking change:").types("lists come in pages").answers("bump: major", "");
    terminal.answers("Refs: AB-12", DOWN).sees("> Footer: Refs: AB-12").answers("? Footer:", "");
    terminal.answers("? Commit?", "").success();
    assert_eq!(
        last_message(&repo),
        "feat(api)!: add paging\n\nClients ask for a page at a time, so that a long list no longer has to\nfit.\n\n\
         BREAKING CHANGE: lists come in pages\n\nRefs: AB-12"
    );
}

#[test]
fn a_mistake_shows_while_typing_and_cannot_be_entered() {
    let repo = staged();
    repo.config("commit.scopes = ['api', 'ui']");
    let mut terminal = Terminal::run(&repo, &["commit", "--type", "fix"]);
    terminal
        .sees("? Scope:")
        .types("db")
        .sees("[scope-enum]")
        .types("\r")
        .types(BACKSPACE)
        .types(BACKSPACE)
        .types("ui\r");
    terminal.sees("? Subject:").types("trim it.").sees("[subject-full-stop]").types("\r").types(BACKSPACE);
    // With nothing to pick, the arrow changes nothing.
    terminal.answers("bump: patch", DOWN);
    skip_the_rest(&mut terminal).answers("? Commit?", "y").success();
    assert_eq!(last_message(&repo), "fix(ui): trim it");
}

#[test]
fn a_gitmoji_is_found_by_what_it_means() {
    let repo = staged();
    repo.config("commit.conventions = ['gitmoji']");
    let mut terminal = Terminal::run(&repo, &["commit", "--scope", "", "--subject", "Cache pages", "--dry-run"]);
    terminal.answers("? Type:", "faster");
    let screen = skip_the_rest(&mut terminal).success();
    assert!(screen.contains(":zap:") && screen.contains("bump: patch"), "{screen}");
    assert_eq!(last_message(&repo), "chore: start");
}

#[test]
fn under_a_pattern_the_whole_header_is_asked_for() {
    let repo = staged();
    repo.config(r"commit = { conventions = [], patterns = ['^\w+-\d+ (?<subject>.+)'] }");
    let mut terminal = Terminal::run(&repo, &["commit"]);
    terminal.sees("? Header:").types("AB").sees("[header-format]").types("-1 add paging\r");
    skip_the_rest(&mut terminal).answers("? Commit?", "").success();
    assert_eq!(last_message(&repo), "AB-1 add paging");
}

#[test]
fn what_only_the_whole_message_shows_leads_back_to_the_answers() {
    let repo = staged();
    repo.config("lint.rules.references-empty = { level = 'error', when = 'never' }");
    let mut terminal = Terminal::run(&repo, &["commit", "--type", "fix", "--scope", "api"]);
    terminal.answers("? Subject:", "trim it");
    skip_the_rest(&mut terminal).sees("error[references-empty]").answers("? Change your answers?", "");
    terminal.answers("? Type:", "").answers("? Scope: api", "").answers("? Subject: trim it", " for #8");
    skip_the_rest(&mut terminal).answers("? Commit?", "").success();
    assert_eq!(last_message(&repo), "fix(api): trim it for #8");
}

#[test]
fn breaking_off_keeps_what_was_written() {
    let repo = staged();
    let mut terminal = Terminal::run(&repo, &["commit", "--type", "fix", "--scope", ""]);
    terminal
        .answers("? Subject:", "trim it")
        .answers("? Body:", "A long story.")
        .sees("another paragraph")
        .types(CTRL_C);
    assert!(terminal.code(2).contains("nothing was committed"));
    assert_eq!(repo.read(".git/relx/draft"), "fix: trim it\n\nA long story.\n");
}

#[test]
fn breaking_off_a_second_round_keeps_the_footers_of_the_first() {
    let repo = staged();
    let mut terminal = Terminal::run(&repo, &["commit", "--type", "fix", "--scope", "api", "--footer", "Refs: #8"]);
    terminal.answers("? Subject:", "trim it").answers("? Body:", "").answers("? Breaking change:", "");
    terminal.answers("? Commit?", "n").answers("? Change your answers?", "");
    terminal.answers("? Type:", "").answers("? Scope: api", "").answers("? Subject: trim it", "");
    terminal.answers("? Body:", "").answers("? Breaking change:", "").sees("? Footer: Refs: #8").types(CTRL_C).code(2);
    assert_eq!(repo.read(".git/relx/draft"), "fix(api): trim it\n\nRefs: #8\n");
}

#[test]
fn the_message_of_a_failed_commit_is_offered_again() {
    let repo = staged();
    repo.script(".git/hooks/pre-commit", "exit 1");
    commit(&repo, "feat", "add paging", &[]).code(2);
    Terminal::run(&repo, &["commit", "--", "--no-verify"])
        .sees("feat: add paging")
        .answers("? Commit it?", "")
        .success();
    assert_eq!(last_message(&repo), "feat: add paging");
}

#[test]
fn with_nothing_staged_no_question_is_asked() {
    let repo = staged();
    repo.commit("feat: add paging");
    let screen = Terminal::run(&repo, &["commit"]).code(2);
    assert!(screen.contains("nothing is staged") && !screen.contains("Type:"), "{screen}");
}

#[test]
fn the_teams_descriptions_are_shown_and_searched() {
    let repo = staged();
    repo.config("commit.descriptions = { perf = 'Saves battery', api = 'The public HTTP API' }");
    let mut terminal = Terminal::run(&repo, &["commit", "--subject", "a"]);
    terminal.answers("Saves battery", "battery").answers("api  The public HTTP API", DOWN);
    skip_the_rest(&mut terminal).answers("? Commit?", "").success();
    assert_eq!(last_message(&repo), "perf(api): a");
}

#[test]
fn a_ticket_prefix_is_asked_for_checked_and_kept_in_an_amend() {
    let repo = staged();
    repo.config("commit.ticket-position = 'prefix'");
    repo.git(&["switch", "--quiet", "--create", "feature/AB-12-paging"]);
    let mut terminal = Terminal::run(&repo, &["commit", "--type", "feat", "--scope", ""]);
    terminal.answers("? Ticket: AB-12", "x").answers("`AB-12x` is not a ticket", &format!("{BACKSPACE}3"));
    terminal.sees("? Subject:").types("a").answers("bump: minor", "");
    skip_the_rest(&mut terminal).answers("? Commit?", "").success();
    assert_eq!(last_message(&repo), "[AB-123] feat: a");
    let mut terminal = Terminal::run(&repo, &["commit", "--type", "fix", "--scope", "", "--", "--amend"]);
    terminal.answers("? Ticket: AB-123", "").answers("? Subject: a", "");
    skip_the_rest(&mut terminal).answers("? Commit?", "").success();
    assert_eq!(last_message(&repo), "[AB-123] fix: a");
}
