//! What the problems of a manifest look like.

use insta::assert_snapshot;

use super::*;
use crate::diagnostics::Category;
use crate::terminal::render_plainly;

/// `rest` starts on line 4.
fn parse(rest: &str) -> Result<Manifest> {
    let text = format!("[package]\nname = 'shop'\nversion = '0.1.0'\n{rest}");
    Manifest::parse(&[Source::new(FILE_NAME, text)])
}

fn problems(rest: &str) -> String {
    Vec::from_iter(parse(rest).unwrap_err().diagnostics.iter().map(render_plainly)).join("\n")
}

#[test]
fn all_problems_come_together_in_the_order_of_the_file() {
    assert_snapshot!(problems("licenze = 'MIT'\nstrict-deps = 1\n[dependencies]\njson = '*'\n"), @r#"
    warning: unknown key `licenze` in [package]
       ,-[beamtalk.toml:4:1]
     4 | licenze = 'MIT'
       : ^^^^^^^
       `----
      help: did you mean `licence`?

    error: `package.strict-deps` must be a boolean
       ,-[beamtalk.toml:5:15]
     5 | strict-deps = 1
       :               ^
       `----
      help: write true or false, with no quotes

    error: '*' is not a version requirement
       ,-[beamtalk.toml:7:8]
     7 | json = '*'
       :        ^^^
       `----
      help: for any version, write ">= 0.0.0"
    "#);
}

#[test]
fn a_dependency_that_is_given_twice_shows_both_lines() {
    assert_snapshot!(problems("[dependencies]\njson = '1.0.0'\n'json' = '2.0.0'\n"), @r"
    error: invalid TOML: duplicate key
       ,-[beamtalk.toml:6:1]
     6 | 'json' = '2.0.0'
       : ^^^^^^
       `----
       ,-[beamtalk.toml:5:1]
     5 | json = '1.0.0'
       : ^^|^
       :   `-- first given here
       `----
      help: give each key once, and each [table] header
    ");
}

#[test]
fn a_category_has_two_spellings_but_not_both_at_once() {
    for key in ["empty-body", "empty_body"] {
        let manifest = parse(&format!("[diagnostics]\n{key} = 'off'")).unwrap();
        assert_eq!(manifest.diagnostics.get(Category::EmptyBody), Some(Level::Off));
        assert!(manifest.warnings.is_empty());
    }
    assert_snapshot!(problems("[diagnostics]\nempty-body = 'off'\nempty_body = 'warn'\n"), @r"
    error: `empty-body` and `empty_body` are the same key
       ,-[beamtalk.toml:6:1]
     6 | empty_body = 'warn'
       : ^^^^^^^^^^
       `----
       ,-[beamtalk.toml:5:1]
     5 | empty-body = 'off'
       : ^^^^^|^^^^
       :      `-- first given here
       `----
      help: keep one of them
    ");
}

#[test]
fn two_sources_of_one_dependency_are_both_marked() {
    assert_snapshot!(problems("[dependencies]\na = { path = 'a', git = 'b' }\n"), @r"
    error: a dependency cannot have both `path` and `git`
       ,-[beamtalk.toml:5:19]
     5 | a = { path = 'a', git = 'b' }
       :       ^^|^        ^^^
       :         `-- `path` is given here
       `----
      help: keep one of them
    ");
}

#[test]
fn whatever_is_repeated_is_one_error_that_points_back() {
    let target = "[[target]]\nname = 'a'\nentry = 'Main run'\n";
    for (rest, first_line) in [
        ("[package]\n".to_owned(), 1),
        ("[dependencies]\n\na = { path = 'a', path = 'b' }\n".to_owned(), 6),
        ("licence = 'MIT'\nlicense = 'MIT'\n".to_owned(), 4),
        ("[dev-dependencies]\n[dev_dependencies]\n".to_owned(), 4),
        (format!("{target}name = 'b'\n"), 5),
        (target.repeat(2), 5),
    ] {
        let [problem] = &parse(&rest).unwrap_err().diagnostics[..] else { panic!("{rest}") };
        assert_eq!(problem.labels[0].place.line_and_column().0, first_line, "{rest}");
    }
}
