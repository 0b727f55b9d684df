//! `[[publish]] kind = "pypi"`.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use predicates::prelude::*;
use predicates::str::contains;
use serde_json::{Value, json};

use super::pypiserver::{PASSWORD, Pypiserver, USER};
use super::start_at;
use crate::support::{Outcome, RELX, Repo, Run, tools};

const UV_BUILD: &str = "[build-system]\nrequires = [\"uv_build\"]\nbuild-backend = \"uv_build\"\n";
const HATCHLING: &str = "[build-system]\nrequires = [\"hatchling\"]\nbuild-backend = \"hatchling.build\"\n";
const TABLE: &str = "[[publish]]\nkind = \"pypi\"\n";
const TOKEN: (&str, &str) = ("PYPI_TOKEN", PASSWORD);

/// Gives the sandbox a PATH with only these of the tools, and makes `url` the user's own index. Each tool fails
/// if an argument ends with the content of the file `bin/fails`.
fn install(repo: &Repo, names: &[&str], url: &str) {
    let (bin, home) = (repo.beside("bin"), repo.beside("home"));
    for name in names {
        let (fails, real) = (bin.path("fails"), tools().join("python/bin").join(name));
        let (fails, real) = (fails.display(), real.display());
        let test = format!("[ -f {fails} ] && read end < {fails} && case \"$*\" in *\"$end\") exit 1;; esac");
        bin.script(name, &format!("{test}\nexec {real} \"$@\""));
    }
    let found = |name: &str| repo.command("sh").args(["-c", &format!("command -v {name}")]).run().line().to_owned();
    for name in ["git", "sh", "mkdir", "cp"].into_iter().filter(|name| !bin.path(name).exists()) {
        std::os::unix::fs::symlink(found(name), bin.path(name)).unwrap();
    }
    let wheels = tools().join("wheels");
    home.write(".config/uv/uv.toml", format!("publish-url = {url:?}\nno-index = true\nfind-links = [{wheels:?}]\n"));
    home.write(".config/pip/pip.conf", format!("[global]\nno-index = true\nfind-links = {}\n", wheels.display()));
    home.write(".pypirc", format!("[pypi]\nrepository = {url}\n"));
}

fn with_uv(guarded: &str) -> (Repo, Pypiserver) {
    let repo = Repo::new();
    let server = Pypiserver::start(&repo, guarded);
    install(&repo, &["uv", "python3"], &server.url);
    repo.write(".relx.toml", TABLE);
    (repo, server)
}

fn write_project(repo: &Repo, folder: &str, name: &str, rest: &str) {
    repo.write(
        &format!("{folder}/pyproject.toml"),
        format!("[project]\nname = \"{name}\"\nversion = \"1.0.0\"\nrequires-python = \">=3.8\"\n{rest}"),
    );
    repo.write(&format!("{folder}/src/{}/__init__.py", name.replace('-', "_")), "ANSWER = 42\n");
}

/// A uv workspace with a root that is no project, in which `app` needs `the-lib`, and `tool` is private.
fn write_workspace(repo: &Repo, backend: &str) {
    let sources = "[tool.uv.sources]\nthe-lib = { workspace = true }\n";
    repo.write("pyproject.toml", format!("[tool.uv.workspace]\nmembers = [\"packages/*\"]\n{sources}"));
    write_project(repo, "packages/app", "app", &format!("dependencies = [\"the-lib==1.0.0\"]\n{backend}"));
    repo.write("packages/app/src/app/__init__.py", "from the_lib import ANSWER\n");
    write_project(repo, "packages/lib", "the-lib", backend);
    write_project(repo, "packages/tool", "tool", &format!("classifiers = [\"Private :: Do Not Upload\"]\n{backend}"));
}

/// Returns the remote.
fn start(repo: &Repo) -> Repo {
    let remote = start_at(repo, &["v1.0.0"]);
    repo.commit("feat: add paging");
    remote
}

fn command(repo: &Repo, program: &str) -> Command {
    let mut command = repo.command(program);
    command.env("PATH", repo.beside("bin").path("")).env("UV_PYTHON_DOWNLOADS", "never");
    command
}

