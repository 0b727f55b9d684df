//! Helm: the chart's `version` in `Chart.yaml`. `appVersion` is that of what the chart installs.

use super::Ecosystem;
use crate::manifest::document::Format;
use crate::manifest::files::Files;
use crate::manifest::paths;
use crate::manifest::spelling::Spelling;
use crate::manifest::survey::{Survey, Unit};
use crate::report::Result;

pub fn find(files: &Files, folder: &str, survey: &mut Survey) -> Result<()> {
    let path = paths::child(folder, "Chart.yaml");
    if let Some(chart) = files.document(&path, Format::Yaml)? {
        let unit = Unit::new(Ecosystem::Helm, &path, chart.site_at(&["version"], Spelling::SemVer));
        survey.add(unit.named(chart.root.text_at(&["name"])));
    }
    Ok(())
}
