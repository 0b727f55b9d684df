//! The list of `{ type, section, hidden }` with which all three release tools lay out their notes.

use crate::adopt::draft::{Draft, Row};
use crate::adopt::source::Setting;

pub struct Section<'a> {
    pub origin: Setting<'a>,
    pub kind: &'a str,
    pub hidden: bool,
}

pub fn import<'a>(setting: Setting<'a>, draft: &mut Draft) -> Vec<Section<'a>> {
    let mut sections = Vec::new();
    for origin in setting.items() {
        let Some(kind) = origin.get_in_any_case("type").text() else {
            origin.skip("a section needs a type");
            continue;
        };
        if origin.get("scope").is_set() {
            origin.skip("relx's sections go by type, not by scope");
            continue;
        }
        let hidden = origin.get_in_any_case("hidden").flag() == Some(true);
        let title = origin.get_in_any_case("section").text().filter(|_| !hidden);
        let row = Row::of("type", kind).maybe("title", title).maybe("hidden", hidden.then_some(true));
        draft.add_once(origin, "changelog.section", "type", row);
        draft.named_types.push(kind.to_owned());
        sections.push(Section { origin, kind, hidden });
    }
    sections
}
