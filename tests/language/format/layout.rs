//! The layout that `docs/formatting.md` describes.

use beamtalk::language::{FormatError, format};
use insta::assert_snapshot;

use super::samples;

#[test]
fn declarations() {
    assert_snapshot!(format(samples::DECLARATIONS).unwrap());
}

#[test]
fn sends() {
    assert_snapshot!(format(samples::SENDS).unwrap());
}

#[test]
fn blocks() {
    assert_snapshot!(format(samples::BLOCKS).unwrap());
}

#[test]
fn literals() {
    assert_snapshot!(format(samples::LITERALS).unwrap());
}

#[test]
fn comments() {
    assert_snapshot!(format(samples::COMMENTS).unwrap());
}

#[test]
fn a_line_may_have_eighty_columns() {
    let class = |gap, length| format!("Object subclass: A\n\n  go =>{gap}{}\n", "a".repeat(length));
    let fitting = 80 - "  go => ".len();
    assert_eq!(format(&class("\n    ", fitting)), Ok(class(" ", fitting)));
    assert_eq!(format(&class(" ", fitting + 1)), Ok(class("\n    ", fitting + 1)));
}

#[test]
fn a_file_needs_no_code() {
    assert_eq!(format(" \n\n").unwrap(), "");
    assert_eq!(format("\n\n//a\n\n\n  //b").unwrap(), "// a\n\n// b\n");
}

#[test]
fn what_would_read_differently_in_the_usual_layout_keeps_its_own() {
    let huge = format!("go =>\n    16r{}", "F".repeat(9_000));
    for member in ["go => Object subclass: B", "go => a. Object subclass: B", &huge] {
        let text = format!("Object subclass: A\n\n  {member}\n");
        assert_eq!(format(&text), Ok(text));
    }
}

#[test]
fn text_that_does_not_parse_gives_its_first_error() {
    let text = "Object subclass: A\n  one => 1 2\n  two => )\n";
    let Err(FormatError::Syntax(error)) = format(text) else { panic!("it was formatted") };
    assert_eq!(&text[error.span().range()], "2");
}

#[test]
fn pipelines_binaries_and_late_fields() {
    let written = "Actor subclass: A
  short => a at: 1
    |>size+1   max: 2|>abs
  late   state: cups::Integer
  long => self numbers |> select: [:number | number > 100] |> collect: [:number | number * 2]
  noted => a // first
    |> b
  matched => a b: 1 |> match: [1 -> 2; _ -> 3] |> abs
  bytes => << kind :4 , (a size) : 0x10 / little , rest/binary >>
";
    let expected = "Actor subclass: A
  late state: cups :: Integer

  short => a at: 1 |> size + 1 max: 2 |> abs

  long =>
    self numbers
      |> select: [:number | number > 100]
      |> collect: [:number | number * 2]

  noted =>
    a  // first
      |> b

  matched =>
    a b: 1
      |> match: [
        1 -> 2;
        _ -> 3
      ]
      |> abs

  bytes => <<kind:4, (a size):16/little, rest/binary>>
";
    assert_eq!(format(written).unwrap(), expected);
    assert_eq!(format(expected).unwrap(), expected);
}

#[test]
fn traits() {
    let written = "Protocol define: P
  a => 1. 2
  b -> Integer
  c: x=>x
Value subclass: A uses: P   excluding: #( #a,#c: )
  uses: Enumerable(Integer)
    overriding: #(#size)
  b => 1
  field: x = 1
";
    let expected = "Protocol define: P

  a =>
    1
    2
  b -> Integer

  c: x => x
Value subclass: A
  uses: P excluding: #(#a, #c:)
  uses: Enumerable(Integer) overriding: #(#size)
  field: x = 1

  b => 1
";
    assert_eq!(format(written).unwrap(), expected);
    assert_eq!(format(expected).unwrap(), expected);
}
