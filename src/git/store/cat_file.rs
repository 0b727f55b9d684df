//! One long-lived `git cat-file --batch`, which answers for any number of objects.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};
use std::thread::JoinHandle;

use super::{Kind, Object};
use crate::git::{Git, Oid, without_credentials};
use crate::report::{Error, Result};

pub struct CatFile {
    child: Child,
    replies: BufReader<ChildStdout>,
    /// Read as they come, since a full pipe would stop git.
    complaints: Option<JoinHandle<Vec<u8>>>,
}

impl CatFile {
    pub fn start(git: Git) -> Result<Self> {
        let mut child = git.args(["cat-file", "--batch"]).serve(Stdio::piped())?;
        let replies = BufReader::new(child.stdout.take().ok_or_else(|| Error::new("cannot read from `git cat-file`"))?);
        let complaints = child.stderr.take().map(|mut stderr| {
            std::thread::spawn(move || {
                let mut words = Vec::new();
                let _ = stderr.read_to_end(&mut words);
                words
            })
        });
        Ok(Self { child, replies, complaints })
    }

    pub fn read(&mut self, id: Oid, limit: usize) -> Result<Option<Object>> {
        self.exchange(id, limit).or_else(|error| {
            self.stop();
            let stderr = self.complaints.take().and_then(|reader| reader.join().ok()).unwrap_or_default();
            let stderr = without_credentials(String::from_utf8_lossy(&stderr).trim());
            // Told not to fetch, git 2.39 exits where later versions answer "missing".
            if stderr.contains("lazy fetching disabled") && stderr.contains(&format!("could not fetch {id}")) {
                return Ok(None);
            }
            let cause = if stderr.is_empty() { error.to_string() } else { stderr };
            Err(Error::new(format!("cannot read the object {id}: {cause}")).with_source(error))
        })
    }

    pub fn is_running(&self) -> bool {
        self.child.stdin.is_some()
    }

    fn exchange(&mut self, id: Oid, limit: usize) -> io::Result<Option<Object>> {
        self.child.stdin.as_mut().ok_or(io::ErrorKind::BrokenPipe)?.write_all(format!("{id}\n").as_bytes())?;
        let mut header = String::new();
        self.replies.read_line(&mut header)?;
        let mut words = header.split_ascii_whitespace().skip(1);
        let kind = match words.next() {
            Some("commit") => Kind::Commit,
            Some("tree") => Kind::Tree,
            Some("blob") => Kind::Blob,
            Some("tag") => Kind::Tag,
            Some("missing") => return Ok(None),
            _ => return Err(io::ErrorKind::UnexpectedEof.into()),
        };
        let size: usize = words.next().and_then(|size| size.parse().ok()).ok_or(io::ErrorKind::InvalidData)?;
        let mut data = vec![0; size.min(limit)];
        self.replies.read_exact(&mut data)?;
        let unwanted = (size - data.len() + "\n".len()) as u64;
        io::copy(&mut self.replies.by_ref().take(unwanted), &mut io::sink())?;
        Ok(Some(Object { kind, size, data }))
    }

    fn stop(&mut self) {
        // Waiting closes git's input, at which it ends; what it still has to say must not block it.
        drop(self.child.stdin.take());
        let _ = io::copy(&mut self.replies, &mut io::sink());
        let _ = self.child.wait();
    }
}

impl Drop for CatFile {
    fn drop(&mut self) {
        self.stop();
    }
}
