//! `-spec`s as Beamtalk types. The expected ones are those of the table in docs/native.md.

use beamtalk::language::erlang::SpecType::{
    self, AnyAtom, Binary, Char, Float, Integer, Pid, Reference, Utf8,
};
use beamtalk::language::erlang::{Charlists, SpecClause};
use proptest::prelude::*;

use crate::support::seeded;

const TERM: SpecType = SpecType::Unknown(Vec::new());

fn atom(name: &str) -> SpecType {
    SpecType::Atom(name.into())
}

fn variable(name: &str) -> SpecType {
    SpecType::Variable(name.into())
}

fn list(element: SpecType) -> SpecType {
    SpecType::List(element.into())
}

fn pair(tag: &str, value: SpecType) -> SpecType {
    SpecType::Tuple(vec![atom(tag), value])
}

fn map(keys: SpecType, values: SpecType) -> SpecType {
    SpecType::Map(keys.into(), values.into())
}

fn fun<const N: usize>(parameters: [SpecType; N], result: SpecType) -> SpecType {
    SpecType::Function(parameters.into(), result.into())
}

fn union<const N: usize>(members: [SpecType; N]) -> SpecType {
    SpecType::Union(members.into())
}

fn boolean() -> SpecType {
    union([atom("true"), atom("false")])
}

fn many_atoms() -> SpecType {
    SpecType::Union("abcdefghi".chars().map(|name| atom(&name.to_string())).collect())
}

/// Each clause as `A; B -> R`.
fn translated(parameters: Vec<SpecType>, result: SpecType, charlists: Charlists) -> Vec<String> {
    let parameters = parameters.into_iter().map(|spec| (None, spec)).collect();
    let clauses = SpecClause { parameters, result }.translate(charlists).into_iter();
    let written = clauses.map(|clause| {
        let parameters = Vec::from_iter(clause.parameters.iter().map(|it| it.accepts.to_string()));
        format!("{} -> {}", parameters.join("; "), clause.result)
    });
    written.collect()
}

fn result(spec: SpecType, charlists: Charlists) -> String {
    translated(Vec::new(), spec, charlists).concat().replace(" -> ", "")
}

#[test]
fn a_parameter_takes_all_that_the_runtime_would_convert() {
    for (spec, expected) in [
        (Integer, "Integer"),
        (union([Integer, Float]), "Number"),
        (boolean(), "Boolean"),
        (union([Integer, atom("infinity"), atom("nil")]), "Integer | #infinity | Nil"),
        (many_atoms(), "Symbol"),
        (AnyAtom, "Symbol | Boolean | Nil"),
        (Binary, "String | Binary"),
        (list(Char), "String | List(Integer) | Array(Integer)"),
        (list(Float), "List(Float) | Array(Float)"),
        (union([Binary, list(TERM)]), "String | Binary | List(Dynamic) | Array(Dynamic)"),
        (list(union([atom("read"), atom("write")])), "List(Symbol) | Array(Symbol)"),
        (list(list(Char)), "List(String | List(Integer)) | Array(String | List(Integer))"),
        (Pid, "Pid | Actor | Supervisor | DynamicSupervisor"),
        (list(Pid), "List(Pid) | Array(Pid)"),
        (pair("ok", Integer), "Tuple"),
        (map(Binary, Integer), "Dynamic"),
        (union([Integer, TERM]), "Dynamic"),
        (fun([Integer], boolean()), "Block(Integer, Boolean)"),
        (fun([Binary], atom("ok")), "Block(Dynamic, Dynamic)"),
    ] {
        let clauses = translated(vec![spec], Integer, Charlists::List);
        assert_eq!(clauses, [format!("{expected} -> Integer")]);
    }
}

#[test]
fn a_result_has_a_class_only_if_one_is_sure() {
    for (spec, expected) in [
        (Reference, "Reference"),
        (SpecType::None, "Never"),
        (boolean(), "Boolean"),
        (union([atom("up"), atom("down")]), "#up | #down"),
        (many_atoms(), "Symbol"),
        (Utf8, "String"),
        (Binary, "Dynamic"),
        (AnyAtom, "Dynamic"),
        (union([Integer, Float]), "Dynamic"),
        (union([Integer, atom("false")]), "Dynamic"),
        (union([list(Integer), list(Pid)]), "List(Dynamic)"),
        (list(list(Char)), "List(Dynamic)"),
        (pair("value", Integer), "Tuple"),
        (pair("beamtalk_object", TERM), "Dynamic"),
        (map(Utf8, Integer), "Dictionary(String, Integer)"),
        (map(union([atom("x"), atom("y")]), Float), "Dictionary(Symbol, Float)"),
        (map(AnyAtom, Integer), "Dynamic"),
        (map(atom("$beamtalk_class"), atom("Point")), "Dynamic"),
        (fun([Integer], Float), "Block(Integer, Float)"),
    ] {
        assert_eq!(result(spec, Charlists::List), expected);
    }
}