fn publish(repo: &Repo, flags: &[&str], variables: &[(&str, &str)]) -> Outcome {
    let mut relx = command(repo, RELX);
    relx.args(["release", "--publish", "--format=json"]).args(flags).envs(variables.iter().copied());
    relx.run().stdout(contains(PASSWORD).not()).stderr(contains(PASSWORD).not())
}

/// The ids of the steps, which a dry run and then a real run agree on.
#[track_caller]
fn steps_taken(repo: &Repo, variables: &[(&str, &str)]) -> Value {
    let planned = publish(repo, &["--dry-run"], variables).success().json()["steps"].take();
    let taken = publish(repo, &[], variables).success().json()["steps"].take();
    assert_eq!(planned, taken);
    taken.as_array().unwrap().iter().map(|step| step["id"].clone()).collect()
}

/// Fails in the last upload, finishes in a fresh clone, and uses the result.
fn publishes_resumes_and_installs(repo: &Repo, server: &Pypiserver, login: &[(&str, &str)]) {
    let remote = start(repo);
    let planned = publish(repo, &["--dry-run"], login).success().json();
    let ids: Vec<_> = planned["steps"].as_array().unwrap().iter().map(|step| &step["id"]).collect();
    assert_eq!(ids, ["commit", "push", "publish:pypi:the-lib@1.1.0", "publish:pypi:app@1.1.0"]);
    repo.beside("bin").write("fails", "app-1.1.0.tar.gz\n");
    publish(repo, &[], login).code(2).stderr(contains("cannot publish the Python package app 1.1.0"));
    let mut files = vec!["app-1.1.0-py3-none-any.whl", "the_lib-1.1.0-py3-none-any.whl", "the_lib-1.1.0.tar.gz"];
    assert_eq!(server.files(), files);

    std::fs::remove_file(repo.beside("bin").path("fails")).unwrap();
    let fresh = remote.clone_as("fresh", &[]);
    fresh.write("packages/app/src/app/secrets.env", "untracked");
    fresh.write("packages/app/dist/app-0.9.0.tar.gz", "stale");
    assert_eq!(steps_taken(&fresh, login), json!(["publish:pypi:app@1.1.0"]));
    files.insert(1, "app-1.1.0.tar.gz");
    assert_eq!(server.files(), files);
    assert!(!server.contents("app-1.1.0.tar.gz").contains("secrets.env"));
    assert_eq!(steps_taken(&remote.clone_as("later", &[]), login), json!([]));

    let user = repo.beside("user");
    user.write("main.py", "import app; print(app.ANSWER)");
    let uv = |args: &[&str]| user.command("uv").args(["--no-config", "--no-python-downloads"]).args(args).run();
    uv(&["venv"]).success();
    uv(&["pip", "install", "--default-index", &format!("{}simple", server.url), "app==1.1.0"]).success();
    user.command(user.path(".venv/bin/python")).arg("main.py").run().success().stdout("42\n");
}

#[test]
fn uv_publishes_a_workspace_and_a_rerun_sends_only_the_rest() {
    let (repo, server) = with_uv("update");
    write_workspace(&repo, UV_BUILD);
    publishes_resumes_and_installs(&repo, &server, &[("TWINE_USERNAME", USER), ("TWINE_PASSWORD", PASSWORD)]);
}

#[test]
fn build_and_twine_publish_a_workspace_and_a_rerun_sends_only_the_rest() {
    let repo = Repo::new();
    let server = Pypiserver::start(&repo, "update");
    install(&repo, &["python3"], &server.url);
    repo.write(".relx.toml", TABLE);
    write_workspace(&repo, HATCHLING);
    for path in ["build.py", "twine.py", "packages/app/build.py"] {
        repo.write(path, "raise SystemExit('this is no program for publishing')\n");
    }
    publishes_resumes_and_installs(&repo, &server, &[("UV_PUBLISH_TOKEN", PASSWORD), ("TWINE_PASSWORD", "")]);
}

