//! A plan in words, with a diff of each file.

use std::fmt;
use std::time::Duration;

use similar::TextDiff;

use super::{FileWrite, LocalPlan};
use crate::text::TextFile;
use crate::worktree::commit::header;

impl fmt::Display for LocalPlan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let signed = |sign| if sign == Some(true) { ", signed" } else { "" };
        self.files.iter().try_for_each(|write| write.fmt(formatter))?;
        for release in &self.releases {
            let of = release.stamp.package.as_ref().map(|name| format!(" for {name}")).unwrap_or_default();
            self.prepare.iter().try_for_each(|command| writeln!(formatter, "run `{command}`{of}"))?;
        }
        if let Some(message) = self.message.as_ref().filter(|_| self.commits()) {
            writeln!(formatter, "commit `{}`{}", header(message), signed(self.sign))?;
        }
        let place = self.tag_at.map(|commit| format!(" at {}", commit.short())).unwrap_or_default();
        self.tags.iter().try_for_each(|tag| writeln!(formatter, "tag {}{place}{}", tag.name, signed(tag.sign)))?;
        if let Some(follow_up) = &self.follow_up {
            follow_up.files.iter().try_for_each(|write| write.fmt(formatter))?;
            writeln!(formatter, "commit `{}`{}", header(&follow_up.message), signed(self.sign))?;
        }
        Ok(())
    }
}

impl fmt::Display for FileWrite {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// Past this the diff is longer than it need be, but still right.
        const PATIENCE: Duration = Duration::from_secs(2);
        let [old, new] = [self.old.as_deref().unwrap_or_default(), &self.new].map(|bytes| TextFile::read(bytes).text);
        let old_name = self.old.as_ref().map_or_else(|| "/dev/null".to_owned(), |_| format!("a/{}", self.path));
        let diff = TextDiff::configure().timeout(PATIENCE).diff_lines(&old, &new);
        let mut diff = diff.unified_diff();
        writeln!(formatter, "write {}\n{}", self.path, diff.header(&old_name, &format!("b/{}", self.path)))
    }
}
