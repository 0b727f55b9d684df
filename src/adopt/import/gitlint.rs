//! `.gitlint`. A rule becomes relx's rule of the same meaning, or else a custom rule under its own name.

use super::{Role, Tool};
use crate::adopt::detect::RepoFacts;
use crate::adopt::draft::{Draft, Row, list};
use crate::adopt::source::{ConfigLocation, Document, Setting};
use crate::adopt::translate::glob_of_regex;
use crate::report::Result;

pub(super) const TOOL: Tool =
    Tool { name: "gitlint", role: Role::Lints, places: &[ConfigLocation::File(".gitlint")], import };

/// Each rule's id and name. Those whose id starts with `C` are off unless `contrib` names them.
const RULES: [(&str, &str); 25] = [
    ("T1", "title-max-length"),
    ("T2", "title-trailing-whitespace"),
    ("T3", "title-trailing-punctuation"),
    ("T4", "title-hard-tab"),
    ("T5", "title-must-not-contain-word"),
    ("T6", "title-leading-whitespace"),
    ("T7", "title-match-regex"),
    ("T8", "title-min-length"),
    ("B1", "body-max-line-length"),
    ("B2", "body-trailing-whitespace"),
    ("B3", "body-hard-tab"),
    ("B4", "body-first-line-empty"),
    ("B5", "body-min-length"),
    ("B6", "body-is-missing"),
    ("B7", "body-changed-file-mention"),
    ("B8", "body-match-regex"),
    ("M1", "author-valid-email"),
    ("I1", "ignore-by-title"),
    ("I2", "ignore-by-body"),
    ("I3", "ignore-body-lines"),
    ("I4", "ignore-by-author-name"),
    ("CT1", "contrib-title-conventional-commits"),
    ("CC1", "contrib-body-requires-signed-off-by"),
    ("CC2", "contrib-disallow-cleanup-commits"),
    ("CC3", "contrib-allowed-authors"),
];

const TYPES: &str = "fix,feat,chore,docs,style,refactor,perf,test,revert,ci,build";

fn import(document: &mut Document, _: &RepoFacts<'_>, draft: &mut Draft) -> Result<()> {
    let config = document.root();
    let general = config.get("general");
    let (ignored, contrib) = (words(general.get("ignore")), words(general.get("contrib")));
    let is_search = general.get("regex-style-search").flag() == Some(true);
    let mut enabled = Vec::new();
    for (id, name) in RULES {
        let options = config.get(name).or(config.get(id));
        let is_in = |names: &[&str]| names.contains(&id) || names.contains(&name);
        if is_in(&ignored) || id.starts_with('C') && !is_in(&contrib) {
            options.accept();
            continue;
        }
        let origin = options.or(if id.starts_with('C') { general.get("contrib") } else { Setting::default() });
        Rule { name, options, origin, is_search }.import(id, draft);
        enabled.push(id);
    }

    let mut unchecked = vec!["subject-case", "subject-full-stop", "footer-leading-blank"];
    for (ids, rules) in [
        (&["CT1"][..], &["header-format", "type-enum", "type-case", "type-empty", "subject-empty"][..]),
        (&["T1"], &["header-max-length"]),
        (&["T2", "T6"], &["header-trim"]),
        (&["B1"], &["body-max-line-length", "footer-max-line-length"]),
        (&["B4"], &["body-leading-blank"]),
    ] {
        if !ids.iter().any(|id| enabled.contains(id)) {
            unchecked.extend(rules);
        }
    }
    for rule in unchecked {
        draft.imply("On by default in relx, but gitlint did not check it.", &format!("lint.rules.{rule}"), "off");
    }

    for kind in ["merge", "revert", "fixup", "fixup-amend", "squash"] {
        let setting = general.get(&format!("ignore-{kind}-commits"));
        if setting.flag() == Some(false) {
            setting.skip("relx always skips the messages that git and the forges write");
        }
    }
    general.accept_keys(&["verbosity", "debug", "silent", "staged", "ignore-stdin", "fail-without-commits"]);
    general.get("extra-path").skip("relx runs no Python; a regex in `[[lint.custom]]` may do the same");
    for (_, named) in config.entries().filter(|(section, _)| section.contains(':')) {
        named.skip("write a second use of a rule as a `[[lint.custom]]`");
    }
    Ok(())
}

/// A rule that is on.
struct Rule<'a> {
    name: &'static str,
    options: Setting<'a>,
    origin: Setting<'a>,
    /// Whether the regexes that ignore a commit may match anywhere, and not only at the start.
    is_search: bool,
}

