//! For each of commitlint's rules: a value, as JSON, and messages on both sides of it.

pub type Case = (&'static str, &'static str, &'static [&'static str]);

const BODIES: &[&str] = &[
    "fix: a",
    "fix: a\n\nshort",
    "fix: a\n\n0123456789",
    "fix: a\n\n0123456789x",
    "fix: a\n\nshort\nlines\nof it\n\nCloses #1",
];
const FOOTERS: &[&str] = &[
    "fix: a",
    "fix: a\n\nbody",
    "fix: a\n\nCloses #1",
    "fix: a\n\nBREAKING CHANGE: abc",
    "fix: a\n\nbody\n\nBREAKING CHANGE: abcd",
    "fix: a\n\nBREAKING CHANGE: a\nand more of it",
];
const MARKS: &[&str] = &["feat!: a", "feat(io)!: a\n\nBREAKING CHANGE: b", "feat: a\n\nBREAKING-CHANGE: b"];
const SCOPES: &[&str] = &["fix: a", "fix(i): a", "fix(net): a", "fix(io,ui): a", "fix(io/ui): a", "fix(io, net): a"];
const SIGN_OFFS: &[&str] = &[
    "fix: a",
    "fix: a\n\nSigned-off-by: Test",
    "fix: a\n\nbody\n\nSigned-off-by: Test\nRefs: 1",
    "fix: a\n\nSigned-off-by: Test\n(cherry picked from commit 1a2b3c4d)",
    "fix: a\n\nSigned-off-by: Test\n\nprose after it",
];
const SIZES: &[&str] = &["ci: a", "fix: abcde", "feat: abcde", "refactor: abcdef"];
const STOPS: &[&str] = &["fix: a", "fix: a.", "fix: a!"];
const SUBJECTS: &[&str] = &[
    "fix: add paging",
    "fix: Add paging",
    "fix: Add Paging",
    "fix: ADD PAGING",
    "fix: addPaging",
    "fix: AddPaging",
    "fix: add-paging",
    "fix: add_paging",
    "fix: add `Paging`",
    "fix: Убрать кэш",
    "fix: 2 Pages",
];
const TYPES: &[&str] = &["fix: a", "FIX: a", "Fix: a", "feat: a", "other: a"];