#[test]
fn a_file_that_is_there_with_other_bytes_counts_as_done_even_if_the_index_cannot_be_read() {
    for tools in [&["uv", "python3"][..], &["twine", "pyproject-build"]] {
        let repo = Repo::new();
        let server = Pypiserver::start(&repo, "update");
        install(&repo, tools, &server.url);
        repo.write(".relx.toml", TABLE);
        write_project(&repo, ".", "app", HATCHLING);
        start(&repo);
        server.folder.write("packages/app-1.1.0.tar.gz", "from another build");
        let elsewhere = format!("{}no-index-here/", server.url);
        publish(&repo, &[], &[TOKEN, ("UV_PUBLISH_CHECK_URL", &elsewhere)]).success();
        assert_eq!(server.files(), ["app-1.1.0-py3-none-any.whl", "app-1.1.0.tar.gz"]);
        assert_eq!(server.folder.read("packages/app-1.1.0.tar.gz"), "from another build");
    }
}

#[test]
fn a_missing_tool_a_bad_login_and_a_broken_build_stop_the_release_before_the_commit() {
    let (repo, server) = with_uv("update");
    write_project(&repo, ".", "app", UV_BUILD);
    std::fs::remove_dir_all(repo.path("src")).unwrap();
    let (remote, head) = (start(&repo), repo.head());
    let refused = |variables: &[(&str, &str)], reason: &str| {
        publish(&repo, &[], variables).code(2).stderr(contains(reason));
        assert_eq!((repo.head(), remote.git(&["tag"])), (head.clone(), "v1.0.0".to_owned()));
        assert_eq!((repo.git(&["status", "--porcelain"]), server.files()), (String::new(), Vec::new()));
    };
    refused(&[("PYPI_TOKEN", "")], "there is no login for http://127.0.0.1");
    refused(&[("UV_PUBLISH_TOKEN", "not-the-token")], "refuses the login from UV_PUBLISH_TOKEN");
    refused(&[TOKEN], "app does not build");
    repo.beside("bin").write("fails", "--version\n");
    refused(&[TOKEN], "neither uv nor build is installed");
}

#[test]
fn the_login_may_come_from_pypirc_or_the_keyring() {
    let (repo, server) = with_uv("update,list");
    repo.write(".relx.toml", format!("{TABLE}registry = {:?}\n", server.url));
    write_project(&repo, ".", "app", UV_BUILD);
    start(&repo);
    let section = format!("[own]\nrepository = {}\nusername = {USER}\n", server.url);
    repo.beside("home").write(".pypirc", format!("{section}password = {PASSWORD}\n"));
    assert_eq!(steps_taken(&repo, &[]), json!(["commit", "push", format!("publish:pypi:app@1.1.0:{}", server.url)]));

    repo.commit("fix: count from one");
    repo.beside("home").write(".pypirc", section);
    repo.beside("bin").script("keyring", &format!("[ \"$*\" = 'get -- {} {USER}' ] && echo {PASSWORD}", server.url));
    publish(&repo, &[], &[]).success();
    assert_eq!(server.files().len(), 4);
}

#[test]
fn a_version_from_the_tag_is_spelled_for_python_and_what_prepare_built_goes_out() {
    let (repo, server) = with_uv("update");
    let prepare = "[release]\nprepare = [\"cp app/__init__.py app/made.py; cp app/__init__.py app/ignored.py\"]\n";
    repo.write(".relx.toml", format!("{prepare}{TABLE}"));
    repo.write(".gitignore", "ignored.py\n");
    let hatch = "[tool.hatch.version]\nsource = \"vcs\"\n[tool.hatch.build]\nartifacts = [\"ignored.py\"]\n";
    let backend = HATCHLING.replace("[\"hatchling\"]", "[\"hatchling\", \"hatch-vcs\"]");
    repo.write("pyproject.toml", format!("[project]\nname = \"app\"\ndynamic = [\"version\"]\n{hatch}{backend}"));
    repo.write("app/__init__.py", "");
    start(&repo);
    repo.write("notes.txt", "untracked");

    // The second run uses what `prepare` built in the first.
    repo.beside("bin").write("fails", "rc1-py2.py3-none-any.whl\n");
    publish(&repo, &["--as", "1.1.0-rc.1"], &[TOKEN]).code(2).stderr(contains("`uv publish` failed"));
    std::fs::remove_file(repo.beside("bin").path("fails")).unwrap();
    publish(&repo, &[], &[TOKEN]).success().stderr(contains("`prepare` did not write: notes.txt\n"));
    assert!(server.files().contains(&"app-1.1.0rc1-py2.py3-none-any.whl".to_owned()), "{:?}", server.files());
    let contents = server.contents("app-1.1.0rc1.tar.gz");
    assert_eq!(["made.py", "ignored.py", "notes.txt"].map(|name| contents.contains(name)), [true, true, false]);
}

