//! The reader against modules as people write them, and against any text at all.

use proptest::prelude::*;
use serde_json::json;

use super::*;
use crate::adopt::source::value::DEEPEST;

#[track_caller]
fn reads(module: &str, expected: serde_json::Value) {
    assert_eq!(exported(module), Ok(expected.into()), "{module}");
}

fn code_keys(module: &str) -> Vec<String> {
    let Ok(Value::Map(entries)) = exported(module) else { panic!("no object in {module}") };
    entries.into_iter().filter(|(_, value)| *value == Value::Code).map(|(key, _)| key).collect()
}

#[test]
fn every_way_to_export_a_literal_is_read() {
    for module in [
        "module.exports = { a: 1 }",
        "#!/usr/bin/env node\n'use strict'\nmodule.exports = { 'a': 1, };",
        "export default { a: 1 } satisfies Partial<Record<string, number>>;",
        "import type { T } from 'x'\nconst c: Record<string, T> = { a: 1 }\nexport default c",
        "const a = 1, c = { a }; export { c as default };",
        "export = Object.freeze({ ['a']: 1 } as const)",
        "function f() { return /}/ } exports.a = 1",
        "/* { */ // `\nconst base = { a: 1 }\nexport default defineConfig({ ...base })",
        "type T = Array<string>\nexport default ({ a: RuleConfigSeverity.Warning as Level })",
    ] {
        reads(module, json!({ "a": 1 }));
    }
}

#[test]
fn strings_are_read_as_javascript_reads_them() {
    reads(
        r#"export default ['a\'\n', "\u00e9\x41\ud83d\udc1b\u{2728}", `v\${version}`, 'a' + "b", ['x', 'y'].join('-')]"#,
        json!(["a'\n", "éA🐛✨", "v${version}", "ab", "x-y"]),
    );
    reads("export default `a\r\nb\\\r\nc`", json!("a\nbc"));
}

#[test]
fn a_regex_is_told_from_a_division_and_from_a_comment() {
    let regex = Value::Regex { source: r"^[/']\/(a)".into(), flags: "iu".into() };
    assert_eq!(exported(r"const half = 4 / 2; export default [/^[/']\/(a)/iu]"), Ok(Value::List(vec![regex])));
}

#[test]
fn code_spoils_only_its_own_value() {
    let module =
        "export default { a: f(1, 2), b: 1, c: `${ {x: `}`}.x }`, d: (x) => x<1, e: env ? 1 : 2, f() {}, ...g }";
    assert_eq!(code_keys(module), ["a", "c", "d", "e", "f() {}", "...g"]);
}

#[test]
fn a_statement_that_may_change_the_export_is_kept_as_code() {
    let module = "const c = { list: [] }\nconsole.log(1)\nif (ci)\n  c.list.push(1)\nmodule.exports = c";
    assert_eq!(code_keys(module), ["if (ci) c.list.push(1)"]);
    assert_eq!(code_keys("if (ci)\n  module.exports = { a: 1 }").len(), 1);
}

#[test]
fn nesting_and_doubling_are_bounded() {
    let nested = format!("export default {}{}", "[".repeat(100_000), "]".repeat(100_000));
    assert!(exported(&nested).unwrap().measure().1 <= DEEPEST);
    assert!(exported(&"`${".repeat(100_000)).is_err());
    let doubling = format!("var a = [1];{} export default a", "var a = [a, a];".repeat(1000));
    assert!(exported(&doubling).unwrap().measure().0 < 32 << 20);
}

fn pieces() -> impl Strategy<Value = String> {
    let known = "export default module . exports = const a : , ; ... { } [ ] ( ) ` ${ ' \" / /* // \\ \\u as < > + 1 é if join \n";
    let piece = prop_oneof![9 => prop::sample::select(known.split(' ').collect::<Vec<_>>()).prop_map(str::to_owned), 1 => ".{0,2}"];
    prop::collection::vec((piece, " ?"), 0..14).prop_map(|all| all.into_iter().flat_map(<[String; 2]>::from).collect())
}

proptest! {
    #![proptest_config(crate::seeded::cases(2000))]

    #[test]
    fn any_text_gives_a_value_or_a_fault_within_it(text in pieces()) {
        for module in [text.clone(), format!("export default {{ {text} }}"), format!("const a = [{text}]")] {
            if let Err(fault) = exported(&module) {
                prop_assert!(module.is_char_boundary(fault.offset));
            }
        }
    }
}
