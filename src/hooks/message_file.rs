//! The file in which git hands a message to its hooks: what goes into it, and what git will store of it.

use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::CleanupSettings;
use super::trailers::SIGN_OFF;
use crate::disk;
use crate::git::GitConfig;
use crate::message::{Cleanup, CleanupMode, Footer, Lines, SIZE_LIMIT, check_size};
use crate::report::{Error, Result};
use crate::text::{TextFile, decode};

/// Follows the comment mark on each line of the guide, so that any part of it is known again.
const GUIDE_TAG: &str = " relx> ";

/// Beyond the longest message, room for git's list of files. What follows is a diff, and is not read.
const READ_LIMIT: usize = 8 * SIZE_LIMIT;

pub struct MessageFile<'a> {
    path: PathBuf,
    config: &'a GitConfig,
    /// The file down to its scissors line, read so that it can be written back in any code page.
    head: TextFile,
    head_length: u64,
    /// The scissors line and git's comment on it; empty if the file has none.
    scissors: Vec<u8>,
    cleanup: Cleanup<'a>,
    /// Whether git opens, or opened, an editor on it.
    pub is_edited: bool,
}

impl<'a> MessageFile<'a> {
    pub fn read(path: &Path, config: &'a GitConfig) -> Result<Self> {
        // With room for a usual file, one read is enough.
        let mut bytes = Vec::with_capacity(8 << 10);
        fs_err::File::open(path)?.take(READ_LIMIT as u64).read_to_end(&mut bytes)?;
        let mut head = TextFile::read(without_added_line_feed(&bytes)?);
        let CleanupSettings { cleanup, is_edited } = CleanupSettings::of(&head.text, config);
        // The diff may be in any encoding, so the cut is made in the bytes before the rest is decoded.
        let mut scissors = Vec::new();
        let cut_line = cleanup.scissors_line();
        let is_whole_line = |&start: &usize| {
            let (above, below) = (&bytes[..start], &bytes[start + cut_line.len()..]);
            matches!(above, [] | [.., b'\n']) && matches!(below, [] | [b'\n' | b'\r', ..])
        };
        if let Some(cut) = memchr::memmem::find_iter(&bytes, &cut_line).find(is_whole_line) {
            let below = bytes[cut..].split_inclusive(|&byte| byte == b'\n');
            scissors.extend(below.take_while(|line| line.starts_with(cleanup.comment.as_bytes())).take(3).flatten());
            bytes.truncate(cut);
            head = TextFile::read(&bytes);
        } else if bytes.len() == READ_LIMIT {
            check_size(&head.text)
                .map_err(|error| error.hint(format!("the message is still in {}", path.display())))?;
        }
        Ok(Self { path: path.to_owned(), config, head, head_length: bytes.len() as u64, scissors, cleanup, is_edited })
    }

    /// The message as git will store it, in its own encoding.
    pub fn stored_bytes(&self) -> Vec<u8> {
        self.encode(&self.cleanup.apply(&self.head.text).text)
    }

    /// The file down to its scissors line, with its comments.
    pub fn text(&self) -> &str {
        &self.head.text
    }

