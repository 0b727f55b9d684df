//! Python's manifests, modules and lock files.

use predicates::str::contains;

use super::{assert_refused, bumps, bumps_to, project, refuses};

#[test]
fn pyproject_its_module_and_uv_lock_move_together() {
    let module = r#""""Docs.

__version__ = "1.2.0"
"""
# __version__ = "1.2.0"
__version__: str = '«»'
API_VERSION = "1.2.0"
"#;
    let lock = r#"version = 1
[[package]]
name = "my-app"
version = "«»"
source = { editable = "." }
[[package]]
name = "other"
version = "1.2.0"
source = { registry = "https://index.example.com/simple" }
"#;
    bumps(&[
        ("pyproject.toml", "[project]\nname = \"My.App\"\nversion = \"«»\"\ndependencies = [\"other==1.2.0\"]\n"),
        ("src/my_app/__init__.py", module),
        ("src/my_app/_vendor/six/__init__.py", "__version__ = \"1.2.0\"\n"),
        ("src/bundled/__init__.py", "__version__ = \"7.0.0\"\n"),
        ("tests/__init__.py", "__version__ = \"1.2.0\"\n"),
        ("uv.lock", lock),
    ]);
}

#[test]
fn poetry_has_a_table_of_its_own() {
    let fallback = "try:\n    __version__ = version('app')\nexcept Exception:\n    __version__ = '0.1.0'\n";
    bumps(&[
        ("pyproject.toml", "[tool.poetry]\nname = \"app\"\nversion = \"«»\"\ndependencies.other.version = \"1.2.0\"\n"),
        ("app/__init__.py", fallback),
    ]);
}

#[test]
fn a_dynamic_version_changes_where_the_backend_reads_it() {
    let dynamic = |tool: &str| format!("[project]\nname = \"app\"\ndynamic = [\"version\"]\n[tool]\n{tool}\n");
    for (tool, path, text) in [
        ("hatch.version.path = 'code/meta.py'", "code/meta.py", "VERSION = \"«»\"\n"),
        ("setuptools.dynamic.version.attr = 'pkg.info.RELEASE'", "src/pkg/info.py", "RELEASE = \"«»\"\n"),
        ("setuptools.dynamic.version.file = ['pkg/RELEASE']", "pkg/RELEASE", "«»\n"),
        ("pdm.version = { source = 'file', path = 'pkg/v.py' }", "pkg/v.py", "__version__ = version = '«»'\n"),
        ("flit.sdist.include = []", "app.py", "__version__ = '«»'\n"),
    ] {
        bumps(&[("pyproject.toml", &dynamic(tool)), (path, text)]);
    }
}

#[test]
fn a_version_that_comes_from_the_tag_is_left_alone() {
    let pyproject = "[tool.poetry]\nname = 'app'\nversion = '0.0.0'\n[tool.poetry-dynamic-versioning]\nenable = true\n";
    bumps(&[("pyproject.toml", pyproject), ("app/__init__.py", "__version__ = '0.0.0'\n")]);
}

#[test]
fn setuptools_files_are_read_but_never_run() {
    bumps(&[(
        "setup.cfg",
        "[bumpversion]\nversion = 1.2.0\n[metadata]\nname = app\nVersion = «»\nsummary =\n  version = 1.2.0\n",
    )]);
    bumps(&[("setup.cfg", "[metadata]\nversion = attr: pkg.__version__\n"), ("pkg/_version.py", "__version__ = '«»'")]);
    bumps(&[("setup.py", "need(version='1.2.0')\nsetup(\n  ext=[Ext(version='1.2.0')],\n  version=\"«»\",\n)\n")]);
    bumps(&[("setup.py", "VERSION = '«»'\nsetuptools.setup(name='app', version=VERSION)\n")]);
    bumps(&[("setup.py", "setup(version='1.2.0' + suffix())\n")]).stderr(contains("setup.py computes its version"));
    bumps(&[("setup.cfg", "[metadata]\nname = app\nversion = attr: app.made\n")])
        .stderr(contains("setup.cfg computes its version"));
}

#[test]
fn pre_releases_are_spelled_as_pep_440_has_them() {
    let pyproject = "[project]\nname = 'app'\nversion = '«1.2.0|1.3.0rc1»'\n";
    let repo = project(&[("pyproject.toml", pyproject), ("version.txt", "1.2.0")]);
    repo.relx(&["release", "--pre", "rc"]).success();
    assert_eq!((repo.read("pyproject.toml"), repo.read("version.txt")), (super::after(pyproject), "1.3.0-rc.1".into()));
    repo.relx(&["release"]).success();
    assert!(repo.read("pyproject.toml").contains("'1.3.0'"));

    bumps_to("2.0.0-beta.3", &[("setup.py", "setup(version='«1.2.0|2.0.0b3»')")]);
    assert_refused(&project(&[("pyproject.toml", pyproject)]), &["--pre", "nightly"])
        .stderr(contains("pyproject.toml:3"))
        .stderr(contains("PEP 440"));
}

#[test]
fn a_uv_workspace_updates_the_requirements_between_its_members() {
    let root = r#"
project = { name = "app", version = "«»", dependencies = ["My_Lib[fast] >=«» ; os_name == 'nt'", "other>=1.2.0"] }
tool.uv = { workspace.members = ["packages/*"], sources.my-lib.workspace = true }
"#;
    let lock = r#"package = [
  { name = "app", version = "«»", source.virtual = "." },
  { name = "my-lib", version = "«»", source.editable = "packages/lib" },
]"#;
    bumps(&[
        ("pyproject.toml", root),
        ("packages/lib/pyproject.toml", "project = { name = 'my-lib', version = '«»' }"),
        ("uv.lock", lock),
    ]);
}

#[test]
fn a_requirement_in_any_form_of_pep_440_admits_the_new_version() {
    let moves = |version: &str, requirements: &str| {
        let root = format!(
            "project = {{ name = 'app', version = '«1.2.0|{version}»', dependencies = [{requirements}] }}\n\
             tool.uv = {{ workspace.members = ['lib'], sources.lib.workspace = true }}"
        );
        let lib = format!("project = {{ name = 'lib', version = '«1.2.0|{version}»' }}");
        bumps_to(version, &[("pyproject.toml", &root), ("lib/pyproject.toml", &lib)]);
    };
    moves(
        "2.0.0",
        "'lib (>=«1.2.0|2.0.0»)', 'lib («>=1.2,<2|>=2.0.0»)', 'lib«>=1.0.0rc1,<2|>=2.0.0»', \
         'lib«~=1.2,!=1.2.5|>=2.0.0»', 'lib«==1.*,>=1.2|>=2.0.0»', 'lib«===1.2.0|>=2.0.0»', 'lib>1,<=2'",
    );
    moves(
        "1.2.1",
        "'lib==«1.2|1.2.1»', 'lib==1.2.*', 'lib~=1.2', 'lib~=1.2.0,!=1.1.5', 'lib>1.2', 'lib«<=1.2|>=1.2.1»'",
    );
}

#[test]
fn the_projects_own_module_has_to_agree() {
    refuses(&[
        ("pyproject.toml", "project = { name = 'app', version = '1.2.0' }"),
        ("app/__init__.py", "\n__version__ = '0.1.0'"),
    ])
    .stderr(contains("app/__init__.py:2"));
}
