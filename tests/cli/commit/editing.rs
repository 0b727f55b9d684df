//! The keys that edit an answer, and the answers that start from earlier text.

use super::terminal::Terminal;
use super::{commit, last_message, staged};
use crate::support::Repo;

const CTRL_A: &str = "\x01";
const CTRL_C: &str = "\x03";
const CTRL_E: &str = "\x05";
const CTRL_K: &str = "\x0b";
const CTRL_U: &str = "\x15";
const CTRL_W: &str = "\x17";
const CTRL_Y: &str = "\x19";
const LEFT: &str = "\x1b[D";

fn at_subject(repo: &Repo) -> Terminal {
    let mut terminal = Terminal::run(repo, &["commit", "--type", "fix", "--scope", ""]);
    terminal.sees("? Subject:");
    terminal
}

/// Presses Enter at each question that shows one of `signs`.
fn accept<'t>(terminal: &'t mut Terminal, signs: &[&str]) -> &'t mut Terminal {
    signs.iter().fold(terminal, |terminal, sign| terminal.answers(sign, ""))
}

#[test]
fn control_keys_edit_the_line_and_are_never_typed() {
    let cases = [
        (format!("wrong{CTRL_U}right"), "right"),
        (format!("trim the src/io.rs  {CTRL_W}buffer"), "trim the buffer"),
        (format!("the{CTRL_A}trim {CTRL_E} buffer"), "trim the buffer"),
        (format!("trim it all{LEFT}{LEFT}{LEFT}{LEFT}{CTRL_K}"), "trim it"),
        (format!("it trim {CTRL_W}{CTRL_A}{CTRL_Y}"), "trim it"),
        ("cafe\u{301}\x7f 修正\x08\x14\x0f\x1bx".to_owned(), "caf 修"),
        ("one two\x1bb\x1bdthree\x02\x04".to_owned(), "one thre"),
    ];
    for (keys, subject) in cases {
        let repo = staged();
        let mut terminal = at_subject(&repo);
        accept(terminal.types(&keys), &["? Subject:", "? Body:", "? Breaking change:", "? Footer:", "? Commit?"])
            .success();
        assert_eq!(last_message(&repo), format!("fix: {subject}"));
    }
}

#[test]
fn the_search_for_a_type_has_the_same_keys() {
    let repo = staged();
    let mut terminal = Terminal::run(&repo, &["commit", "--scope", "", "--subject", "a"]);
    terminal.sees("? Type:").types("zzz").sees("nothing matches").types("\r").types(CTRL_U).types("perf\r");
    accept(&mut terminal, &["? Body:", "? Breaking change:", "? Footer:", "? Commit?"]).success();
    assert_eq!(last_message(&repo), "perf: a");
}

#[test]
fn ctrl_c_saves_the_answer_that_is_being_typed() {
    let cases: [(&[&str], &str); 4] = [
        (&[], "fix: half"),
        (&["a"], "fix: a\n\nhalf"),
        (&["a", "One."], "fix: a\n\nOne.\n\nhalf"),
        (&["a", ""], "fix!: a\n\nBREAKING CHANGE: half"),
    ];
    for (answers, draft) in cases {
        let repo = staged();
        let mut terminal = at_subject(&repo);
        for (answer, sign) in answers.iter().zip(["> Subject:", "> Body:"]) {
            terminal.types(answer).types("\r").sees(sign).sees("\n? ");
        }
        let screen = terminal.types("half").types(CTRL_C).code(2);
        assert!(screen.contains("`relx commit` to continue with it"), "{screen}");
        assert_eq!(repo.read(".git/relx/draft"), format!("{draft}\n"));
    }
}

#[test]
fn no_means_that_nothing_breaks() {
    for (answer, message) in [("n", "fix: a"), ("No", "fix: a"), ("none", "fix: a"), ("y", "fix!: a")] {
        let repo = staged();
        let mut terminal = at_subject(&repo);
        terminal.types("a\r").answers("? Body:", "").answers("? Breaking change:", answer);
        accept(&mut terminal, &["? Footer:", "? Commit?"]).success();
        assert_eq!(last_message(&repo), message);
    }
}

