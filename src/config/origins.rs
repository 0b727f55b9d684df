//! Says which file and line each effective value came from.

use indexmap::IndexMap;
use toml::Spanned;
use toml::de::DeValue;
use toml_edit::{DocumentMut, Item, Table};

use super::{Config, Layers};
use crate::report::{Error, Result};
use crate::text::Position;

pub struct Origin {
    pub file: String,
    pub line: usize,
}

pub struct Origins {
    /// The effective settings, with a comment on each value that is not a default.
    pub toml: String,
    /// By dotted key, with a number for each place in a list of tables: `package.0.name`.
    pub by_key: IndexMap<String, Origin>,
}

impl Origins {
    pub fn of(config: &Config) -> Result<Self> {
        let mut document: DocumentMut =
            config.to_toml()?.parse().map_err(|error| Error::caused("cannot show the origins", error))?;
        let merged = config.layers.merged()?;
        let written = Spanned::new(merged.span(), DeValue::Table(merged.into_inner()));
        let mut origins = Self { toml: String::new(), by_key: IndexMap::new() };
        origins.annotate(document.as_table_mut(), &written, "", &config.layers);
        origins.toml = document.to_string();
        Ok(origins)
    }

    fn annotate(&mut self, printed: &mut Table, written: &Spanned<DeValue<'_>>, prefix: &str, layers: &Layers) {
        for (key, item) in printed.iter_mut() {
            let Some(written) = part(written, key.get()) else { continue };
            let name = format!("{prefix}{}", key.get());
            match item {
                Item::Table(table) => self.annotate(table, written, &format!("{name}."), layers),
                Item::ArrayOfTables(tables) => {
                    for (index, table) in tables.iter_mut().enumerate() {
                        let written = written.get_ref().get(index).unwrap_or(written);
                        self.annotate(table, written, &format!("{name}.{index}."), layers);
                    }
                }
                Item::Value(value) => {
                    let Some((file, span)) = layers.locate(written.span().into()) else { continue };
                    let line = Position::of(&file.text, span.start).line;
                    value.decor_mut().set_suffix(format!(" # {}:{line}", file.name.replace(char::is_control, " ")));
                    self.by_key.insert(name, Origin { file: file.name.clone(), line });
                }
                Item::None => {}
            }
        }
    }
}

/// A word that is short for a table, such as a rule's level, is the origin of all that table's keys.
fn part<'v, 'i>(written: &'v Spanned<DeValue<'i>>, key: &str) -> Option<&'v Spanned<DeValue<'i>>> {
    written.get_ref().as_table().map_or(Some(written), |table| table.get(key))
}
