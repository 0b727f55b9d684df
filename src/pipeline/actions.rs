//! Workflows for GitHub Actions, and for Gitea's and Forgejo's, which have the same syntax.

use super::branches::literal_parts;
use super::needs::{Login, Registry, Toolchain};
use super::{HOME, Pipeline, PipelineFile, Spec, Style, install_command, lines};

/// Forgejo reads only the first of these that exists, and Gitea the first of the last two.
pub const FOLDERS: [&str; 3] = [".forgejo/workflows", ".gitea/workflows", ".github/workflows"];

const LINT_FILE: &str = "relx-lint.yml";
const RELEASE_FILE: &str = "relx-release.yml";

/// A token of the user's, where the job's own may not do enough.
const TOKEN: &str = "${{ secrets.RELEASE_TOKEN || github.token }}";

/// The versions of the actions that a runner can start. Those of Gitea are often too old for Node 24.
struct Actions {
    checkout: &'static str,
    node: &'static str,
    python: &'static str,
    /// `None` if the runner has Rust.
    rust: Option<&'static str>,
}

const GITHUB: Actions = Actions {
    checkout: "actions/checkout@v5",
    node: "actions/setup-node@v6\nwith:\n  node-version: 24\n  package-manager-cache: false",
    python: "actions/setup-python@v6\nwith:\n  python-version: \"3.x\"",
    rust: None,
};

const GITEA: Actions = Actions {
    checkout: "actions/checkout@v4",
    node: "actions/setup-node@v4\nwith:\n  node-version: 24",
    python: "actions/setup-python@v5\nwith:\n  python-version: \"3.x\"",
    rust: Some("https://github.com/dtolnay/rust-toolchain@stable"),
};

pub fn github(spec: &Spec<'_>) -> Pipeline {
    let repository = HOME.trim_start_matches("https://github.com/");
    let relx =
        |command: &str| format!("uses: {repository}@v{}\nwith:\n  command: {command}", env!("CARGO_PKG_VERSION_MAJOR"));
    let lint = lint_workflow("  merge_group:\npermissions:\n  contents: read\n", &[GITHUB.checkout(), relx("lint")]);

    let (mut steps, mut variables, mut setup) = (GITHUB.prepare(spec), Vec::new(), Vec::new());
    for login in &spec.needs.logins {
        match (login.registry, login.is_public) {
            (Registry::Cargo, true) => {
                steps.push("id: cargo-login\nuses: rust-lang/crates-io-auth-action@v1".to_owned());
                variables.push(format!("{}: ${{{{ steps.cargo-login.outputs.token }}}}", login.variable));
            }
            (Registry::Pypi, true) => {}
            (Registry::Npm, true) | (_, false) => variables.push(from_secret(login)),
        }
        setup.push(if login.is_public { login.trust_advice(RELEASE_FILE) } else { login.token_advice("secret") });
    }
    let env = if variables.is_empty() { String::new() } else { format!("env:\n{}", lines("  ", variables)) };
    let with_token = |command: &str| format!("{}\n  token: {TOKEN}\n", relx(command));
    match spec.style {
        Style::Direct => {
            steps.push(with_token("release") + &env);
            setup.push(
                "If the branch is protected, store a token that may push to it as the secret RELEASE_TOKEN.".into(),
            );
        }
        Style::PullRequest => {
            steps.extend([with_token("release") + "  args: --if-merged\n" + &env, with_token("release-pr")]);
            setup.push("Under Settings > Actions > General, allow Actions to create pull requests.".into());
            setup.push(
                "If checks must run on the release pull request, store your own token as the secret RELEASE_TOKEN."
                    .into(),
            );
        }
    }
    setup.extend(spec.needs.commands_advice());
    let permissions = format!("permissions:\n{}", lines("  ", permissions(spec)));
    let files = files(FOLDERS[2], lint, release_workflow(spec, &permissions, &steps));
    Pipeline { files, setup, ..Pipeline::default() }
}

