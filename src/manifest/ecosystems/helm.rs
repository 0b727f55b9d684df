//! Helm: `version` in `Chart.yaml`.
//!
//! `appVersion` does not change. It is the version of what the chart installs.

use super::Ecosystem;
use crate::manifest::document::Format;
use crate::manifest::files::Files;
use crate::manifest::inventory::{Component, Inventory};
use crate::manifest::paths;
use crate::manifest::spelling::Spelling;
use crate::report::Result;

pub fn find(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    let path = paths::child(folder, "Chart.yaml");
    if let Some(chart) = files.document(&path, Format::Yaml)? {
        let component = Component::new(Ecosystem::Helm, &path, chart.field_at(&["version"], Spelling::SemVer));
        inventory.add(component.named(chart.root.text_at(&["name"])));
    }
    Ok(())
}
