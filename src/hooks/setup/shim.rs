//! The shell script that finds relx and runs it, and the state that a copy of it is in.

use std::path::Path;

use crate::disk;
use crate::hooks::{Hook, file};
use crate::report::{Reporter, Result};

const TEMPLATE: &str = include_str!("../../../hooks/shim.sh");

/// Opens the second line, before the format's number, which rises with every change to the script.
const SIGNATURE: &str = "# relx-shim ";

/// The CRC-32 of the template of each earlier format, by which an edited copy is told from one to overwrite.
const EARLIER_FORMATS: [(u32, u32); 1] = [(1, 0x5E1A_D499)];

pub struct Shim {
    text: String,
    /// The lines that differ from the template's, each with the template's own.
    filled: [(String, &'static str); 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShimStatus {
    Absent,
    /// Someone else's file.
    Foreign,
    /// As this relx writes it, or from a newer one.
    Intact,
    Older,
    NotExecutable,
    CarriageReturns,
    Edited,
}

impl Shim {
    /// For git's hooks folder, where it also runs the hook that it displaced.
    pub fn for_git(hook: Hook) -> Self {
        Self::for_manager("git", Some(hook))
    }

    /// Without a `hook`, the script takes the hook's name as its first argument.
    pub fn for_manager(manager: &str, hook: Option<Hook>) -> Self {
        let filled = [
            (format!("hook='{}'", hook.map_or("", Hook::name)), "hook='@HOOK@'"),
            (format!("caller='{manager}'"), "caller='@CALLER@'"),
        ];
        let text = filled.iter().fold(TEMPLATE.to_owned(), |text, (line, blank)| text.replace(blank, line));
        Self { text, filled }
    }

    pub fn is_at(path: &Path) -> bool {
        format_of(&file::peek(path)).is_some()
    }

    pub fn condition(&self, path: &Path) -> ShimStatus {
        let found = file::peek(path);
        let (format, own_format) = (format_of(&found), format_of(TEMPLATE));
        match format {
            None if file::exists(path) => ShimStatus::Foreign,
            None => ShimStatus::Absent,
            _ if found != self.text && links_to_other_name(path) => ShimStatus::Foreign,
            Some(format) if self.is_edited(&found.replace('\r', ""), format) => ShimStatus::Edited,
            _ if found.contains('\r') => ShimStatus::CarriageReturns,
            _ if !file::is_executable(path) => ShimStatus::NotExecutable,
            _ if format < own_format => ShimStatus::Older,
            _ => ShimStatus::Intact,
        }
    }

    fn is_edited(&self, found: &str, format: u32) -> bool {
        if Some(format) == format_of(TEMPLATE) {
            return found != self.text;
        }
        let template = self.filled.iter().fold(found.to_owned(), |text, (line, blank)| text.replace(line, blank));
        let mut checksum = flate2::Crc::new();
        checksum.update(template.as_bytes());
        EARLIER_FORMATS.iter().any(|&(earlier, expected)| earlier == format && checksum.sum() != expected)
    }

    /// Writes the shim unless it is there and intact.
    pub fn write(&self, path: &Path, reporter: &dyn Reporter) -> Result<()> {
        match self.condition(path) {
            ShimStatus::Intact => return Ok(()),
            ShimStatus::Edited | ShimStatus::Foreign => back_up(path, reporter)?,
            _ => {}
        }
        disk::replace_executable(path, self.text.as_bytes())
    }

    /// Removes the shim, and says whether there was one.
    pub fn remove(&self, path: &Path, reporter: &dyn Reporter) -> Result<bool> {
        match self.condition(path) {
            ShimStatus::Absent | ShimStatus::Foreign => return Ok(false),
            ShimStatus::Edited => back_up(path, reporter)?,
            _ => disk::remove_if_there(path)?,
        }
        Ok(true)
    }
}

impl ShimStatus {
    /// What is wrong with the file, as a phrase to follow its name.
    pub fn fault(self) -> Option<&'static str> {
        match self {
            Self::Intact | Self::Older => None,
            Self::Absent => Some("does not exist"),
            Self::Foreign => Some("is another hook, which does not run relx"),
            Self::NotExecutable => Some("is not executable"),
            Self::CarriageReturns => Some("has CRLF line endings"),
            Self::Edited => Some("was edited, or is damaged"),
        }
    }
}

/// Moves a file that is in the way to a free name beside it.
pub fn back_up(path: &Path, reporter: &dyn Reporter) -> Result<()> {
    let mut names = (1..u32::MAX).map(|number| disk::with_suffix(path, &format!(".saved-{number}")));
    let Some(free) = names.find(|name| !file::exists(name)) else { return Ok(()) };
    fs_err::rename(path, &free)?;
    reporter.warn(&format!("{} is saved as {}, where it does not run", path.display(), free.display()));
    Ok(())
}

/// One script may serve several hooks through links, which lead to a shim once that has taken the script's place.
fn links_to_other_name(path: &Path) -> bool {
    path.read_link().is_ok_and(|target| target.file_name() != path.file_name())
}

fn format_of(script: &str) -> Option<u32> {
    script.lines().nth(1)?.strip_prefix(SIGNATURE)?.trim().parse().ok()
}
