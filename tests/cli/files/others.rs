//! The ecosystems that have one or two files.

use predicates::prelude::*;
use predicates::str::contains;

use super::{assert_refused, bumps, bumps_to, project};

#[test]
fn a_plain_file_keeps_its_prefix_and_comments() {
    bumps(&[("version.txt", "«»"), ("VERSION", "# 1.2.0 was good\n\nv«» \n")]);
}

#[test]
fn go_needs_only_the_tag_until_the_major_number_belongs_in_the_path() {
    let module = |path| format!("// module x/v2\nmodule {path}\n\nrequire example.com/other v1.2.0\n");
    bumps(&[("go.mod", &module("example.com/app"))]).stderr(contains("warning").not());
    bumps_to("2.0.0", &[("go.mod", &module("example.com/app"))]).stderr(contains("`example.com/app/v2`"));
    bumps_to("3.0.0", &[("go.mod", &module("example.com/app/v2"))]).stderr(contains("`example.com/app/v3`"));
    bumps_to("2.0.0", &[("go.mod", &module("example.com/app/v2"))]).stderr(contains("warning").not());
}

#[test]
fn a_helm_chart_keeps_its_app_version_and_its_subcharts() {
    let chart = "# é\ndependencies:\n  - version: 1.2.0\nappVersion: \"1.2.0\"\nversion: '«»' # 1.2.0\n";
    bumps(&[("Chart.yaml", chart), ("charts/sub/Chart.yaml", "version: 1.2.0\n")]);
    bumps(&[("Chart.yaml", "version:\nname: app\n")]);
}

#[test]
fn a_dart_build_number_grows() {
    let lock =
        "packages:\n  app:\n    description: {path: ..}\n    source: path\n    version: \"«1.2.0+9|1.3.0+10»\"\n";
    bumps(&[
        ("pubspec.yaml", "name: app\nversion: «1.2.0+9|1.3.0+10»\ndependencies:\n  other: 1.2.0\n"),
        ("example/pubspec.lock", lock),
    ]);
}

#[test]
fn elixir_versions_are_found_through_attributes_and_functions() {
    let mix = |version: &str, definition: &str| {
        format!(
            "defmodule App.MixProject do\n  {definition}\n  def project do\n    [releases: [a: [version: \"1.2.0\"]],\n     \
             apps_path: \"apps\", version: {version}, deps: [{{:other, \"1.2.0\"}}]]\n  end\nend\n"
        )
    };
    bumps(&[
        ("mix.exs", &mix("\"«»\"", "# version: \"1.2.0\"")),
        ("apps/a/mix.exs", &mix("@version", "@version \"«»\"")),
        ("apps/b/mix.exs", &mix("version()", "defp version, do: \"«»\"")),
    ]);
}

#[test]
fn a_gem_changes_its_constant_and_its_entry_in_the_lock_file() {
    let gemspec = "require_relative 'lib/my/app/version'\nGem::Specification.new do |s|\n  s.name = 'my-app'\n  \
                   s.version = My::App::VERSION\n  s.required_ruby_version = '1.2.0'\nend\n";
    let lock = "PATH\n  remote: .\n  specs:\n    my-app (@)\n      other (= 1.2.0)\n\nGEM\n  specs:\n    other (1.2.0)\n\n\
                CHECKSUMS\n  my-app (@)\n  other (1.2.0) sha256=00\n";
    for (version, change) in [("1.3.0", "«»"), ("1.3.0-rc.1", "«1.2.0|1.3.0.rc.1»")] {
        let constant = format!("module My::App\n  API_VERSION = '1.2.0'\n  VERSION = \"{change}\".freeze\nend\n");
        let lock = lock.replace('@', change);
        bumps_to(
            version,
            &[("my-app.gemspec", gemspec), ("lib/my/app/version.rb", &constant), ("Gemfile.lock", &lock)],
        );
    }
    bumps(&[("app.gemspec", "Gem::Specification.new { |spec| spec.version = \"«»\" }")]);
}

