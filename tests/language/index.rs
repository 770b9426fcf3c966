//! What other files can see of a file.

use beamtalk::language::FileIndex;
use beamtalk::language::syntax::{Side, Type};

const SOURCE: &str = r#"/// A stack.
/// It is persistent.
sealed Collection(T) subclass: Stack(T :: Printable)
  /// Newest first.
  field: items :: List(T) = #()

  /// Adds one.
  @expect dnu "made elsewhere"
  push: item :: T -> Self => self

  @expect type
  /// Makes one.
  class internal of: first :: T | nil and: second -> Stack(T) => self new

/// Can be emptied.
Protocol define: Drainable(E)
  extending: Source(E)
  /// Takes the next.
  next -> E | #done

/// A side.
internal type Edge = #top | #bottom

/// Wraps it.
String class >> stacked: count :: Integer -> Stack(String) => 1
"#;

fn shown(annotation: &Option<Type>) -> String {
    annotation.as_ref().map_or("-".into(), Type::to_string)
}

#[test]
fn a_class_has_its_generics_fields_and_typed_signatures() {
    let index = FileIndex::of(SOURCE);
    let class = index.class().unwrap();
    let header = &class.header;
    assert!(header.modifiers.sealed);
    assert_eq!(header.superclass_arguments[0].to_string(), "T");
    assert_eq!(shown(&header.type_parameters[0].annotation), "Printable");
    assert_eq!(shown(&header.fields[0].annotation), "List(T)");
    assert!(header.fields[0].has_default);
    let signatures = class.methods.iter().map(|method| {
        let parameters = Vec::from_iter(method.parameters.iter().map(|it| shown(&it.annotation)));
        let (side, selector, returns) = (method.side, &method.selector, shown(&method.returns));
        format!("{side:?} {selector} [{}] {returns}", parameters.join("; "))
    });
    assert_eq!(
        Vec::from_iter(signatures),
        [
            "Instance push: [T] Self",
            "Class of:and: [T | nil; -] Stack(T)",
            "Instance withItems: [List(T)] Self",
            "Instance items [] List(T)",
            "Class items: [List(T)] Self",
        ]
    );
}

#[test]
fn protocols_aliases_and_extensions_have_their_types() {
    let index = FileIndex::of(SOURCE);
    let interface = index.interface();
    let (protocol, extension) = (&interface.protocols[0], &interface.extensions[0]);
    assert_eq!(protocol.type_parameters[0].name, "E");
    assert_eq!((&*protocol.extends[0].0.name, protocol.extends[0].1.len()), ("Source", 1));
    assert_eq!(shown(&protocol.requires[0].returns), "E | #done");
    assert!(interface.aliases[0].internal);
    assert_eq!(interface.aliases[0].meaning.to_string(), "#top | #bottom");
    assert_eq!((&*extension.target.name, extension.method.side), ("String", Side::Class));
    assert_eq!(shown(&extension.method.returns), "Stack(String)");
}

#[test]
fn every_declaration_has_its_place_and_its_doc() {
    let index = FileIndex::of(SOURCE);
    let (interface, class) = (index.interface(), index.class().unwrap());
    for (declaration, name, doc) in [
        (&class.header.declaration, "Stack", "A stack.\nIt is persistent."),
        (&class.header.fields[0].declaration, "items", "Newest first."),
        (&class.methods[0].declaration, "push:", "Adds one."),
        (&class.methods[1].declaration, "of:", "Makes one."),
        (&interface.protocols[0].declaration, "Drainable", "Can be emptied."),
        (&interface.protocols[0].requires[0].declaration, "next", "Takes the next."),
        (&interface.aliases[0].declaration, "Edge", "A side."),
        (&interface.extensions[0].method.declaration, "stacked:", "Wraps it."),
    ] {
        assert_eq!(
            (&SOURCE[declaration.span.range()], declaration.doc.as_deref()),
            (name, Some(doc))
        );
    }
}

#[test]
fn a_syntax_error_leaves_the_other_declarations_in_the_interface() {
    let index = FileIndex::of(
        "Object subclass: A\n  one => (\"open\n  two: x\n    x\n  three => [\n  four => 4\n",
    );
    let selectors = index.class().unwrap().methods.iter().map(|method| method.selector.as_str());
    assert_eq!(Vec::from_iter(selectors), ["one", "two:", "three", "four"]);
}