    pub fn cleanup(&self) -> Cleanup<'a> {
        self.cleanup
    }

    /// The message that git would store if the file held `text`.
    pub fn stored(&self, text: &str) -> String {
        decode(&self.encode(&self.cleanup.apply(text).text), self.config.get("i18n.commitEncoding")).into_owned()
    }

    /// False in a code page other than Latin-1, whose letters [`text`](Self::text) only carries and cannot read.
    pub fn is_text_exact(&self) -> bool {
        self.stored(self.text()) == self.cleanup.apply(self.text()).text
    }

    /// Puts `text` in place of [`text`](Self::text), and keeps the diff below it.
    pub fn rewrite(&mut self, text: &str) -> Result<()> {
        if text == self.head.text {
            return Ok(());
        }
        let bytes = self.head.encode(text).ok_or_else(|| {
            Error::new("the message's code page lacks a character that relx has to add").hint("save it as UTF-8")
        })?;
        self.replace_head(&bytes)
    }

    /// Whether git will abort the commit by itself: the message is empty, or is the untouched template.
    pub fn is_abandoned(&self) -> bool {
        let written = |text: &str| {
            let cleaned = self.cleanup.apply(text).text;
            cleaned.lines().filter(|line| !line.trim().is_empty() && !line.starts_with(SIGN_OFF)).collect::<String>()
        };
        let message = written(&self.head.text);
        message.is_empty() || self.is_edited && self.template().is_some_and(|template| written(&template) == message)
    }

    /// Puts `draft` in place of the `original` message, and `guide` as comments under it.
    pub fn prepare(mut self, draft: Option<&[u8]>, original: &str, guide: &[String]) -> Result<()> {
        let head = self.encode(&self.head.text);
        let lines = || head.split_inclusive(|&byte| byte == b'\n');
        let is_comment = |line: &&[u8]| line.starts_with(self.cleanup.comment.as_bytes());
        let mut new: Vec<u8> = Vec::new();
        let rest: Vec<&[u8]> = match draft {
            Some(draft) => {
                for line in draft.split_inclusive(|&byte| byte == b'\n') {
                    // Written with `-m`, such a line was text; in the editor git would drop it.
                    new.extend((is_comment(&line) && self.cleanup.mode == CleanupMode::Strip).then_some(b' '));
                    new.extend(line);
                }
                new.push(b'\n');
                let is_new = |line: &Vec<u8>| memchr::memmem::find(draft, line.trim_ascii()).is_none();
                new.extend(self.added_trailers(original).into_iter().filter(is_new).flatten());
                lines().filter(is_comment).collect()
            }
            None => {
                new.extend(lines().take_while(|line| !is_comment(line)).flatten());
                lines().skip_while(|line| !is_comment(line)).collect()
            }
        };
        if !new.ends_with(b"\n") && !head.starts_with(self.cleanup.comment.as_bytes()) {
            new.push(b'\n');
        }
        // Under `--cleanup=scissors` comments above the line are kept, and `--no-verify` would let them through.
        if rest.is_empty() {
            new.extend(&self.scissors);
            self.head_length += self.scissors.len() as u64;
        }
        for line in guide {
            // A line end in a folder's name or a pattern would start a line that is no comment.
            let line = line.replace(char::is_control, " ");
            new.extend(format!("{}{GUIDE_TAG}{line}\n", self.cleanup.comment).bytes());
        }
        new.extend(rest.concat());
        self.replace_head(&new)
    }

    /// Takes the guide out again, whether or not git would.
    pub fn remove_guide(&mut self) -> Result<()> {
        let is_guide = |line: &&str| {
            // Under `core.commentChar=auto`, the mark that git picked can no longer be told for sure.
            line.split_once(GUIDE_TAG.trim_end()).is_some_and(|(mark, _)| {
                mark == self.cleanup.comment || matches!(mark.as_bytes(), [single] if single.is_ascii_punctuation())
            })
        };
        let lines = || self.head.text.split_inclusive('\n');
        if !lines().any(|line| is_guide(&line)) {
            return Ok(());
        }
        self.replace_head(&self.encode(&lines().filter(|line| !is_guide(line)).collect::<String>()))
    }

    /// Undoes an editor's byte-order mark or UTF-16: git would store the one in the header, and refuse the other.
    /// The scissors line loses its CR too, or git would miss it and store the diff.
    pub fn make_plain(&mut self) -> Result<()> {
        let is_utf8 = self.config.get("i18n.commitEncoding").is_none_or(|label| label.eq_ignore_ascii_case("utf-8"));
        if is_utf8 && self.head.first_guess().is_none() && self.head_length != self.head.text.len() as u64 {
            self.replace_head(self.head.text.clone().as_bytes())?;
            // In UTF-16 the scissors line was not found among the bytes.
            *self = Self::read(&self.path, self.config)?;
        }
        let cut_line = self.cleanup.scissors_line();
        if self.is_edited && self.scissors.starts_with(format!("{cut_line}\r\n").as_bytes()) {
            self.head_length += cut_line.len() as u64 + 1;
            self.replace_head(&[self.encode(&self.head.text), cut_line.into_bytes()].concat())?;
        }
        Ok(())
    }

    /// The lines that `--signoff`, `--trailer` or an earlier hook has put under the header's place.
    fn added_trailers(&self, original: &str) -> Vec<Vec<u8>> {
        let earlier = format!("{original}\n{}", self.template().unwrap_or_default());
        let trailers = Lines::new(&self.head.text).skip(1).filter(|line| Footer::on(line, &[]).is_some());
        let added = trailers.filter(|line| !earlier.lines().any(|own| own.trim() == line.content));
        added.map(|line| self.encode(&format!("{}\n", line.text))).collect()
    }

    fn template(&self) -> Option<String> {
        let setting = self.config.get("commit.template")?;
        let path = match setting.strip_prefix("~/") {
            Some(below) => std::env::home_dir()?.join(below),
            None => setting.into(),
        };
        Some(TextFile::read(&std::fs::read(path).ok()?).text)
    }

    /// `text` is made of the file's own lines, so its code page holds every character.
    fn encode(&self, text: &str) -> Vec<u8> {
        self.head.encode(text).unwrap_or_else(|| text.into())
    }

    fn replace_head(&mut self, head: &[u8]) -> Result<()> {
        let mut tail = fs_err::File::open(&self.path)?;
        tail.seek(SeekFrom::Start(self.head_length))?;
        disk::replace(&self.path, head.chain(tail)).map_err(|error| error.context("cannot update the message"))?;
        (self.head, self.head_length) = (TextFile::read(head), head.len() as u64);
        Ok(())
    }
}

/// `git commit --file` tidies UTF-16 as if it were bytes. It ends the file with half a line feed, which leaves an
/// odd length unless it has also taken a byte out for a space.
fn without_added_line_feed(bytes: &[u8]) -> Result<&[u8]> {
    match bytes.strip_suffix(b"\n").filter(|_| bytes.starts_with(b"\xFF\xFE")) {
        Some(whole) if whole.len() % 2 == 0 => Ok(whole),
        Some(_) => Err(Error::new("the message is UTF-16, and git has damaged it").hint("save it as UTF-8")),
        None => Ok(bytes),
    }
}
