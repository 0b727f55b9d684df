//! .NET projects and the files that they inherit from.

use predicates::str::contains;

use super::{assert_refused, assert_release, bumps, bumps_to, monorepo, project};

fn properties(inner: &str) -> String {
    format!("<Project Sdk=\"Microsoft.NET.Sdk\">\n  <PropertyGroup>\n    {inner}\n  </PropertyGroup>\n</Project>\n")
}

#[test]
fn a_package_reference_at_the_same_version_stays() {
    let project = r#"<?xml version="1.0" encoding="utf-8"?>
<Project xmlns="http://schemas.microsoft.com/developer/msbuild/2003">
  <!-- <Version>1.2.0</Version> -->
  <ItemGroup><PackageReference Include="Other"><Version>1.2.0</Version></PackageReference></ItemGroup>
  <PropertyGroup>
    <Version> «» </Version>
    <AssemblyVersion>1.0.0.0</AssemblyVersion>
    <FileVersion>«».0</FileVersion>
  </PropertyGroup>
</Project>"#;
    bumps(&[("src/App/App.csproj", project), ("samples/Demo/Demo.csproj", &properties("<Version>1.2.0</Version>"))]);
}

#[test]
fn a_prefix_in_directory_build_props_changes_there() {
    let lock = r#"{"dependencies": {"net8.0": {"Other": {"type": "Direct", "dependencies": {"Core": "1.2.0"}},
        "app": {"type": "Project", "dependencies": {"Core": "[«», )", "Other": "[1.2.0, )"}}}}}"#;
    bumps(&[
        ("Directory.Build.props", &properties("<VersionPrefix>«»</VersionPrefix>")),
        ("src/App/App.csproj", &properties("<Version>$(VersionPrefix)-$(Build)</Version>")),
        ("src/Core/Core.fsproj", &properties("<AssemblyVersion>«».0</AssemblyVersion>")),
        ("tests/App.Tests/packages.lock.json", lock),
    ]);
}

#[test]
fn imports_and_properties_are_followed() {
    let import =
        r#"<Project><Import Project="$([MSBuild]::GetPathOfFileAbove('Directory.Build.props', '../'))" /></Project>"#;
    let files = [
        (
            "Directory.Build.props",
            r#"<Project><Import Project="$(MSBuildThisFileDirectory)eng\Versions.props" /></Project>"#,
        ),
        ("eng/Versions.props", &properties("<Ours>«»</Ours><Theirs>1.2.0</Theirs><Version>$(Ours)</Version>")),
        ("src/Directory.Build.props", import),
        ("src/App/App.csproj", "<Project />"),
    ];
    assert_release(&monorepo(&[("app", "src/App")], &files, "src/App", "feat: add paging"), &[], &files);
}

#[test]
fn a_pre_release_goes_into_the_suffix_and_never_into_an_assembly_version() {
    let split = "<VersionPrefix>«»</VersionPrefix><VersionSuffix>«|rc.1»</VersionSuffix>";
    bumps_to("1.3.0-rc.1", &[("App.csproj", &properties(split))]);
    let whole = "<Version>«1.2.0|1.3.0-rc.1»</Version><AssemblyVersion>«».0</AssemblyVersion>";
    bumps_to("1.3.0-rc.1", &[("App.csproj", &properties(whole))]);
}

#[test]
fn a_date_patch_fits_only_beside_a_pinned_assembly_version() {
    for inner in ["<Version>1.2.0</Version>", "<Version>1.2.0</Version><AssemblyVersion>1.2.0.0</AssemblyVersion>"] {
        let repo = project(&[("App.csproj", &properties(inner)), (".relx.toml", "version.patch = 'date'")]);
        assert_refused(&repo, &[]).stderr(contains("App.csproj:3")).stderr(contains("65534"));
    }
    let pinned = "<Version>«1.2.0|1.2.2024011501»</Version><AssemblyVersion>1.0.0.0</AssemblyVersion>";
    bumps_to("1.2.2024011501", &[("App.csproj", &properties(pinned))]);
}

#[test]
fn a_tool_deep_in_another_kind_of_project_is_not_its_version() {
    bumps(&[("tools/gen/Gen.csproj", &properties("<Version>1.2.0</Version>"))]);
}
