//! Jobs for GitLab CI.

use super::branches::literal_parts;
use super::needs::{Registry, Toolchain};
use super::{Pipeline, PipelineFile, Spec, Style, install_command, lines, read_text};
use crate::manifest::to_json;
use crate::report::Result;

pub const MAIN_FILE: &str = ".gitlab-ci.yml";

/// Where the jobs go if the project has a pipeline of its own.
const INCLUDED_FILE: &str = ".gitlab/relx.gitlab-ci.yml";

/// Has git and curl.
const PLAIN_IMAGE: &str = "buildpack-deps:stable-scm";

pub fn pipeline(spec: &Spec<'_>) -> Result<Pipeline> {
    let mut pipeline = Pipeline::default();
    let main = read_text(spec.tree, MAIN_FILE)?;
    let stages = main.as_deref().map(listed_stages).unwrap_or_default();
    let has_test = stages.is_empty() || stages.iter().any(|stage| stage == "test");
    let lint_stage = if has_test { "test" } else { &stages[0] };
    // The last stage, so that a release waits for the project's own jobs.
    let release_stage = stages.last().map_or("deploy", String::as_str);
    let text = format!("{}\n{}", lint_job(lint_stage), release_job(spec, release_stage, &mut pipeline));

    let others = main.filter(|main| !main.lines().any(|line| line == "relx-release:"));
    if others.as_ref().is_some_and(|main| !main.contains(INCLUDED_FILE)) {
        let include = format!("Add `- local: {INCLUDED_FILE}` under `include:` in {MAIN_FILE}.");
        let rules = "Check that your other jobs run in merge request pipelines too: only those can block a merge.";
        pipeline.setup.splice(0..0, [include, rules.to_owned()]);
    }
    let path = if others.is_some() { INCLUDED_FILE } else { MAIN_FILE };
    pipeline.files.push(PipelineFile { path: path.to_owned(), text });
    Ok(pipeline)
}

/// Without `.pre` and `.post`: GitLab starts no pipeline that has jobs only in those.
fn listed_stages(main: &str) -> Vec<String> {
    // A file with a `spec:` header has its jobs in the second document.
    let documents = main.split("\n---\n").filter_map(|document| to_json(MAIN_FILE, document).ok());
    let stages = documents.filter_map(|document| document["stages"].as_array().cloned()).flatten();
    stages.filter_map(|stage| stage.as_str().map(str::to_owned)).filter(|stage| !stage.starts_with('.')).collect()
}

fn lint_job(stage: &str) -> String {
    format!(
        "\
relx-lint:
{}  needs: []
  rules:
    - if: $CI_PIPELINE_SOURCE == \"merge_request_event\"
  script:
    - relx lint --ci --format gitlab > gl-code-quality-report.json
  artifacts:
    when: always
    reports:
      codequality: gl-code-quality-report.json
",
        common_keys(stage, PLAIN_IMAGE)
    )
}

fn release_job(spec: &Spec<'_>, stage: &str, pipeline: &mut Pipeline) -> String {
    let toolchain = spec.needs.toolchains.first();
    let image = match toolchain {
        Some(Toolchain::Node(_)) => "node:24",
        Some(Toolchain::Rust) => "rust:1",
        Some(Toolchain::Python) => "python:3",
        None => PLAIN_IMAGE,
    };
    for missing in spec.needs.toolchains.iter().skip(1) {
        let name = missing.name();
        pipeline.warnings.push(format!("the release also needs {name}; give relx-release an image that has it"));
    }

    let mut script = toolchain.map(Toolchain::commands).unwrap_or_default().to_vec();
    script.extend([r#"git config user.name "$GITLAB_USER_NAME""#, r#"git config user.email "$GITLAB_USER_EMAIL""#]);
    // The result is kept outside the checkout until the end, or it would be packed with the project.
    script.extend(match spec.style {
        Style::Direct => &[r#"relx release --publish --output dotenv > "$relx_dir/relx.env""#][..],
        Style::PullRequest => {
            &[r#"relx release --publish --if-merged --output dotenv > "$relx_dir/relx.env""#, "relx release-pr"]
        }
    });
    script.push(r#"mv "$relx_dir/relx.env" ."#);

    pipeline.setup.push(
        "Store an access token with the `api` and `write_repository` scopes as the masked, protected variable GITLAB_TOKEN. \
         On the free plan of gitlab.com, use a personal access token."
            .to_owned(),
    );
    let id_tokens = id_tokens(spec, &mut pipeline.setup);
    pipeline.setup.extend(spec.needs.commands_advice());
    format!(
        "\
relx-release:
{}  resource_group: relx-release
  interruptible: false
  rules:
{}{id_tokens}  script:
{}  artifacts:
    reports:
      dotenv: relx.env
",
        common_keys(stage, image),
        lines("    - if: $CI_PIPELINE_SOURCE != \"schedule\" && ", spec.branches.patterns.iter().map(|it| rule(it))),
        lines("    - ", script),
    )
}

/// The `id_tokens` key, or nothing. Adds what each login needs to `setup`.
fn id_tokens(spec: &Spec<'_>, setup: &mut Vec<String>) -> String {
    let mut tokens = Vec::new();
    for login in &spec.needs.logins {
        match (login.registry, login.is_public) {
            (Registry::Npm, true) => {
                tokens.push("NPM_ID_TOKEN:\n      aud: npm:$NPM_REGISTRY_HOST");
                setup.push(login.trust_advice(MAIN_FILE));
                setup.push("Set the variable NPM_REGISTRY_HOST to the host in `npm config get registry`.".to_owned());
            }
            (Registry::Pypi, true) => {
                tokens.push("PYPI_ID_TOKEN:\n      aud: pypi");
                setup.push(login.trust_advice(MAIN_FILE));
            }
            (Registry::Cargo, true) | (_, false) => setup.push(login.token_advice("masked variable")),
        }
    }
    if tokens.is_empty() { String::new() } else { format!("  id_tokens:\n{}", lines("    ", tokens)) }
}

fn common_keys(stage: &str, image: &str) -> String {
    let install = ["relx_dir=$(mktemp -d)", &install_command("\"$relx_dir\""), r#"export PATH="$relx_dir:$PATH""#];
    // A JSON string is a YAML string too.
    let stage = serde_json::Value::from(stage);
    format!(
        "  stage: {stage}\n  image: {image}\n  variables:\n    GIT_DEPTH: \"0\"\n  before_script:\n{}",
        lines("    - ", install)
    )
}

fn rule(pattern: &str) -> String {
    if !pattern.contains('*') {
        return format!("$CI_COMMIT_BRANCH == \"{pattern}\"");
    }
    let parts: Vec<String> =
        literal_parts(pattern).iter().map(|part| part.replace('.', r"\.").replace('/', r"\/")).collect();
    // A pipeline for a tag or a merge request has no branch, which `.*` would match.
    format!("$CI_COMMIT_BRANCH && $CI_COMMIT_BRANCH =~ /^{}$/", parts.join(".*"))
}