#[test]
fn ok_and_error_make_a_result_only_as_the_whole_answer() {
    for (spec, expected) in [
        (atom("ok"), "Result(Nil, Dynamic)"),
        (union([pair("ok", Pid), atom("error")]), "Result(Pid, Nil)"),
        (union([atom("ok"), pair("error", atom("closed"))]), "Result(Nil, #closed)"),
        (union([atom("ok"), pair("ok", Pid)]), "Result(Dynamic, Dynamic)"),
        (union([pair("ok", Pid), atom("eof")]), "Dynamic"),
        (SpecType::Tuple(vec![AnyAtom, Integer]), "Dynamic"),
        (SpecType::Tuple(vec![atom("ok"), Integer, Integer]), "Tuple"),
        (list(pair("ok", Integer)), "List(Tuple)"),
        (pair("ok", atom("ok")), "Result(#ok, Dynamic)"),
    ] {
        assert_eq!(result(spec, Charlists::List), expected);
    }
}

#[test]
fn a_list_is_a_string_where_the_runtime_makes_one() {
    use Charlists::{List, Text, TextOrList, Unknown};
    for (spec, charlists, expected) in [
        (list(Char), Text, "String"),
        (pair("ok", list(Char)), Text, "Result(String, Dynamic)"),
        (pair("error", list(Char)), Text, "Result(Dynamic, Dynamic)"),
        (list(Char), List, "List(Integer)"),
        (list(Integer), Unknown, "Dynamic"),
        (list(Pid), Unknown, "List(Pid)"),
        // An empty list stays a List in the first, and becomes a String in the second.
        (list(Char), TextOrList, "Dynamic"),
        (list(Pid), Text, "Dynamic"),
    ] {
        assert_eq!(result(spec, charlists), expected);
    }
}

#[test]
fn a_string_in_place_of_a_list_may_come_back_as_one() {
    let (from, to) = (variable("From"), variable("To"));
    assert_eq!(
        translated(vec![fun([from.clone()], to.clone()), list(from)], list(to), Charlists::List),
        [
            "Block(U, T); List(U) | Array(U) -> List(T)",
            "Block(Dynamic, Dynamic); String -> Dynamic"
        ]
    );
}

#[test]
fn a_variable_stays_only_if_every_source_of_it_has_a_type() {
    let item = || variable("Item");
    let clauses = |parameters| translated(parameters, item(), Charlists::List);
    assert_eq!(clauses(vec![item()]), ["T -> T"]);
    assert_eq!(clauses(vec![Integer]), ["Integer -> Dynamic"]);
    assert_eq!(clauses(vec![item(), map(Binary, item())]), ["Dynamic; Dynamic -> Dynamic"]);
    let queue = SpecType::Unknown(vec!["Item".into()]);
    assert_eq!(clauses(vec![item(), queue]), ["Dynamic; Dynamic -> Dynamic"]);
    assert_eq!(translated(vec![item()], Integer, Charlists::List), ["Dynamic -> Integer"]);
}

fn any_spec() -> impl Strategy<Value = SpecType> {
    let names = ["ok", "error", "true", "nil", "x", "beamtalk_object"].map(atom);
    let plain = [TERM, SpecType::None, Integer, Char, Float, AnyAtom, Binary, Pid, variable("A")];
    prop::sample::select([&names[..], &plain].concat()).prop_recursive(3, 16, 3, |inner| {
        let several = || prop::collection::vec(inner.clone(), 0..4);
        prop_oneof![
            inner.clone().prop_map(list),
            several().prop_map(SpecType::Tuple),
            several().prop_map(SpecType::Union),
            (inner.clone(), inner.clone()).prop_map(|(keys, values)| map(keys, values)),
            (several(), inner.clone()).prop_map(|(from, to)| SpecType::Function(from, to.into())),
        ]
    })
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn every_variable_of_a_result_is_bound_by_a_parameter(from in any_spec(), result in any_spec()) {
        let spec = SpecClause { parameters: vec![(None, from)], result };
        for clause in spec.translate(Charlists::List) {
            let bound = clause.parameters[0].accepts.names();
            for name in clause.result.names().iter().filter(|it| it.name.len() == 1) {
                prop_assert!(bound.contains(name), "{clause:?}");
            }
        }
    }
}
