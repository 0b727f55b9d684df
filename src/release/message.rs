//! The release commit's message, from its template.

use serde::{Deserialize, Serialize};

use crate::text::{check_placeholders, counted, fill};
use crate::version::ReleaseHeader;
use crate::worktree::commit::header;

const PLACEHOLDERS: [&str; 3] = ["version", "tag", "notes"];

/// The header length that linters allow by default.
const LONGEST_HEADER: usize = 100;

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct MessageTemplate(String);

impl MessageTemplate {
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Whether `message` is that of the commit that follows a release with the next `-SNAPSHOT`.
    pub fn names_a_snapshot(&self, message: &str) -> bool {
        let header = header(message);
        header.contains("-SNAPSHOT") && ReleaseHeader::new(&self.0).matches(header)
    }

    /// The message for `tags`. A repository without packages gives its `version`; else the tags represent it.
    pub fn render(&self, version: Option<&str>, tags: &[&str], notes: &str) -> String {
        let with = |tags: &str| {
            let values = [("version", version.unwrap_or(tags)), ("tag", tags), ("notes", notes.trim())];
            format!("{}\n", fill(&self.0, &values).trim())
        };
        let listed = with(&tags.join(", "));
        let is_too_long = header(&listed).chars().count() > LONGEST_HEADER;
        if is_too_long && tags.len() > 1 {
            return format!("{}\n{}\n", with(&counted(tags.len(), "package")), tags.join("\n"));
        }
        listed
    }
}

impl Default for MessageTemplate {
    fn default() -> Self {
        Self("chore(release): {version}".to_owned())
    }
}

impl TryFrom<String> for MessageTemplate {
    type Error = String;

    fn try_from(template: String) -> Result<Self, String> {
        let header = header(template.trim());
        if header.is_empty() || header.contains("{notes}") {
            return Err("the message needs a first line of its own, such as `chore(release): {version}`".to_owned());
        }
        check_placeholders(&template, &PLACEHOLDERS).map(|()| Self(template))
    }
}

impl From<MessageTemplate> for String {
    fn from(template: MessageTemplate) -> Self {
        template.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_placeholder_within_the_notes_stays_text() {
        let template = MessageTemplate::try_from("{tag} is {version} { }\n\n{notes}".to_owned()).unwrap();
        assert_eq!(template.render(Some("1.0.0"), &["v1.0.0"], "use {tag}\n"), "v1.0.0 is 1.0.0 { }\n\nuse {tag}\n");
    }

    #[test]
    fn tags_are_listed_until_the_header_is_too_long() {
        let template = MessageTemplate::default();
        assert_eq!(template.render(None, &["a-v1.0.0", "b-v2.0.0"], ""), "chore(release): a-v1.0.0, b-v2.0.0\n");
        let counted = format!("chore(release): 12 packages\n\n{}", "a-v1.0.0\n".repeat(12));
        assert_eq!(template.render(None, &["a-v1.0.0"; 12], ""), counted);
    }
}