pub const AGREED: &[Case] = &[
    ("body-case", r#""lower-case""#, &["fix: a", "fix: a\n\nit grew", "fix: a\n\nIt grew", "fix: a\n\nIT GREW"]),
    ("body-case", r#"["sentence-case"]"#, &["fix: a\n\nit grew", "fix: a\n\nIt grew\n\nCloses #1"]),
    ("body-empty", "null", &["fix: a", "fix: a\n\nbody", "fix: a\n\nCloses #1", "fix: a\nbody"]),
    ("body-full-stop", r#"".""#, &["fix: a", "fix: a\n\nb", "fix: a\n\nb.", "fix: a\n\nb.\n\nCloses #1"]),
    ("body-leading-blank", "null", &["fix: a", "fix: a\nb", "fix: a\n\nb", "fix: a\r\n\r\nb"]),
    ("body-max-length", "10", BODIES),
    ("body-max-line-length", "10", BODIES),
    ("body-min-length", "10", BODIES),
    ("breaking-change-exclamation-mark", "null", MARKS),
    ("footer-empty", "null", FOOTERS),
    (
        "footer-leading-blank",
        "null",
        &["fix: a", "fix: a\nCloses #1", "fix: a\n\nb\nBREAKING CHANGE: c", "fix: a\n\nCloses #1"],
    ),
    ("footer-max-length", "20", FOOTERS),
    ("footer-max-line-length", "20", FOOTERS),
    ("footer-min-length", "20", FOOTERS),
    ("header-case", r#""lower-case""#, &["fix: add it", "fix: Add it", "Fix: add it", "FIX: ADD IT"]),
    ("header-case", r#""upper-case""#, &["fix: add it", "FIX: ADD IT"]),
    ("header-full-stop", r#"".""#, STOPS),
    ("header-max-length", "10", SIZES),
    ("header-min-length", "10", SIZES),
    ("header-trim", "null", &["fix: a", " fix: a", "fix: a ", "fix: a\t\n\nb"]),
    (
        "references-empty",
        "null",
        &["fix: a", "fix: a #1", "fix: a (#1)", "fix: a\n\nCloses a/b#1", "fix: a\n\nsee #1 too"],
    ),
    ("scope-case", r#""lower-case""#, &["fix: a", "fix(io): a", "fix(IO): a", "fix(io, Ui): a"]),
    (
        "scope-case",
        r#"["kebab-case","pascal-case"]"#,
        &["fix(a-b/c): a", "fix(AbCd): a", "fix(a_b): a", "fix(abCd): a"],
    ),
    ("scope-case", r#"{"cases":["kebab-case"],"delimiters":["|"]}"#, &["fix(a-b|c): a", "fix(a-b/c): a"]),
    ("scope-delimiter-style", r#"[","]"#, &["fix: a", "fix(io,ui): a", "fix(io, ui): a", "fix(io/ui): a"]),
    ("scope-empty", "null", &["fix: a", "fix(): a", "fix(io): a"]),
    ("scope-enum", r#"["io","ui"]"#, SCOPES),
    ("scope-enum", r#"{"scopes":["io","ui"],"delimiters":["/"]}"#, SCOPES),
    ("scope-max-length", "3", SCOPES),
    ("scope-min-length", "3", SCOPES),
    ("signed-off-by", r#""Signed-off-by:""#, SIGN_OFFS),
    ("subject-case", r#""lower-case""#, SUBJECTS),
    ("subject-case", r#""upper-case""#, SUBJECTS),
    ("subject-case", r#""sentence-case""#, SUBJECTS),
    ("subject-case", r#""start-case""#, SUBJECTS),
    ("subject-case", r#""camel-case""#, SUBJECTS),
    ("subject-case", r#""pascal-case""#, SUBJECTS),
    ("subject-case", r#""kebab-case""#, SUBJECTS),
    ("subject-case", r#""snake-case""#, SUBJECTS),
    ("subject-empty", "null", &["fix: a", "fix:", "fix(io):"]),
    ("subject-exclamation-mark", "null", &["feat: a!", "feat!: a", "feat(io)!: a"]),
    ("subject-full-stop", r#"".""#, STOPS),
    ("subject-full-stop", r#""!""#, STOPS),
    ("subject-max-length", "5", SIZES),
    ("subject-min-length", "5", SIZES),
    ("trailer-exists", r#""Signed-off-by:""#, SIGN_OFFS),
    ("type-case", r#""lower-case""#, TYPES),
    ("type-case", r#"["upper-case","pascal-case"]"#, TYPES),
    ("type-empty", "null", &["fix: a", ": a", "(io): a", "added stuff"]),
    ("type-enum", r#"["fix","feat"]"#, TYPES),
    ("type-max-length", "3", SIZES),
    ("type-min-length", "3", SIZES),
];

/// What commitlint fails and relx, on purpose, passes: a rule, its `when`, its value and the message.
pub const FALSE_ALARMS: &[(&str, &str, &str, &str)] = &[
    ("subject-case", "never", r#""sentence-case""#, "fix: TLS retry"),
    ("subject-case", "never", r#""sentence-case""#, "fix: GitHub links"),
    ("subject-case", "always", r#""lower-case""#, "fix: retry TLS"),
    ("scope-case", "always", r#""kebab-case""#, "fix(oauth2): a"),
    ("header-max-length", "always", "10", "fix: abcde (#12)"),
    ("header-max-length", "always", "10", "fix: 🐛🐛🐛🐛🐛"),
    ("footer-max-line-length", "always", "10", "fix: a\n\nCloses #1\nCo-authored-by: Test"),
    ("type-empty", "never", "null", "🐛 fix: a"),
    ("breaking-change-exclamation-mark", "never", "null", "fix: a"),
    ("scope-delimiter-style", "never", r#"["/"]"#, "fix(io): a"),
];
