//! `.relx-upstream.toml`: the inputs' versions at the last generation.

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::disk;
use crate::git::{Repo, apply_line_ends};
use crate::manifest::Tree;
use crate::project::files::WorkTree;
use crate::report::{Error, Result};
use crate::scheme::Version;
use crate::text::TextFile;

pub const FILE_NAME: &str = ".relx-upstream.toml";

const FORMAT: u32 = 1;

pub type Versions = BTreeMap<String, Version>;

#[derive(Deserialize)]
struct Head {
    format: u32,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct Record {
    format: u32,
    #[serde(default)]
    versions: Versions,
}

pub fn read(repo: &Repo) -> Result<Versions> {
    if repo.root()?.join(FILE_NAME).is_symlink() {
        return Err(Error::new(format!("{FILE_NAME} is a link, which relx will not write through"))
            .hint("replace the link with the file itself"));
    }
    let Some(bytes) = WorkTree::new(repo)?.read(FILE_NAME)? else {
        return Ok(Versions::new());
    };
    let text = TextFile::read(&bytes).text;
    if parse::<Head>(&text)?.format > FORMAT {
        return Err(Error::new(format!("{FILE_NAME} was written by a newer relx")).hint("upgrade relx"));
    }
    Ok(parse::<Record>(&text)?.versions)
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    toml::from_str(text).map_err(|error| {
        Error::new(format!("the record of upstream versions is invalid: {}", error.message()))
            .at(FILE_NAME, text, error.span().unwrap_or_default())
            .hint("correct it, or delete it to record the current versions")
    })
}

pub fn write(repo: &Repo, versions: Versions) -> Result<()> {
    let body = toml::to_string(&Record { format: FORMAT, versions })
        .map_err(|error| Error::caused("cannot write the record of upstream versions", error))?;
    let text =
        format!("# The versions that the code was last generated from. `relx upstream` keeps this file.\n{body}");
    let mut bytes = text.into_bytes();
    apply_line_ends(repo, [(FILE_NAME, &mut bytes)])?;
    disk::replace(&repo.root()?.join(FILE_NAME), bytes.as_slice())
}