#[test]
fn composer_gets_no_version_that_it_did_not_have() {
    bumps(&[("composer.json", r#"{"require": {"a/other": "1.2.0"}}"#), ("composer.lock", "{}")])
        .stderr(contains("warning").not());
    bumps(&[("composer.json", r#"{"version": "v«»"}"#), ("composer.lock", "{}")])
        .stderr(contains("composer update --lock"));
}

#[test]
fn julia_changes_the_project_and_its_entry_in_a_manifest() {
    bumps(&[
        ("Project.toml", "name = \"App\"\nversion = \"«»\"\n[compat]\nOther = \"1.2.0\"\n"),
        ("docs/Manifest.toml", "[[deps.App]]\npath = \"..\"\nversion = \"«»\"\n[[deps.Other]]\nversion = \"1.2.0\"\n"),
    ]);
}

#[test]
fn r_drops_its_development_number_and_has_no_pre_releases() {
    let files = [("DESCRIPTION", "Package: app\nVersion: «1.2.0.9000|1.3.0»\nNote: see\n  Version: 1.2.0\n")];
    bumps(&files);
    assert_refused(&project(&files), &["--pre", "rc"]).stderr(contains("DESCRIPTION:2"));
}

#[test]
fn bazel_changes_the_module_and_not_its_dependencies() {
    let module =
        "bazel_dep(name = \"other\", version = \"1.2.0\")\nmodule(\n    name = \"app\",\n    version = \"«»\",\n)\n";
    bumps(&[("MODULE.bazel", module)]);
}

#[test]
fn ocaml_changes_dune_and_opam_files() {
    bumps(&[
        ("dune-project", "(lang dune 3.0)\n; (version 1.2.0)\n(package (version 1.2.0))\n(version «»)\n"),
        ("app.opam", "opam-version: \"2.0\"\ndescription: \"\"\"\nversion: \"1.2.0\"\n\"\"\"\nversion: \"«»\"\n"),
        ("tool.opam", "version: \"dev\"\n"),
    ]);
    bumps_to("1.3.0-rc.1", &[("dune-project", "(version \"«1.2.0|1.3.0~rc.1»\")")]);
}

#[test]
fn salesforce_changes_the_default_package() {
    let project = r#"{"packageDirectories": [{"versionNumber": "1.2.0.NEXT"},
        {"default": true, "versionNumber": "«».NEXT", "dependencies": [{"versionNumber": "1.2.0.LATEST"}]}]}"#;
    bumps(&[("sfdx-project.json", project)]);
}

#[test]
fn terraform_changes_the_modules_own_name_and_example() {
    let versions = r#"terraform {
  required_version = "1.2.0"
  provider_meta "google" {
    module_name = "blueprints/terraform/app/v«»"
  }
}"#;
    let readme = r#"module "app" {
  source  = "example/app/google"
  version = "~> «1.2|1.3»"
  cluster = {
    version = "1.2.0"
  }
}
module "other" {
  source  = "example/other/google"
  version = "~> 1.2"
}"#;
    bumps(&[
        ("versions.tf", versions),
        ("modules/sub/versions.tf", versions),
        (
            "metadata.yaml",
            "kind: BlueprintMetadata\nspec:\n  info:\n    version: «»\n    actuationTool: {version: 1.2.0}\n",
        ),
        ("README.md", readme),
    ]);
}

#[test]
fn kpt_changes_the_annotations_of_its_own_blueprint() {
    let resource =
        |name: &str| format!("---\nmetadata:\n  annotations:\n    cnrm.cloud.google.com/blueprint: cnrm/{name}\n");
    let resources = ["zone:app/v«»", "zone:app/v«»", "other/v0.4.0"].map(resource).concat();
    bumps(&[("Kptfile", "metadata:\n  name: app\n"), ("resources.yaml", &resources)]);
}
