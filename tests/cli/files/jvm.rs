//! Maven and Gradle.

use predicates::prelude::*;
use predicates::str::contains;

use super::{File, after, bumps, project};

const PARENT: &str = "<parent><groupId>dev.example</groupId><artifactId>all</artifactId><version>«»</version></parent>";

/// The tagged commit has `files` as they say; the branch goes on with `snapshot` in the first.
#[track_caller]
fn goes_on_with(snapshot: &str, files: &[File]) {
    let repo = project(files);
    repo.relx(&["release"]).success();
    for (path, text) in files {
        assert_eq!(repo.git(&["show", &format!("v1.3.0:{path}")]), after(text).trim_end());
    }
    assert!(repo.read(files[0].0).contains(snapshot), "{}", repo.read(files[0].0));
    assert_eq!(repo.git(&["status", "--porcelain"]), "");
}

#[test]
fn modules_their_parents_and_their_dependencies_on_each_other_move() {
    let root = "<project xmlns='http://maven.apache.org/POM/4.0.0'>
  <parent><groupId>org.other</groupId><artifactId>base</artifactId><version>1.2.0</version></parent>
  <groupId>dev.example</groupId><artifactId>all</artifactId><version>«»</version>
  <modules><module>core</module></modules>
  <profiles><profile><modules><module>app/pom.xml</module></modules></profile></profiles>
</project>";
    let app = format!(
        "<project>{PARENT}<artifactId>app</artifactId><version>«»</version><dependencies>
  <dependency><groupId>${{project.groupId}}</groupId><artifactId>core</artifactId><version>«»</version></dependency>
  <dependency><groupId>org.other</groupId><artifactId>core</artifactId><version>1.2.0</version></dependency>
  <dependency><groupId>dev.example</groupId><artifactId>all</artifactId><version>${{project.version}}</version></dependency>
</dependencies></project>"
    );
    let core = format!("<project>{PARENT}<artifactId>core</artifactId></project>");
    bumps(&[("pom.xml", root), ("app/pom.xml", &app), ("core/pom.xml", &core)]);
}

#[test]
fn a_snapshot_is_released_and_the_next_one_opened() {
    let root = "<project><groupId>dev.example</groupId><artifactId>all</artifactId>
<version>«1.2.1-SNAPSHOT|1.3.0»</version><modules><module>core</module></modules></project>";
    let core =
        format!("<project>{PARENT}<artifactId>core</artifactId></project>").replace("«»", "«1.2.1-SNAPSHOT|1.3.0»");
    goes_on_with("<version>1.3.1-SNAPSHOT<", &[("core/pom.xml", &core), ("pom.xml", root), ("version.txt", "«»")]);
    goes_on_with("'1.3.1-SNAPSHOT'", &[("build.gradle", "version '«1.0-SNAPSHOT|1.3.0»'\n")]);
}

#[test]
fn a_revision_changes_where_it_is_defined() {
    let pom = |properties: &str| {
        format!(
            "<project><version>${{revision}}${{changelist}}</version><properties>{properties}</properties></project>"
        )
    };
    bumps(&[("pom.xml", &pom("<revision>«»</revision><changelist/><other.version>1.2.0</other.version>"))]);
    bumps(&[("pom.xml", &pom("")), (".mvn/maven.config", "-B -Drevision=«» -Dchangelist=\n")]);
    let snapshot = pom("<revision>«1.2.1|1.3.0»</revision><changelist>«-SNAPSHOT|»</changelist>");
    goes_on_with("<revision>1.3.1</revision><changelist>-SNAPSHOT<", &[("pom.xml", &snapshot)]);
}

#[test]
fn gradle_plugins_and_dependencies_keep_their_versions() {
    let script = r#"
plugins {
    kotlin("jvm") version "1.2.0"
    id("other")
        version "1.2.0"
}
/* version = "1.2.0" */
allprojects { version = "«»" }
protobuf {
    version = "1.2.0"
}
"#;
    bumps(&[
        ("settings.gradle.kts", "include(\"lib\", \"app\")\n"),
        ("build.gradle.kts", script),
        ("lib/build.gradle", "project.version = '«»'\n"),
        ("app/build.gradle", "android { defaultConfig {\n versionCode 7\n versionName \"«»\"\n} }\n"),
        ("buildSrc/build.gradle", "version = '1.2.0'\n"),
    ]);
}

#[test]
fn a_gradle_version_is_followed_to_its_variable_or_property() {
    bumps(&[("build.gradle.kts", "val theirs = \"1.2.0\"\nval ours = \"«»\"\nversion = ours\n")]);
    for value in ["project.ours", "rootProject.ext.ours", "\"${ours}\"", "property(\"ours\") as String"] {
        bumps(&[("build.gradle", &format!("version = {value}\n")), ("gradle.properties", "theirs=1.2.0\nours=«»\n")]);
    }
}

#[test]
fn gradle_properties_hold_the_version_for_the_script() {
    bumps(&[
        ("gradle.properties", "#version=1.2.0\nkotlin.version=1.2.0\nversion = «»\n"),
        ("build.gradle", "version = \"${version}\"\n"),
    ]);
}

#[test]
fn a_version_that_the_build_computes_is_left_with_a_warning() {
    for (path, text) in [
        ("build.gradle", "version = \"${major}.${minor}.0\"\n"),
        ("build.gradle", "version = '1.2.0' + suffix\n"),
        ("build.gradle.kts", "version = libs.versions.app.get()\n"),
        ("pom.xml", "<project><version>${revision}</version></project>"),
        ("A.csproj", "<Project><PropertyGroup><Version>$(Major).2.0</Version></PropertyGroup></Project>"),
        ("MODULE.bazel", "module(name = 'a', version = OURS)\n"),
    ] {
        bumps(&[(path, text)]).stderr(contains(format!("{path} computes its version")));
    }
    bumps(&[("build.gradle", "version = file('version.txt').text\n"), ("version.txt", "«»")])
        .stderr(contains("warning").not());
    bumps(&[("build.gradle", "plugins { id 'a' version ours }\n")]).stderr(contains("warning").not());
}