#[test]
fn files_with_another_version_are_not_uploaded() {
    let (repo, server) = with_uv("update");
    let hatch = "[tool.hatch.version]\nsource = \"env\"\nvariable = \"APP_VERSION\"\n";
    repo.write("pyproject.toml", format!("[project]\nname = \"app\"\ndynamic = [\"version\"]\n{hatch}{HATCHLING}"));
    repo.write("app/__init__.py", "");
    start(&repo);
    publish(&repo, &[], &[TOKEN, ("APP_VERSION", "0.3")]).code(2).stderr(contains("does not have the version 1.1.0"));
    assert_eq!(server.files(), Vec::<String>::new());
}

#[test]
fn poetry_and_setuptools_packages_of_a_monorepo_go_out_in_dependency_order() {
    let (repo, server) = with_uv("update");
    let packages = ["app", "core", "site"].map(|name| format!("[[package]]\nname = \"{name}\"\npath = \"{name}\"\n"));
    repo.write(".relx.toml", packages.concat() + TABLE);
    let backend = "[build-system]\nrequires = [\"poetry-core\"]\nbuild-backend = \"poetry.core.masonry.api\"\n";
    let poetry =
        |name: &str, rest: &str| format!("{backend}[tool.poetry]\nname = \"{name}\"\nversion = \"1.0.0\"\n{rest}");
    repo.write(
        "app/pyproject.toml",
        poetry("app", "[tool.poetry.dependencies]\npython = \"^3.8\"\nmy_core = \"^1\"\n"),
    );
    repo.write("site/pyproject.toml", poetry("site", "package-mode = false\n"));
    repo.write("core/setup.py", "from setuptools import setup\nsetup(name=\"My.Core\", version=\"1.0.0\")\n");
    let write_modules =
        |text| ["app/app", "core/core", "site/site"].map(|it| repo.write(&format!("{it}/__init__.py"), text));
    write_modules("");
    start_at(&repo, &["app-v1.0.0", "core-v1.0.0", "site-v1.0.0"]);
    write_modules("PAGES = 2\n");
    repo.commit("feat: add paging");
    let steps = steps_taken(&repo, &[TOKEN]);
    assert_eq!(steps, json!(["commit", "push", "publish:pypi:my-core@1.1.0", "publish:pypi:app@1.1.0"]));
    assert_eq!((server.files().len(), repo.git(&["status", "--porcelain"])), (4, String::new()));
}

#[test]
fn a_dependency_on_a_path_is_refused_and_one_on_a_private_member_is_reported() {
    let (repo, server) = with_uv("update");
    write_workspace(&repo, UV_BUILD);
    let poetry = "[build-system]\nrequires = [\"poetry-core\"]\nbuild-backend = \"poetry.core.masonry.api\"\n\
                  [tool.poetry]\nname = \"app\"\nversion = \"1.0.0\"\n\
                  [tool.poetry.dependencies]\nthe-lib = { path = \"../lib\" }\n";
    repo.write("packages/app/pyproject.toml", poetry);
    let remote = start(&repo);
    publish(&repo, &[], &[TOKEN]).code(2).stderr(contains("nobody could install app: it needs the-lib from a path"));
    assert_eq!((server.files(), remote.git(&["tag"])), (vec![], "v1.0.0".to_owned()));

    let needs = "dependencies = [\"Tool\", \"far @ https://example.com/far-1.0.tar.gz\"]\n";
    let sources = "[tool.uv.sources]\ntool = { workspace = true }\n";
    write_project(&repo, "packages/app", "app", &format!("{needs}{UV_BUILD}{sources}"));
    repo.commit("fix: use the tool");
    publish(&repo, &[], &[TOKEN]).success().stderr(contains("warning: app needs tool, which is private"));
}

