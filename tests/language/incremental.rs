//! A file is checked again if, and nearly only if, a change elsewhere can affect it.

use beamtalk::language::{Options, Outcome};
use proptest::prelude::*;
use proptest::sample::{Index, select, subsequence};

use crate::support::{World, seeded};

const SHOP: &str = "//- app/prices.bt
Object subclass: Prices
  class of: item => 1
  // more
//- app/till.bt
Object subclass: Till
  class total: item => Prices of: item
//- app/eager.bt
Object subclass: Eager
  class go => Prices discount
//- app/sale.bt
Prices subclass: Sale
  class off => 10
//- app/label.bt
Value subclass: Label
  text: tag => tag caption
  // label
";

fn compile(world: &World) -> Vec<Outcome> {
    let files = world.sources.iter();
    files.map(|(id, source)| world.program.compile(*id, &source.text, Options::default())).collect()
}

/// The files whose text stays the same, and that must be checked again.
fn affected_by(old: &str, new: &str) -> Vec<String> {
    let (before, after) = (World::new(SHOP), World::new(&SHOP.replace(old, new)));
    let files = before.sources.iter().zip(&after.sources).zip(compile(&before));
    let stale = files.filter(|(((_, old), (id, new)), outcome)| {
        old.text == new.text && after.program.confirm(*id, &outcome.dependencies).is_none()
    });
    stale.map(|(((_, source), _), _)| source.name.replace("app/", "")).collect()
}

#[test]
fn a_body_a_comment_or_a_doc_affects_no_other_file() {
    assert!(affected_by("item => 1", "item =>\n    1 + 2").is_empty());
    // Only a finding that points at a declaration moves with it.
    let documented = affected_by("Object subclass: Prices", "/// Costs.\nObject subclass: Prices");
    assert_eq!(documented, ["eager.bt"]);
}

#[test]
fn a_new_method_affects_only_the_files_that_could_mean_it() {
    // `Eager` sends a selector that is missing, so any new one might be its suggestion.
    assert_eq!(affected_by("// more", "class tax => 2"), ["eager.bt"]);
    assert_eq!(affected_by("// more", "class sealed off => 2"), ["eager.bt", "sale.bt"]);
    assert_eq!(affected_by("// more", "caption => 2"), ["eager.bt", "label.bt"]);
    assert!(affected_by("// label", "width => 2").is_empty());
    // It might be what `caption`, which nobody defines, is a slip for.
    assert_eq!(affected_by("// more", "captions => 2"), ["eager.bt", "label.bt"]);
}

#[test]
fn a_changed_signature_affects_its_senders() {
    assert_eq!(affected_by("of: item => 1", "of: item :: Symbol => 1"), ["till.bt", "eager.bt"]);
}

#[test]
fn a_body_that_plainly_answers_another_type_affects_its_senders() {
    assert_eq!(affected_by("item => 1", "item => \"one\""), ["till.bt", "eager.bt"]);
}

#[test]
fn a_changed_class_affects_those_that_name_it() {
    let changed = affected_by("Object subclass: Prices", "sealed Object subclass: Prices");
    assert_eq!(changed, ["till.bt", "eager.bt", "sale.bt"]);
}

const PATHS: [&str; 5] = ["app/a.bt", "app/b.bt", "app/c.bt", "lib/d.bt", "other/e.bt"];
const MODIFIERS: &[&str] = &["", "", "", "sealed ", "internal ", "abstract ", "// moved\n"];
const SUPERCLASSES: &[&str] = &["Object", "Value", "Value", "Actor", "A", "B", "D", "lib@D"];
const NAMES: &[&str] = &["A", "B", "C", "D", "E", "Abc"];
const MEMBERS: &[&str] = &[
    "  field: x = 1",
    "  classState: y = 2",
    "  go => self.y",
    "  sealed size => 1",
    "  size => super size",
    "  internal hide => 1",
    "  class make => self new",
    "  class internal hide => 2",
    "  class doesNotUnderstand: s args: a => 1",
    "  ifTrue: block => 1",
    "  one: a => a size + a x",
    "  two => A make. B mak. D hide",
    "  three: d :: D => d hide!",
    "  four: a => a ifTrue: [Abd new]",
    "  five: t :: Way -> E => t match: [#up -> 1]",
    "  six => self size",
    "  seven: b :: B -> C => b size + b go",
    "  eight: e :: E => self eight: A make",
    "  nine -> Integer => self one: #(1)",
    "  ten: a => a siz. self six frob. self hidd",
    "String >> size => 1",
    "A class >> make => 1",
    "type Way = #up | #down",
    "internal type Way = #up",
    "Protocol define: E",
    "Protocol define: E\n  size -> Integer",
];

fn file() -> impl Strategy<Value = String> {
    let parts =
        (select(MODIFIERS), select(SUPERCLASSES), select(NAMES), subsequence(MEMBERS, 0..4));
    parts.prop_map(|(modifier, superclass, name, members)| {
        format!("{modifier}{superclass} subclass: {name}\n{}\n", members.join("\n"))
    })
}

fn world(texts: &[String]) -> World {
    World::new(&String::from_iter(
        PATHS.iter().zip(texts).map(|(path, text)| format!("//- {path}\n{text}")),
    ))
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn a_file_that_is_called_current_compiles_as_before(
        mut texts in prop::collection::vec(file(), PATHS.len()),
        (changed, text) in (any::<Index>(), prop::option::weighted(0.8, file())),
    ) {
        let before = compile(&world(&texts));
        let changed = changed.index(texts.len());
        // The other change only moves its declarations.
        texts[changed] = text.unwrap_or_else(|| format!("\n{}", texts[changed]));
        let after = world(&texts);
        for (at, (old, new)) in before.iter().zip(compile(&after)).enumerate() {
            if at != changed && after.program.confirm(after.sources[at].0, &old.dependencies).is_some() {
                let core = |outcome: &Outcome| outcome.module.as_ref().map(|it| it.to_text());
                prop_assert_eq!((&old.findings, &old.lints, &old.uses, core(old)), (&new.findings, &new.lints, &new.uses, core(&new)));
            }
        }
    }
}