pub fn gitea(spec: &Spec<'_>) -> Pipeline {
    let install = format!(
        "name: Install relx\nrun: |\n  {}\n  echo \"$RUNNER_TEMP/relx\" >> \"$GITHUB_PATH\"",
        install_command("\"$RUNNER_TEMP/relx\"")
    );
    let lint = lint_workflow("", &[GITEA.checkout(), install.clone(), "run: relx lint --ci".to_owned()]);

    let mut commands = vec!["git config user.name relx", "git config user.email relx@noreply.localhost"];
    commands.extend(match spec.style {
        Style::Direct => &["relx release --publish"][..],
        Style::PullRequest => &["relx release --publish --if-merged", "relx release-pr"],
    });
    let variables = [format!("GITEA_TOKEN: {TOKEN}")].into_iter().chain(spec.needs.logins.iter().map(from_secret));
    let mut steps = GITEA.prepare(spec);
    steps.push(install);
    steps.push(format!("name: Release\nrun: |\n{}env:\n{}", lines("  ", commands), lines("  ", variables)));

    let mut setup: Vec<String> = spec.needs.logins.iter().map(|login| login.token_advice("secret")).collect();
    let reason = match spec.style {
        Style::Direct => "If the branch is protected",
        Style::PullRequest => "For checks on the release pull request, or for a private repository on Forgejo",
    };
    setup.push(format!("{reason}, store a user's token as the secret RELEASE_TOKEN."));
    setup.extend(spec.needs.commands_advice());
    // A new folder would turn off the workflows in one that is read later.
    let folder = FOLDERS.into_iter().find(|folder| spec.tree.root().join(folder).is_dir()).unwrap_or(FOLDERS[1]);
    Pipeline { files: files(folder, lint, release_workflow(spec, "", &steps)), setup, ..Pipeline::default() }
}

impl Actions {
    fn checkout(&self) -> String {
        format!("uses: {}\nwith:\n  fetch-depth: 0\n  persist-credentials: false", self.checkout)
    }

    /// The steps before a release.
    fn prepare(&self, spec: &Spec<'_>) -> Vec<String> {
        let mut steps = vec![self.checkout()];
        for toolchain in &spec.needs.toolchains {
            let action = match toolchain {
                Toolchain::Node(_) => Some(self.node),
                Toolchain::Python => Some(self.python),
                Toolchain::Rust => self.rust,
            };
            steps.extend(action.map(|action| format!("uses: {action}")));
            steps.extend(toolchain.commands().iter().map(|command| format!("run: {command}")));
        }
        steps
    }
}

fn permissions(spec: &Spec<'_>) -> Vec<&'static str> {
    let mut permissions = vec!["contents: write # the commit, the tags and the release"];
    if spec.style == Style::PullRequest {
        permissions.extend(["pull-requests: write # the release pull request", "issues: write # its labels"]);
    } else if spec.needs.comments {
        permissions.extend(["pull-requests: write # comments", "issues: write # comments"]);
    } else if spec.needs.overrides {
        permissions.push("pull-requests: read # override blocks");
    }
    if spec.needs.logins.iter().any(|login| login.is_public) {
        permissions.push("id-token: write # trusted publishing");
    }
    permissions
}

fn from_secret(login: &Login) -> String {
    format!("{0}: ${{{{ secrets.{0} }}}}", login.variable)
}

/// `more` follows the `pull_request` event.
fn lint_workflow(more: &str, steps: &[String]) -> String {
    let events = "on:\n  pull_request:\n    types: [opened, edited, reopened, synchronize]\n";
    format!("name: Commit messages\n{events}{more}{}", job("lint", steps))
}

fn release_workflow(spec: &Spec<'_>, permissions: &str, steps: &[String]) -> String {
    let filters: Vec<String> =
        spec.branches.patterns.iter().map(|pattern| format!("\"{}\"", literal_parts(pattern).join("**"))).collect();
    let events = format!("on:\n  push:\n    branches: [{}]\n", filters.join(", "));
    let concurrency = "concurrency:\n  group: relx-release-${{ github.ref }}\n  cancel-in-progress: false\n";
    format!("name: Release\n{events}{concurrency}{permissions}{}", job("release", steps))
}

fn job(name: &str, steps: &[String]) -> String {
    let items = steps.iter().map(|step| step.trim_end().replace('\n', "\n        "));
    format!("jobs:\n  {name}:\n    runs-on: ubuntu-latest\n    steps:\n{}", lines("      - ", items))
}

fn files(folder: &str, lint: String, release: String) -> Vec<PipelineFile> {
    let file = |name, text| PipelineFile { path: format!("{folder}/{name}"), text };
    vec![file(LINT_FILE, lint), file(RELEASE_FILE, release)]
}
