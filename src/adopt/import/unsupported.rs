//! The tools that do part of relx's job and have no importer. Their configs are named, so that none is ignored in silence.

use super::Role::{Lints, Releases};
use super::{Role, ToolConfig};
use crate::adopt::source::ConfigLocation::{Action, Marker, Table};
use crate::adopt::source::{ConfigFiles, ConfigLocation, locate_config};

const CARGO: &str = "Cargo.toml";
const NPM: &str = "package.json";
const PYTHON: &str = "pyproject.toml";

const TOOLS: &[(&str, Role, &[ConfigLocation])] = &[
    ("action-semantic-pull-request", Lints, &[Action("amannn/action-semantic-pull-request")]),
    ("auto", Releases, &[Marker(".autorc"), Marker(".autorc.json"), Marker("auto.config.ts"), Table(NPM, "auto")]),
    ("auto-changelog", Releases, &[Marker(".auto-changelog"), Table(NPM, "auto-changelog")]),
    ("beachball", Releases, &[ConfigLocation::Cosmiconfig("beachball")]),
    (
        "bump-my-version",
        Releases,
        &[
            Marker(".bumpversion.toml"),
            Marker(".bumpversion.cfg"),
            Table("setup.cfg", "bumpversion"),
            Table(PYTHON, "tool.bumpversion"),
        ],
    ),
    ("bumpp", Releases, &[Marker("bump.config.ts"), Marker("bump.config.js"), Marker("bump.config.mjs")]),
    ("bumpver", Releases, &[Marker("bumpver.toml"), Marker(".bumpver.toml"), Table(PYTHON, "tool.bumpver")]),
    (
        "cargo-release",
        Releases,
        &[Marker("release.toml"), Table(CARGO, "workspace.metadata.release"), Table(CARGO, "package.metadata.release")],
    ),
    ("changelogen", Releases, &[Marker("changelog.config.ts"), Marker("changelog.config.json")]),
    ("changie", Releases, &[Marker(".changie.yaml"), Marker(".changie.yml")]),
    ("committed", Lints, &[Marker("committed.toml")]),
    ("conform", Lints, &[Marker(".conform.yaml")]),
    ("convco", Releases, &[Marker(".convco")]),
    ("covector", Releases, &[Marker(".changes/config.json")]),
    ("craft", Releases, &[Marker(".craft.yml")]),
    ("cz-cli", Lints, &[Marker(".czrc"), Table(NPM, "config.commitizen")]),
    ("cz-customizable", Lints, &[Marker(".cz-config.js"), Marker(".cz-config.cjs")]),
    ("git-chglog", Releases, &[Marker(".chglog/config.yml")]),
    (
        "git-cliff",
        Releases,
        &[
            Marker("cliff.toml"),
            Marker(".cliff.toml"),
            Marker(".config/cliff.toml"),
            Table(PYTHON, "tool.git-cliff"),
            Table(CARGO, "workspace.metadata.git-cliff"),
            Table(CARGO, "package.metadata.git-cliff"),
        ],
    ),
    ("GitVersion", Releases, &[Marker("GitVersion.yml"), Marker("GitVersion.yaml"), Marker(".GitVersion.yml")]),
    ("go-semantic-release", Releases, &[Marker(".semrelrc")]),
    ("JReleaser", Releases, &[Marker("jreleaser.yml"), Marker("jreleaser.toml"), Marker("jreleaser.json")]),
    ("knope", Releases, &[Marker("knope.toml")]),
    ("np", Releases, &[Marker(".np-config.json"), Marker(".np-config.js"), Marker(".np-config.cjs"), Table(NPM, "np")]),
    ("Release Drafter", Releases, &[Marker(".github/release-drafter.yml"), Marker(".github/release-drafter.yaml")]),
    ("Rush", Releases, &[Marker("common/config/rush/version-policies.json")]),
    ("scriv", Releases, &[Marker("changelog.d/scriv.ini"), Table(PYTHON, "tool.scriv")]),
    ("Semantic PRs", Lints, &[Marker(".github/semantic.yml")]),
    ("Ship.js", Releases, &[Marker("ship.config.js"), Marker("ship.config.cjs"), Marker("ship.config.mjs")]),
    ("svu", Releases, &[Marker(".svu.yml"), Marker(".svu.yaml")]),
    ("tagpr", Releases, &[Marker(".tagpr")]),
    ("tbump", Releases, &[Marker("tbump.toml"), Table(PYTHON, "tool.tbump")]),
    ("towncrier", Releases, &[Marker("towncrier.toml"), Table(PYTHON, "tool.towncrier")]),
    ("uplift", Releases, &[Marker(".uplift.yml"), Marker(".uplift.yaml")]),
];

pub fn present(files: ConfigFiles<'_>) -> impl Iterator<Item = ToolConfig> {
    TOOLS.iter().filter_map(move |&(tool, role, places)| {
        Some(ToolConfig { tool, role, file: locate_config(files, places)?, has_importer: false })
    })
}
