//! Sections and version rules for a type that lint rejects.

use super::{doctor, problems};
use crate::support::Repo;

const SECTION: &str = "[[changelog.section]]\ntype = 'security'\n";
const RULE: &str = "[[version.rule]]\ntype = 'security'\nbump = 'patch'\n";

fn found(config: &str) -> Vec<String> {
    let repo = Repo::new();
    repo.config(config);
    problems(&doctor(&repo, 0))
}

#[test]
fn a_rejected_type_is_one_warning() {
    let warning = |setting| {
        [format!("warning config: the config has {setting} for the type `security`, but lint rejects that type")]
    };
    assert_eq!(found(SECTION), warning("a changelog section"));
    assert_eq!(found(RULE), warning("a version rule"));
    assert_eq!(found(&format!("{SECTION}{RULE}")), warning("a changelog section"));
    let of_package = RULE.replace("[[", "[[package.");
    assert_eq!(found(&format!("[[package]]\nname = 'a'\npath = '.'\n{of_package}")), warning("a version rule"));
}

#[test]
fn the_fix_names_the_list_that_rejects_the_type() {
    for (config, list) in [
        ("", "`types` in `[commit]`"),
        ("lint.rules.type-enum = { level = 'error', value = ['feat'] }", "the list of the rule `type-enum`"),
    ] {
        let repo = Repo::new();
        repo.config(&format!("{config}\n{RULE}"));
        let fix = format!("add it to {list}, and keep the other types in that list");
        assert_eq!(doctor(&repo, 0)["problems"][1]["fix"], fix);
    }
}

#[test]
fn a_type_that_can_reach_the_history_is_no_problem() {
    for allowing in [
        "commit.types = ['feat', 'Security']",
        "commit.types = []",
        "commit.conventions = ['gitmoji']",
        "commit.conventions = ['conventional', 'express']",
        "commit.patterns = ['^<(?<type>\\w+)> (?<subject>.+)']",
        "lint.rules.type-enum = 'off'",
        "lint.rules.type-enum = { level = 'error', value = ['security'] }",
        "lint.ignore = ['^security:']",
    ] {
        assert_eq!(found(&format!("{allowing}\n{SECTION}{RULE}")), [""; 0], "{allowing}");
    }
    assert_eq!(found(&format!("commit.conventions = ['conventional', 'gitmoji']\n{SECTION}")), [""; 0]);
}

#[test]
fn a_setting_that_needs_no_such_header_is_no_problem() {
    let config = "commit.types = ['feat']
        version.rule = [{ type = 'wip', bump = 'skip' }, { type = 'f*', bump = 'patch' }, { type = 'feature', bump = 'minor' }]
        changelog.section = [
            { type = 'wip', hidden = true }, { type = '*' }, { type = ':lock:' }, { type = 'deps' }, { type = 'revert' },
            { type = 'feat', title = 'New' }, { type = 'feature', title = 'New' },
        ]";
    assert_eq!(found(config), [""; 0]);
}

#[test]
fn the_types_of_an_imported_config_are_allowed() {
    let repo = Repo::new();
    repo.write(".versionrc.json", r#"{"types": [{"type": "infra", "section": "Infrastructure"}]}"#);
    repo.commit("feat: start");
    repo.relx(&["init"]).success();
    std::fs::remove_file(repo.path(".versionrc.json")).unwrap();
    repo.relx(&["lint", "-m", "infra: add a queue"]).success();
    assert_eq!(problems(&doctor(&repo, 0)), [""; 0]);
}
