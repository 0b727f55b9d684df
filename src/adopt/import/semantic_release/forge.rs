//! The github and gitlab plugins as `[forge]`.

use super::plugins::Plugin;
use crate::adopt::draft::Draft;
use crate::adopt::source::Setting;
use crate::adopt::translate::glob;

pub fn github(plugin: &Plugin<'_>, draft: &mut Draft) {
    let whole = plugin.get("githubApiUrl");
    if let Some(url) = whole.text() {
        draft.set(whole, "forge.api-url", url);
    } else {
        api_url(plugin.get("githubUrl"), plugin.get("githubApiPathPrefix"), "/api/v3", draft);
    }
    if draft.has("forge.api-url") {
        draft.set(plugin.origin, "forge.kind", "github");
    }
    draft.set_flag(plugin.get("draftRelease"), "forge.draft");
    plugin.get("proxy").skip_if_on("relx takes its proxy from HTTPS_PROXY");
    plugin.get("releasedLabels").skip_if_on("relx comments on released issues, and does not label them");
    for key in ["addReleases", "discussionCategoryName"] {
        plugin.get(key).skip_if_on("relx's releases contain the notes and the assets, and nothing else");
    }
    either(plugin, draft);
}

pub fn gitlab(plugin: &Plugin<'_>, draft: &mut Draft) {
    draft.set(plugin.origin, "forge.kind", "gitlab");
    api_url(plugin.get("gitlabUrl"), plugin.get("gitlabApiPathPrefix"), "/api/v4", draft);
    // relx falls back on the job's token automatically.
    plugin.get("useJobToken").accept();
    either(plugin, draft);
}

fn api_url(server: Setting<'_>, prefix: Setting<'_>, usual_prefix: &str, draft: &mut Draft) {
    let Some(url) = server.text().map(|url| url.trim_end_matches('/')) else {
        return prefix.skip("give the full URL as `forge.api-url`");
    };
    let prefix = prefix.text().unwrap_or(usual_prefix).trim_matches('/');
    if !["https://github.com", "https://api.github.com"].contains(&url) {
        draft.set(server, "forge.api-url", format!("{url}/{prefix}").trim_end_matches('/'));
    }
}

/// The options that both plugins take.
fn either(plugin: &Plugin<'_>, draft: &mut Draft) {
    for asset in plugin.get("assets").items() {
        let paths = if asset.is_table() { asset.get("path") } else { asset };
        if !paths.is_set() {
            asset.skip("relx attaches files, not links");
        } else if asset.is_table() {
            ["name", "label"]
                .into_iter()
                .for_each(|key| asset.get(key).skip("an asset is always named after its file"));
        }
        for path in paths.items() {
            if let Some(pattern) = path.translated(|text| glob(&any_version(text))) {
                draft.append(path, "forge.assets", pattern.trim_start_matches("./"));
            }
        }
    }
    let comment = ["successComment", "successCommentCondition"].map(|key| plugin.get(key));
    comment.iter().for_each(|setting| {
        setting.skip_if_on("relx uses a fixed comment text, for everything that a release contains")
    });
    if !comment.iter().any(|setting| setting.is_false()) {
        draft.imply("As semantic-release does.", "forge.comment", true);
    }
    for key in ["failComment", "failTitle", "failCommentCondition", "labels", "assignees", "assignee"] {
        plugin
            .get(key)
            .skip_if_on("relx opens no issue when a release fails; it exits with 2, and a rerun finishes the release");
    }
}

fn any_version(path: &str) -> String {
    path.replace("${nextRelease.version}", "*").replace("${nextRelease.gitTag}", "*")
}