impl Rule<'_> {
    // To gitlint the footers are part of the body, so the rules on the body read the whole message.
    fn import(&self, id: &str, draft: &mut Draft) {
        let regex = self.options.get("regex");
        match id {
            "T1" => self.limit(&["header-max-length"], "line-length", 72, draft),
            "T8" => self.limit(&["header-min-length"], "min-length", 5, draft),
            "B1" => self.limit(&["body-max-line-length", "footer-max-line-length"], "line-length", 80, draft),
            "T3" => self.custom("header", "forbid", "[?:!.,;]$", Some("the header ends with punctuation"), draft),
            "T4" => self.custom("header", "forbid", r"\t", Some("the header has a tab"), draft),
            "T5" => {
                let listed = self.options.get("words");
                let words = if listed.is_set() { words(listed) } else { vec!["WIP"] };
                if !words.is_empty() {
                    self.custom("header", "forbid", &format!(r"(?i)\b(?:{})\b", words.join("|")), None, draft);
                }
            }
            "T7" => {
                if let Some(regex) = regex.text() {
                    self.custom("header", "require", regex, None, draft);
                }
            }
            "B2" => self.custom("message", "forbid", r"(?m)\n.*[ \t]$", Some("a line ends with a space"), draft),
            "B3" => self.custom("message", "forbid", r"\n.*\t", Some("the body has a tab"), draft),
            "B4" => draft.set(self.origin, "lint.rules.body-leading-blank", "error"),
            "B5" => {
                let least = self.number("min-length", 20);
                if least > 1 {
                    let too_short = format!(r"\A.*\n+(?:.\n*){{1,{}}}\z", least - 1);
                    let message = format!("the body has fewer than {least} characters");
                    self.custom("message", "forbid", &too_short, Some(&message), draft);
                }
            }
            "B6" => {
                self.options.accept_keys(&["ignore-merge-commits"]);
                self.custom("message", "require", r"\n\s*\S", Some("the message has no body"), draft);
            }
            "B8" => {
                if let Some(regex) = regex.text() {
                    self.custom(if regex.starts_with('^') { "body" } else { "message" }, "require", regex, None, draft);
                }
            }
            "M1" => {
                let address = regex.text().map_or(r"^[^@ ]+@[^@ ]+\.[^@ ]+".to_owned(), |own| self.anchored(own));
                let opening = address.strip_prefix('^').map_or(format!("<.*{address}"), |rest| format!("<{rest}"));
                let pattern =
                    if opening.ends_with('$') { format!("{}>", opening.trim_end_matches('$')) } else { opening };
                self.custom("author", "require", &pattern, Some("the author's e-mail address is not allowed"), draft);
            }
            "I1" | "I4" if self.options.get("ignore").text().is_some_and(|rules| rules != "all") => {
                self.options.skip("relx skips all rules for a commit, or none; a rule can have `types` and `branches`");
            }
            "I1" => {
                if let Some(own) = regex.text() {
                    draft.append(regex, "lint.ignore", self.anchored(own));
                }
            }
            "I4" => {
                let Some(source) = regex.text() else { return };
                let start = if self.is_search && !source.starts_with('^') { "*" } else { "" };
                let end = if source.ends_with('$') { "" } else { "*" };
                match glob_of_regex(&source.replace(r"\[bot\]", "[[]bot]")) {
                    Ok(glob) => {
                        draft.append(regex, "lint.ignore-authors", format!("{start}{glob}{end}").replace("**", "*"))
                    }
                    Err(_) => regex.skip("`lint.ignore-authors` takes globs, which cannot express this regex"),
                }
            }
            "I2" | "I3" => self.options.skip("relx skips a commit by its header, its author or its branch"),
            "B7" => self.options.skip("no rule of relx compares the body with the changed files"),
            "CT1" => {
                let types = self.options.get("types");
                let names = if types.is_set() { words(types) } else { TYPES.split(',').collect() };
                draft.set(self.origin, "commit.types", list(names));
            }
            "CC1" => draft.set(self.origin, "lint.rules.trailer-exists", "error"),
            "CC3" => draft.skip(self.origin, "relx reads no AUTHORS file; a `[[lint.custom]]` can check the author"),
            // relx checks the rest by default.
            _ => {}
        }
    }

    fn number(&self, key: &str, default: i64) -> i64 {
        let setting = self.options.get(key);
        let parsed = setting.text().map(|text| text.parse().map_err(|_| "it should be a whole number".to_owned()));
        parsed.and_then(|number| setting.or_skip(number)).unwrap_or(default)
    }

    fn limit(&self, rules: &[&str], key: &str, default: i64, draft: &mut Draft) {
        let rule = Row::of("level", "error").with("value", self.number(key, default));
        rules.iter().for_each(|name| draft.set(self.origin, &format!("lint.rules.{name}"), rule.clone()));
    }

    fn custom(&self, part: &str, mode: &str, regex: &str, message: Option<&str>, draft: &mut Draft) {
        // A built-in rule has that name.
        let name = if self.name == "body-min-length" { "body-too-short" } else { self.name };
        let row = Row::of("name", name).with("part", part).with(mode, regex).maybe("message", message);
        draft.add(self.origin, "lint.custom", row);
    }

    fn anchored(&self, regex: &str) -> String {
        match (self.is_search || regex.starts_with('^'), regex.contains('|')) {
            (true, _) => regex.to_owned(),
            (false, true) => format!("^(?:{regex})"),
            (false, false) => format!("^{regex}"),
        }
    }
}

fn words(setting: Setting<'_>) -> Vec<&str> {
    setting.text().into_iter().flat_map(|text| text.split(',')).map(str::trim).filter(|word| !word.is_empty()).collect()
}
