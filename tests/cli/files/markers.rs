//! Markers and template blocks.

use predicates::prelude::*;
use predicates::str::contains;

use super::{assert_release, bumps, bumps_to, monorepo, refuses};

const LISTED: (&str, &str) = (".relx.toml", "[[file]]\npath = 'notes.txt'\n");

#[test]
fn marked_lines_and_blocks_change_and_no_others() {
    let notes = "\
1.2.0
version = '«1.2.0|2.3.4»' # relx-version
needs 9.9.9 for v«1.2.0|2.3.4»/app-«1.2.0|2.3.4»-linux.tar.gz // x-release-please-version
image: app:«1.2.0|2.3.4»-alpine3.19 # relx-version
stale «0.9.0-beta.2|2.3.4» <!--relx-version-->
uint32_t MAJOR = «1|2»; // x-release-please-major
uses: app@v«1|2» # relx-major
MINOR = «2|3» # x-release-please-minor
PATCH = «0|4» # x-release-please-patch
# x-release-please-start-version
a «1.2.0|2.3.4»
no version
b «1.1.0|2.3.4»
# x-release-please-end
# x-release-please-start-minor
«2|3»
# x-release-please-end
1.2.0
";
    bumps_to("2.3.4", &[LISTED, ("notes.txt", notes)]);
}

#[test]
fn the_readme_needs_no_listing_and_may_talk_about_markers() {
    let readme =
        "Install «» <!-- relx-version -->\n\nSince 1.2.0, write `relx-version` on a line.\n\n    relx-version: 1.2.0\n";
    bumps(&[("README.md", readme), ("docs/README.md", "1.2.0 <!-- relx-version -->\n")])
        .stderr(contains("warning").not());
}

#[test]
fn the_root_readme_of_a_monorepo_follows_if_it_is_clear_whose_version_it_holds() {
    let (moved, stays) = (("README.md", "«» relx-version\n"), ("README.md", "1.2.0 relx-version\n"));
    assert_release(&monorepo(&[("a", "a")], &[moved], "a", "feat: a"), &[], &[moved]).stderr(contains("warning").not());

    let with = |keys: &str| {
        let repo = monorepo(&[("a", "a"), ("b", "b")], &[moved, ("b/x", "")], "a", "feat: a");
        repo.config(&repo.read(".relx.toml").replace("path = \"a\"\n", &format!("path = \"a\"\n{keys}\n")));
        repo.commit("chore: configure");
        repo
    };
    assert_release(&with(""), &[], &[stays]).stderr(contains("README.md is in no package's folder"));
    assert_release(&with(""), &["--package", "a", "--package", "b", "--bump", "minor"], &[moved]);
    assert_release(&with("file = [{ path = '../README.md' }]"), &[], &[moved]).stderr(contains("warning").not());
}

#[test]
fn a_marker_on_a_manifests_version_changes_it_once() {
    bumps_to(
        "1.3.0-rc.1",
        &[
            (".relx.toml", "[[file]]\npath = 'setup.py'\n"),
            ("setup.py", "setup(\n  version='«1.2.0|1.3.0rc1»',  # x-release-please-version\n)\n"),
        ],
    );
}

#[test]
fn a_marker_without_a_version_stops_a_listed_file_but_not_the_readme() {
    refuses(&[LISTED, ("notes.txt", "a\nnothing # relx-version\n")]).stderr(contains("notes.txt:2:11"));
    refuses(&[LISTED, ("notes.txt", "# x-release-please-start-version\n1.2.0\n")]).stderr(contains("never ends"));
    bumps(&[("README.md", "nothing <!-- relx-version -->\n")]).stderr(contains("README.md:1:14"));
}

#[test]
fn a_template_is_written_again_over_its_last_result() {
    let readme = "\
<!-- BEGIN_VERSIONED_TEMPLATE
```sh
install app@__NEXT_SEMANTIC_RELEASE_VERSION__
```
-->
«anything\nat all|```sh\ninstall app@1.3.0\n```»
<!-- END_VERSIONED_TEMPLATE_REPLACEMENT -->

````md
<!-- BEGIN_VERSIONED_TEMPLATE
````
";
    let notes = "\
#= BEGIN_VERSIONED_TEMPLATE\r
const V = v\"__NEXT_SEMANTIC_RELEASE_VERSION__\"\r
END_VERSIONED_TEMPLATE =#\r
«|const V = v\"1.3.0\"\r\n»# END_VERSIONED_TEMPLATE_REPLACEMENT";
    bumps(&[LISTED, ("README.md", readme), ("notes.txt", notes)]);
}

#[test]
fn a_template_that_never_ends_is_an_error() {
    refuses(&[("README.md", "\n<!-- BEGIN_VERSIONED_TEMPLATE\na\n-->\nthe rest of the page\n")])
        .stderr(contains("README.md:2"))
        .stderr(contains("END_VERSIONED_TEMPLATE_REPLACEMENT"));
}