#[test]
fn a_paste_of_any_length_stays_in_its_answer() {
    let repo = staged();
    let mut terminal = at_subject(&repo);
    let lines: Vec<String> = (1..=100).map(|number| format!("line {number}")).collect();
    terminal.types("a\r").sees("? Body:").types(&format!("\x1b[200~One.\r\r{}\r\x1b[201~", lines.join("\r")));
    accept(&mut terminal, &["line 100", "another paragraph", "? Breaking change:", "? Footer:", "? Commit?"]).success();
    assert_eq!(last_message(&repo), format!("fix: a\n\nOne.\n\n{}", lines.join("\n")));
}

#[test]
fn an_answer_wider_than_the_terminal_is_drawn_once() {
    let repo = staged();
    let mut terminal = at_subject(&repo);
    terminal
        .types("a\r")
        .sees("? Body:")
        .types(&"修正 ".repeat(60))
        .types(CTRL_A)
        .types("first ")
        .sees("? Body: first ");
    let screen = terminal.types(CTRL_C).code(2);
    assert_eq!((screen.matches("Body:").count(), screen.matches('修').count()), (1, 60), "{screen}");
}

#[test]
fn a_rejected_draft_fills_in_every_answer() {
    let repo = staged();
    repo.relx(&["hooks", "install"]).success();
    let rest = "(api)!: add paging (#7)\n\nOne.\n\n    code\n\nBREAKING CHANGE: pages\nnow\n\nRefs: #8\nCloses #9";
    repo.try_git(&["commit", "-m", &format!("faet{rest}")]).code(1);
    let mut terminal = Terminal::run(&repo, &["commit"]);
    let signs = ["> feat", "? Scope: api", "? Subject: add paging (#7)", "? Body: One.", "? Body:     code"];
    accept(&mut terminal, &signs);
    accept(
        &mut terminal,
        &["another paragraph", "? Breaking change: pages", "? Footer: Refs: #8", "? Footer: Closes #9"],
    );
    accept(terminal.sees("> Footer: Closes #9"), &["? Footer:", "? Commit?"]).success();
    assert_eq!(last_message(&repo), format!("feat{rest}"));
}

#[test]
fn stopping_early_keeps_the_rest_of_a_longer_draft() {
    let repo = staged();
    commit(&repo, "feta", "add paging", &["--body", "A long story.", "--footer", "Refs: #8"]).code(1);
    Terminal::run(&repo, &["commit"]).sees("? Type:").types(CTRL_C).code(2);
    assert_eq!(repo.read(".git/relx/draft"), "feta: add paging\n\nA long story.\n\nRefs: #8\n");
    at_subject(&repo).sees("add paging").types(CTRL_U).types("trim").types(CTRL_C).code(2);
    assert_eq!(repo.read(".git/relx/draft"), "fix: trim\n\nA long story.\n\nRefs: #8\n");
}

#[test]
fn an_amend_starts_from_the_commits_message() {
    let repo = staged();
    repo.commit("fix(api)!: trim it\n\nWhy.");
    let mut terminal = Terminal::run(&repo, &["commit", "--", "--amend"]);
    accept(&mut terminal, &["> fix", "? Scope: api"]).answers("? Subject: trim it", " all");
    accept(&mut terminal, &["? Body: Why.", "another paragraph", "? Breaking change: yes", "? Footer:", "? Commit?"])
        .success();
    assert_eq!(repo.git(&["log", "--format=%B"]), "fix(api)!: trim it all\n\nWhy.\n\nchore: start");
}

#[test]
fn a_draft_of_another_branch_is_not_offered() {
    let repo = staged();
    at_subject(&repo).types("for main").types(CTRL_C).code(2);
    repo.git(&["switch", "--quiet", "--create", "side"]);
    let screen = Terminal::run(&repo, &["commit"]).sees("? Type:").types(CTRL_C).code(2);
    assert!(!screen.contains("for main"), "{screen}");
}
