//! Where relx is hosted, and its version, are set in `Cargo.toml`. Scripts and pages that must repeat them agree.

use regex::Regex;

use crate::support::Repo;
use crate::support::manual::{self, Page};

const SCRIPTS: [&str; 2] = ["packaging/install.sh", "packaging/gitlab/relx.gitlab-ci.yml"];

#[test]
fn every_mention_of_the_repository_is_that_of_cargo_toml() {
    let repository = env!("CARGO_PKG_REPOSITORY").trim_start_matches("https://github.com/");
    let mention = Regex::new(r"(?:github\.com/|uses: )([\w.-]+/relx)\b").unwrap();
    for page in manual::pages().into_iter().chain(SCRIPTS.map(Page::read)) {
        assert!(!SCRIPTS.contains(&page.name.as_str()) || page.text.contains(repository), "{}", page.name);
        for found in mention.captures_iter(&page.text) {
            assert_eq!(&found[1], repository, "in {}; `packaging/set-repository.sh` sets them all", page.name);
        }
    }
}

#[test]
fn the_scripts_install_this_version() {
    for page in SCRIPTS.map(Page::read) {
        let line = format!("own_version={}", env!("CARGO_PKG_VERSION"));
        assert!(page.text.lines().any(|found| found.trim() == line), "{} should have {line}", page.name);
    }
}

#[test]
fn until_relx_is_hosted_each_pipeline_comes_with_its_own_remedy() {
    let is_hosted = !env!("CARGO_PKG_REPOSITORY").contains("/OWNER/");
    let of_binaries = "first host a release of relx";
    for (forge, remedy) in [("github", "`YOUR-ACCOUNT/relx@main`"), ("gitlab", of_binaries), ("gitea", of_binaries)] {
        let said = Repo::new().relx(&["init", "--ci", forge]).success().stderr;
        assert_eq!(said.contains(remedy), !is_hosted, "{said}");
    }
}
