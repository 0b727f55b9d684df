//! A plan in words, with a diff of each file.

use std::fmt;

use super::LocalPlan;
use crate::worktree::commit::header;

impl fmt::Display for LocalPlan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let signed = |sign| if sign == Some(true) { ", signed" } else { "" };
        self.files.iter().try_for_each(|op| op.fmt(formatter))?;
        for (release, command) in self.prepare_commands() {
            let of = release.metadata.package.as_ref().map(|name| format!(" for {name}")).unwrap_or_default();
            writeln!(formatter, "run `{command}`{of}")?;
        }
        if let Some(message) = self.message.as_ref().filter(|_| self.commits()) {
            writeln!(formatter, "commit `{}`{}", header(message), signed(self.sign))?;
        }
        let place = self.tag_at.map(|commit| format!(" at {}", commit.short())).unwrap_or_default();
        self.tags.iter().try_for_each(|tag| writeln!(formatter, "tag {}{place}{}", tag.name, signed(tag.sign)))?;
        if let Some(follow_up) = &self.follow_up {
            follow_up.files.iter().try_for_each(|op| op.fmt(formatter))?;
            writeln!(formatter, "commit `{}`{}", header(&follow_up.message), signed(self.sign))?;
        }
        Ok(())
    }
}
