//! GitLab's releases. Assets go to the generic package registry first, and the release is then made in
//! one call with links to them, so nobody sees it incomplete although there are no drafts.

use jiff::{SignedDuration, Timestamp};
use serde::Deserialize;
use serde_json::{Value, json};
use ureq::http::Method;

use super::Gitlab;
use crate::forge::model::StoredAsset;
use crate::forge::url::encode;
use crate::forge::{Asset, NewRelease, Release};
use crate::report::Result;

const PACKAGE: &str = "release-assets";

#[derive(Deserialize)]
struct ReleaseJson {
    tag_name: String,
    released_at: Option<String>,
    #[serde(default)]
    upcoming_release: bool,
    #[serde(rename = "_links", default)]
    links: Value,
    #[serde(default)]
    assets: AssetsJson,
}

#[derive(Default, Deserialize)]
struct AssetsJson {
    #[serde(default)]
    links: Vec<LinkJson>,
}

#[derive(Deserialize)]
struct LinkJson {
    name: String,
}

#[derive(Deserialize)]
struct PackageJson {
    id: u64,
    name: String,
    version: Option<String>,
}

#[derive(Deserialize)]
struct PackageFileJson {
    file_name: String,
}

impl From<ReleaseJson> for Release {
    fn from(json: ReleaseJson) -> Self {
        let url = json.links["self"].as_str().map(str::to_owned);
        let assets = json.assets.links.into_iter().map(|link| stored(link.name)).collect();
        Self { tag: json.tag_name, url, draft: false, notes: String::new(), id: 0, upload_url: None, assets }
    }
}

pub fn find(gitlab: &Gitlab<'_>, tag: &str) -> Result<Option<Release>> {
    Ok(fetch(gitlab, tag)?.map(Release::from))
}

pub fn start(gitlab: &Gitlab<'_>, tag: &str) -> Result<Release> {
    let draft = || Release {
        tag: tag.to_owned(),
        url: None,
        draft: true,
        notes: String::new(),
        id: 0,
        upload_url: None,
        assets: Vec::new(),
    };
    Ok(find(gitlab, tag)?.unwrap_or_else(draft))
}

pub fn upload(gitlab: &Gitlab<'_>, release: &mut Release, asset: &Asset) -> Result<bool> {
    if release.has_asset(&asset.name) {
        return Ok(false);
    }
    // The registry keeps a second file under the same name, so even this PUT must not be repeated.
    let look = || Ok(is_in_registry(gitlab, &release.tag, &asset.name)?.then_some(Value::Null));
    let is_missing = look()?.is_none();
    if is_missing {
        gitlab.api.create(&gitlab.call(Method::PUT, &file_path(&release.tag, &asset.name)).file(asset), look)?;
    }
    if !release.draft {
        add_link(gitlab, &release.tag, &asset.name)?;
    }
    release.assets.push(stored(asset.name.clone()));
    Ok(is_missing)
}

pub fn publish(gitlab: &Gitlab<'_>, draft: Release, new: &NewRelease<'_>) -> Result<Release> {
    if !draft.draft {
        return Ok(draft);
    }
    let mut body = json!({ "tag_name": new.tag, "name": new.tag, "description": new.notes });
    if !draft.assets.is_empty() {
        let links: Vec<_> = draft.assets.iter().map(|asset| link(gitlab, new.tag, &asset.name)).collect();
        body["assets"] = json!({ "links": links });
    }
    if !new.latest
        && !new.prerelease
        && let Some(time) = just_before_the_latest(gitlab)?
    {
        body["released_at"] = time.to_string().into();
    }
    let call = gitlab.call(Method::POST, "/releases").json(&body);
    let mut release = Release::from(gitlab.api.create(&call, || fetch(gitlab, new.tag))?);
    // Someone else may have made the release meanwhile, without the links.
    for asset in draft.assets {
        if !release.has_asset(&asset.name) {
            add_link(gitlab, new.tag, &asset.name)?;
            release.assets.push(asset);
        }
    }
    Ok(release)
}

fn fetch(gitlab: &Gitlab<'_>, tag: &str) -> Result<Option<ReleaseJson>> {
    gitlab.api.fetch_if_there(&gitlab.get(&format!("/releases/{}", encode(tag))))
}

/// GitLab's latest release is the one dated last, which is also the first in its list.
fn just_before_the_latest(gitlab: &Gitlab<'_>) -> Result<Option<Timestamp>> {
    let latest = gitlab.api.find(&gitlab.get("/releases"), |release: &ReleaseJson| !release.upcoming_release)?;
    let time = latest.and_then(|release| release.released_at?.parse::<Timestamp>().ok());
    Ok(time.and_then(|time| time.checked_sub(SignedDuration::from_secs(1)).ok()))
}

fn is_in_registry(gitlab: &Gitlab<'_>, tag: &str, name: &str) -> Result<bool> {
    let version = registry_name(tag);
    let packages = gitlab.get("/packages").query("package_type", "generic").query("package_name", PACKAGE);
    let is_it = |package: &PackageJson| package.name == PACKAGE && package.version.as_ref() == Some(&version);
    let Some(package) = gitlab.api.find(&packages.query("package_version", &version), is_it)? else {
        return Ok(false);
    };
    let (files, name) = (gitlab.get(&format!("/packages/{}/package_files", package.id)), registry_name(name));
    Ok(gitlab.api.find(&files, |file: &PackageFileJson| file.file_name == name)?.is_some())
}

fn add_link(gitlab: &Gitlab<'_>, tag: &str, name: &str) -> Result<()> {
    let call = gitlab.call(Method::POST, &format!("/releases/{}/assets/links", encode(tag)));
    let look = || Ok(find(gitlab, tag)?.filter(|release| release.has_asset(name)).map(|_| Value::Null));
    gitlab.api.create(&call.json(&link(gitlab, tag, name)), look).map(drop)
}

fn link(gitlab: &Gitlab<'_>, tag: &str, name: &str) -> Value {
    let url = format!("{}{}", gitlab.api.site.api, gitlab.path(&file_path(tag, name)));
    json!({ "name": name, "url": url, "link_type": "package" })
}

fn file_path(tag: &str, name: &str) -> String {
    format!("/packages/generic/{PACKAGE}/{}/{}", encode(&registry_name(tag)), encode(&registry_name(name)))
}

/// The registry takes letters, digits, `_`, `+`, `-` and single dots. Other bytes are spelled `_XX`, which
/// keeps names apart that differ only in them.
fn registry_name(text: &str) -> String {
    let mut name = String::new();
    for (index, byte) in text.bytes().enumerate() {
        let is_inner_dot = byte == b'.' && !name.ends_with('.') && index + 1 < text.len();
        if byte.is_ascii_alphanumeric() || b"_+-".contains(&byte) || is_inner_dot {
            name.push(char::from(byte));
        } else {
            name.push_str(&format!("_{byte:02X}"));
        }
    }
    name
}

fn stored(name: String) -> StoredAsset {
    StoredAsset { id: 0, name, label: None, is_whole: true }
}
