//! Java's `versions.txt` and `{x-version-update}` markers.

use predicates::prelude::*;
use predicates::str::contains;

use super::*;

const CONFIG: File =
    (".relx.toml", "[[file]]\npath = 'versions.txt'\n[[file]]\npath = '**/pom.xml'\n[[file]]\npath = '*.md'\n");

const GUIDE: &str = "<!-- {x-version-update-start:lib:released} -->\nuse lib:«»\n<!-- {x-version-update-end} -->\n\
    proto «0.4.0-beta|0.5.0-beta» <!-- {x-version-update:proto:released} -->\n\
    other 1.2.0 <!-- {x-version-update:other:released} -->\nsince 1.2.0\n";

const AT_SNAPSHOT: [File; 4] = [
    (
        "versions.txt",
        "# module:released-version:current-version\n\nlib:«»:«1.2.1|1.3.1»-SNAPSHOT\n\
         proto:«0.4.0|0.5.0»-beta:«0.4.1|0.5.1»-beta-SNAPSHOT\n",
    ),
    (
        "pom.xml",
        "<project><artifactId>lib</artifactId><modules><module>proto</module></modules>\n\
         <version>«1.2.1|1.3.1»-SNAPSHOT</version><!-- {x-version-update:lib:current} -->\n</project>\n",
    ),
    (
        "proto/pom.xml",
        "<project><artifactId>proto</artifactId>\n\
         <version>«0.4.1|0.5.1»-beta-SNAPSHOT</version><!-- {x-version-update:proto:current} -->\n</project>\n",
    ),
    ("GUIDE.md", GUIDE),
];

#[test]
fn each_artifact_is_released_and_then_opens_its_next_snapshot() {
    let repo = project(&[&[CONFIG][..], &AT_SNAPSHOT].concat());
    assert_release(&repo, &[], &AT_SNAPSHOT).stderr(contains("warning").not());
    let tagged = |path: &str| repo.git(&["show", &format!("v1.3.0:{path}")]);
    assert!(tagged("versions.txt").ends_with("lib:1.3.0:1.3.0\nproto:0.5.0-beta:0.5.0-beta"));
    assert!(tagged("proto/pom.xml").contains("<version>0.5.0-beta</version>"));
}

#[test]
fn a_run_without_a_tag_and_the_release_after_it_take_one_step() {
    let repo = project(&[&[CONFIG][..], &AT_SNAPSHOT].concat());
    repo.relx(&["release", "--no-tag"]).success();
    assert_release(&repo, &[], &AT_SNAPSHOT);
}

#[test]
fn unlisted_files_get_a_warning_and_init_lists_them() {
    let repo = project(&AT_SNAPSHOT);
    repo.relx(&["release", "--dry-run"]).success().stderr(contains("add a `[[file]]` with `path = \"versions.txt\"`"));
    repo.relx(&["init"]).success();
    repo.commit("chore: set up relx");
    assert_release(&repo, &[], &AT_SNAPSHOT).stderr(contains("warning").not());
}

#[test]
fn without_versions_txt_a_marker_changes_only_the_projects_version() {
    let text = "a «» {x-version-update:lib:current}\nb 4.0.0 {x-version-update:other:current}\n";
    bumps(&[(".relx.toml", "[[file]]\npath = 'a.txt'\n"), ("a.txt", text)]);
}

#[test]
fn a_block_that_never_ends_is_refused() {
    let text = "{x-version-update-start:lib:released}\n1.2.0\n";
    refuses(&[(".relx.toml", "[[file]]\npath = 'a.txt'\n"), ("a.txt", text)]).stderr(contains("never ends"));
}