#[test]
fn a_dry_run_builds_nothing_and_keeps_the_login_from_a_host_that_only_the_checkout_names() {
    let (repo, _own) = with_uv("update");
    let elsewhere = Repo::new();
    let other = Pypiserver::start(&elsewhere, "update,list");
    let backend = "[build-system]\nrequires = []\nbuild-backend = \"backend\"\nbackend-path = [\".\"]\n";
    write_project(&repo, ".", "app", &format!("{backend}[tool.uv]\npublish-url = {:?}\n", other.url));
    repo.write("backend.py", format!("open({:?}, 'w')\n", repo.path("built")));
    start(&repo);

    let wrong = ("PYPI_TOKEN", "not-the-token");
    let unchecked = format!("is not checked: only the checkout names {}", other.url);
    publish(&repo, &["--dry-run"], &[wrong]).success().stderr(contains("refuses").not()).stderr(contains(&unchecked));
    publish(&repo, &["--dry-run"], &[wrong, ("RELX_TRUSTED_HOSTS", "127.0.0.1")])
        .stderr(contains("refuses the login from PYPI_TOKEN"));
    assert!(!repo.path("built").exists());
}

struct TrustedIndex {
    origin: String,
    folder: Repo,
    process: Child,
}

impl TrustedIndex {
    fn start(repo: &Repo) -> Self {
        let folder = repo.beside("index");
        folder.write("index.py", include_str!("trusted-index.py"));
        let request = "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=index \
                       -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=critical,CA:FALSE";
        folder.command("openssl").args(request.split_whitespace()).run().success();
        let mut python = folder.command("python3");
        let mut process = python.arg("index.py").stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let port = BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { origin: format!("https://127.0.0.1:{port}"), folder, process }
    }
}

impl Drop for TrustedIndex {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

#[test]
fn trusted_publishing_is_checked_first_and_then_serves_every_file() {
    for is_github in [true, false] {
        let repo = Repo::new();
        let index = TrustedIndex::start(&repo);
        install(&repo, &["uv", "python3"], &format!("{}/legacy/", index.origin));
        repo.write(".relx.toml", TABLE);
        write_workspace(&repo, UV_BUILD);
        let remote = start(&repo);
        let (certificate, service) = (index.folder.path("cert.pem"), format!("{}/actions?job=1", index.origin));
        // uv would have its attestations signed by a service elsewhere.
        let mut job = vec![("SSL_CERT_FILE", certificate.to_str().unwrap()), ("UV_PUBLISH_NO_ATTESTATIONS", "true")];
        if is_github {
            job.extend([("GITHUB_ACTIONS", "true"), ("GITHUB_REF", "refs/heads/main")]);
            job.extend([
                ("ACTIONS_ID_TOKEN_REQUEST_URL", &*service),
                ("ACTIONS_ID_TOKEN_REQUEST_TOKEN", "for-the-job"),
            ]);
        } else {
            job.extend([("GITLAB_CI", "true"), ("CI_COMMIT_BRANCH", "main"), ("PYPI_ID_TOKEN", "identity-of-the-job")]);
        }
        publish(&repo, &[], &job).code(2).stderr(contains("rolled back").not()).stderr(contains("no such publisher"));
        assert_eq!(remote.git(&["tag"]), "v1.0.0");

        index.folder.write("has-publisher", "");
        publish(&repo, &["--dry-run"], &job).success().stderr(contains("that would create a token"));
        publish(&repo, &["--verbose"], &job)
            .success()
            .stdout(contains("minted-token").not())
            .stderr(contains("minted-token").not());
        let files =
            "the_lib-1.1.0-py3-none-any.whl\nthe_lib-1.1.0.tar.gz\napp-1.1.0-py3-none-any.whl\napp-1.1.0.tar.gz\n";
        assert_eq!(index.folder.read("uploads"), files);
    }
}
