//! The sections of the notes, and the list of `{ type, section, hidden }` in which most tools give them.

use crate::adopt::draft::{Draft, Row};
use crate::adopt::source::Setting;

#[derive(Clone, Copy)]
pub struct Section<'a> {
    pub origin: Setting<'a>,
    pub kind: &'a str,
    pub title: Option<&'a str>,
    pub hidden: bool,
}

impl<'a> Section<'a> {
    pub fn shown(origin: Setting<'a>, kind: &'a str, title: Option<&'a str>) -> Self {
        Self { origin, kind, title, hidden: false }
    }

    pub fn hidden(origin: Setting<'a>, kind: &'a str) -> Self {
        Self { origin, kind, title: None, hidden: true }
    }

    pub fn row(self) -> Row {
        let title = self.title.filter(|_| !self.hidden);
        Row::of("type", self.kind).maybe("title", title).maybe("hidden", self.hidden.then_some(true))
    }

    pub fn add_to(self, draft: &mut Draft) {
        draft.add_once(self.origin, "changelog.section", "type", self.row());
        draft.named_types.push(self.kind.to_owned());
    }
}

pub fn read(setting: Setting<'_>) -> Vec<Section<'_>> {
    let mut sections: Vec<Section<'_>> = Vec::new();
    for origin in setting.items() {
        let Some(kind) = origin.get_in_any_case("type").text() else {
            origin.skip("a section needs a type");
            continue;
        };
        if origin.get("scope").is_set() {
            origin.skip("relx groups the notes by type, not by scope");
            continue;
        }
        let hidden = origin.get_in_any_case("hidden").flag() == Some(true);
        sections.push(Section { origin, kind, title: origin.get_in_any_case("section").text(), hidden });
    }
    sections
}

pub fn import<'a>(setting: Setting<'a>, draft: &mut Draft) -> Vec<Section<'a>> {
    let sections = read(setting);
    sections.iter().for_each(|section| section.add_to(draft));
    sections
}

/// For a tool under which any commit releases, but only the types with a section are listed.
pub fn hide_other(draft: &mut Draft) {
    let why = format!("As {} does: a type with no section is not listed.", draft.tool);
    draft.imply_row(&why, "changelog.section", Row::of("type", "*").with("hidden", true));
}
