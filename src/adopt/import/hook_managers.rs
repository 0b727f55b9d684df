//! The commands of husky and simple-git-hooks, for `[hooks.run]`. Either tool may also stay beside relx.

use crate::adopt::draft::{Draft, list};
use crate::adopt::source::{ConfigFiles, ConfigLocation, Document, Setting, cosmiconfig, first_config};
use crate::hooks::{Hook, commands_in};
use crate::report::Result;

const SIMPLE_GIT_HOOKS: [ConfigLocation; 9] = [
    ConfigLocation::File(".simple-git-hooks.cjs"),
    ConfigLocation::File(".simple-git-hooks.js"),
    ConfigLocation::File(".simple-git-hooks.mjs"),
    ConfigLocation::File("simple-git-hooks.cjs"),
    ConfigLocation::File("simple-git-hooks.js"),
    ConfigLocation::File("simple-git-hooks.mjs"),
    ConfigLocation::File(".simple-git-hooks.json"),
    ConfigLocation::File("simple-git-hooks.json"),
    ConfigLocation::Table("package.json", "simple-git-hooks"),
];

/// Returns each tool that it found, with its config.
pub fn import(files: ConfigFiles<'_>, draft: &mut Draft) -> Result<Vec<(&'static str, String)>> {
    let mut found = Vec::new();
    let scripts = Hook::client().map(|hook| (hook, format!(".husky/{hook}")));
    for (hook, file) in scripts {
        let Some(script) = files.read_text(&file)? else { continue };
        import_script(hook, script.root(), draft);
        draft.close(&script);
        found = vec![("husky", ".husky".to_owned())];
    }
    // Up to version 4, husky had a table of hooks.
    if let Some(document) = cosmiconfig(files, "husky")? {
        import_table(document.root().get("hooks"), draft);
        found.push(("husky", close(&document, draft)));
    }
    if let Some(document) = first_config(files, &SIMPLE_GIT_HOOKS)? {
        // relx removes no hook that it did not write.
        document.root().get("preserveUnused").accept();
        import_table(document.root(), draft);
        found.push(("simple-git-hooks", close(&document, draft)));
    }
    Ok(found)
}

fn close(document: &Document, draft: &mut Draft) -> String {
    draft.close(document);
    document.file().to_owned()
}

fn import_table(table: Setting<'_>, draft: &mut Draft) {
    Hook::client().for_each(|hook| import_script(hook, table.get(hook.name()), draft));
}

fn import_script(hook: Hook, script: Setting<'_>, draft: &mut Draft) {
    let Some(text) = script.text() else { return };
    let commands = commands_in(text);
    let uses = |words: &[&str]| commands.iter().any(|command| words.iter().any(|word| command.contains(word)));
    if uses(&["$0", "${0"]) {
        return script.skip("it uses its own path, `$0`. Move it to another folder, and call it from `[hooks.run]`");
    }
    if uses(&["HUSKY_GIT_"]) {
        return script
            .skip("in `[hooks.run]`, write \"$@\" for HUSKY_GIT_PARAMS, and read the input for HUSKY_GIT_STDIN");
    }
    if !commands.is_empty() {
        draft.set(script, &format!("hooks.run.{hook}"), list(commands.iter().map(String::as_str)));
    }
    if uses(&["commitlint"]) {
        script.skip(format!("the command in `hooks.run.{hook}` still calls commitlint; remove that call by hand"));
    }
}
