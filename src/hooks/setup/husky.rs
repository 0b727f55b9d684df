//! husky 9. It rewrites `.husky/_`, where git looks, on every install, and from there runs the tracked
//! scripts in `.husky`. relx adds a block to those, which calls one tracked copy of the shim.

use std::path::{Path, PathBuf};

use super::folder::HooksFolder;
use super::shim::{Shim, ShimStatus};
use super::{HookStatus, Installer, repairable};
use crate::disk;
use crate::hooks::script::{BLOCK_BEGIN, BLOCK_END};
use crate::hooks::{Hook, file};
use crate::report::{Error, Reporter, Result};

const SHIM: &str = "relx.sh";
/// The hooks for which husky has a file in `_`, beside the three of relx.
const OTHER_HOOKS: [&str; 11] = [
    "pre-commit",
    "pre-merge-commit",
    "post-commit",
    "applypatch-msg",
    "pre-applypatch",
    "post-applypatch",
    "pre-rebase",
    "post-rewrite",
    "post-checkout",
    "post-merge",
    "pre-auto-gc",
];

pub struct Husky<'a> {
    folder: &'a HooksFolder,
    scripts: PathBuf,
}

impl<'a> Husky<'a> {
    pub fn of(folder: &'a HooksFolder) -> Self {
        let in_use = folder.path.parent().filter(|_| Self::is_active(folder) && folder.refusal.is_none());
        Self { folder, scripts: in_use.map_or_else(|| folder.root.join(".husky"), PathBuf::from) }
    }

    pub fn is_active(folder: &HooksFolder) -> bool {
        folder.path.ends_with(".husky/_") || folder.path.ends_with("_") && folder.path.join("h").is_file()
    }

    /// For a project that uses husky, in a clone where it has not run yet.
    pub fn takeover_warning(folder: &HooksFolder) -> Option<&'static str> {
        let scripts = folder.root.join(".husky");
        (scripts.is_dir()
            && !folder.path.starts_with(&scripts)
            && !Self::is_active(folder)
            && !scripts.join(SHIM).exists())
        .then_some(
            "this project uses husky, which will point git at other hooks; run `relx hooks install` again after it",
        )
    }

    fn supports(hook: Hook) -> bool {
        Hook::BUILT_IN.contains(&hook) || OTHER_HOOKS.contains(&hook.name())
    }

    /// The folder of the tracked scripts.
    pub fn scripts(&self) -> &Path {
        &self.scripts
    }

    pub fn script(&self, hook: Hook) -> PathBuf {
        self.scripts.join(hook.name())
    }

    fn shim(&self) -> (Shim, PathBuf) {
        (Shim::for_manager("husky", None), self.scripts.join(SHIM))
    }

    /// The script split around relx's block, or else where the block belongs: at the top, so that no
    /// `exit` or `exec` comes before it.
    fn parts(&self, hook: Hook) -> Result<[Vec<u8>; 3]> {
        let script = disk::read_if_there(&self.script(hook))?.unwrap_or_default();
        let find = |text: &str| memchr::memmem::find(&script, text.as_bytes());
        let line_end = |from| memchr::memchr(b'\n', &script[from..]).map(|length| from + length + 1);
        let top = line_end(0).filter(|_| script.starts_with(b"#!")).unwrap_or(0);
        let (start, end) = match (find(BLOCK_BEGIN), find(BLOCK_END)) {
            (Some(begin), Some(end)) if begin < end => (begin, line_end(end).unwrap_or(script.len())),
            _ => (top, top),
        };
        Ok([&script[..start], &script[start..end], &script[end..]].map(<[u8]>::to_vec))
    }

    /// Says whether there was one.
    fn remove_block(&self, hook: Hook) -> Result<bool> {
        let [above, present, below] = self.parts(hook)?;
        match [above, below].concat() {
            _ if present.is_empty() => {}
            rest if rest.is_empty() => disk::remove_if_there(&self.script(hook))?,
            rest => self.save(hook, &rest)?,
        }
        Ok(!present.is_empty())
    }

    /// Writes through a link, which the script may be.
    fn save(&self, hook: Hook, content: &[u8]) -> Result<()> {
        let script = self.script(hook);
        let real = script.canonicalize().unwrap_or_else(|_| script.clone());
        if script.is_symlink() && !real.starts_with(fs_err::canonicalize(&self.folder.root)?) {
            return Err(Error::new(format!("{} is a link out of the repository", self.folder.shown(&script)))
                .hint(format!("add this line to the file that it leads to: {}", hook.command())));
        }
        disk::replace(&real, content)
    }
}

impl Installer for Husky<'_> {
    fn install(&self, hook: Hook, reporter: &dyn Reporter) -> Result<()> {
        if !Self::supports(hook) || hook.is_run_by(&file::peek(&self.script(hook))) {
            return self.remove_block(hook).map(drop);
        }
        let [above, present, below] = self.parts(hook)?;
        let (shim, path) = self.shim();
        // It is run through `sh`, and a change of mode would only show up in everyone's `git status`.
        if shim.condition(&path) != ShimStatus::NotExecutable {
            shim.write(&path, reporter)?;
        }
        let block = block(hook).into_bytes();
        if present != block {
            self.save(hook, &[above, block, below].concat())?;
            let [script, shim] = [self.script(hook), path].map(|path| self.folder.shown(&path));
            reporter.note(&format!("added relx to {script}; commit it, and {shim}, for the whole team"));
        }
        Ok(())
    }

    fn uninstall(&self, hook: Hook, reporter: &dyn Reporter) -> Result<bool> {
        let was_there = self.remove_block(hook)?;
        let (shim, path) = self.shim();
        shim.remove(&path, reporter)?;
        Ok(was_there)
    }

    fn health(&self, hook: Hook) -> HookStatus {
        if !Self::supports(hook) {
            let remedy = format!("remove husky, or the commands for {hook}");
            return HookStatus::WillNotRun(Error::new("husky does not run this hook").hint(remedy));
        }
        let (entry, (shim, shim_path)) = (self.folder.file(hook), self.shim());
        if !file::is_executable(&entry) || !self.folder.path.join("h").is_file() {
            let cause = format!("husky's {} is missing or not executable", self.folder.shown(&entry));
            return HookStatus::WillNotRun(Error::new(cause).hint("run `npx husky` in this work tree"));
        }
        let (script, shown) = (file::peek(&self.script(hook)), self.folder.shown(&self.script(hook)));
        if !hook.is_run_by(&script) {
            if !script.contains(&block(hook)) {
                return repairable(hook, format!("husky's {shown} does not run relx"));
            }
            let condition = shim.condition(&shim_path);
            if let Some(fault) = condition.fault().filter(|_| condition != ShimStatus::NotExecutable) {
                return repairable(hook, format!("{} {fault}", self.folder.shown(&shim_path)));
            }
        }
        HookStatus::Runs(format!("{shown}, through husky"))
    }
}

fn block(hook: Hook) -> String {
    let call = format!(r#"sh "${{0%/*}}/{SHIM}" {hook} "$@" || exit"#);
    let lines = match hook.has_input() {
        // The lines below the block may want git's input too.
        true => format!(
            "relx_refs=$(cat)\nprintf '%s\\n' \"$relx_refs\" | {call}\n[ -z \"$relx_refs\" ] || exec <<END\n$relx_refs\nEND"
        ),
        false => call,
    };
    format!("{BLOCK_BEGIN}\n{lines}\n{BLOCK_END}\n")
}
