//! Findings about calls of Erlang, against modules that are given as values.

use beamtalk::language::erlang::{
    Audience, ErlangFunction, ErlangInterface, ErlangModule, ErlangModules, ReadModule,
};

use crate::support::World;

fn function(name: &str, arity: usize) -> ErlangFunction {
    ErlangFunction { name: name.into(), arity, ..ErlangFunction::default() }
}

fn modules(shop: Vec<ErlangFunction>) -> ErlangModules {
    let read = |interface| ErlangModule::Read(ReadModule::new(&interface, None).into());
    let mut modules = ErlangModules::default();
    for (name, module) in [
        ("shop", read(ErlangInterface { functions: shop, is_open: false })),
        ("generated", read(ErlangInterface::OPEN)),
        ("shopp", ErlangModule::Missing { similar: Some("shop".into()) }),
        ("nowhere", ErlangModule::Missing { similar: None }),
    ] {
        modules.insert(name, Audience::Library, module);
    }
    modules
}

fn world(statements: &str) -> World {
    let old = ErlangFunction { deprecation: Some("use total/1".into()), ..function("sum", 1) };
    let shop = vec![function("open", 0), old, function("total", 1), function("total", 3)];
    let World { program, sources } =
        World::of_one(&format!("Object subclass: A\n  go =>{statements}\n"));
    World { program: program.with_erlang(modules(shop)), sources }
}

#[test]
fn a_wrong_call_is_reported_with_what_was_meant() {
    let world = world(
        "
    Erlang shopp open
    Erlang nowhere open
    (Erlang shop) totl: 1
    Erlang shop refund
    Erlang shop total: 1 with: 2
    Erlang shop open: 1
    Erlang shop sum: 1
    Erlang shop open; close",
    );
    insta::assert_snapshot!(world.report());
}

#[test]
fn a_right_call_or_one_that_cannot_be_judged_is_silent() {
    for statement in [
        "Erlang shop total: 1 any: 2 keywords: 3",
        "Erlang generated anything",
        "Erlang unread anything",
        "Erlang shopp",
        "Erlang shop printString",
        "Erlang shop ifNil: [1]",
        "Erlang shop == Erlang shop",
        "@expect unresolved_ffi\n    Erlang nowhere open",
        "@expect arity_mismatch\n    Erlang shop total",
    ] {
        assert_eq!(world(&format!("\n    {statement}")).report(), "", "{statement}");
    }
}

#[test]
fn only_a_caller_depends_on_a_module() {
    for (statement, is_affected) in [(" Erlang shop open", true), (" Erlang generated open", false)]
    {
        let World { program, sources } = world(statement);
        let (file, source) = &sources[0];
        let asked = program.check(*file, &source.text).dependencies;
        assert!(program.confirm(*file, &asked).is_some());
        let changed = program.with_erlang(modules(vec![function("open", 1)]));
        assert_eq!(changed.confirm(*file, &asked).is_none(), is_affected, "{statement}");
    }
}
