//! After any changes, an incremental build equals a clean one, in another folder with an empty cache.

use std::collections::{BTreeMap, HashSet};
use std::fs::{self, File};
use std::path::PathBuf;

use walkdir::WalkDir;

use super::{Dice, assert_same_outputs, outputs, rounds};
use crate::support::{Sandbox, manifest};

/// Each may depend on those after it.
const PACKAGES: [&str; 3] = ["work", "mid", "base"];
const SLOTS: usize = 4;

#[derive(Clone, Default)]
struct Class {
    is_present: bool,
    is_renamed: bool,
    is_moved: bool,
    superclass: Option<String>,
    peer: Option<String>,
    default: usize,
    digit: usize,
    selector: usize,
    extension: usize,
}

#[derive(Clone, Default)]
struct Package {
    classes: [Class; SLOTS],
    needs: [bool; PACKAGES.len()],
    version: usize,
    level: usize,
    has_native: bool,
    has_grammar: bool,
    header: usize,
}

struct Model {
    packages: [Package; PACKAGES.len()],
    /// A file that is broken, and for how many more changes.
    broken: Option<(usize, usize)>,
}

impl Model {
    fn new() -> Self {
        let class = Class { is_present: true, ..Class::default() };
        let classes = [(); SLOTS].map(|()| class.clone());
        let package = Package { classes, needs: [true; 3], has_native: true, ..Package::default() };
        Self { packages: [(); 3].map(|()| package.clone()), broken: None }
    }

    /// A renamed first class has one name in every package.
    fn name(package: usize, slot: usize, is_renamed: bool) -> String {
        match (slot, is_renamed) {
            (0, true) => "Common".to_owned(),
            _ => format!("P{package}C{slot}{}", if is_renamed { "New" } else { "" }),
        }
    }

    fn change(&mut self, dice: &mut Dice) -> &'static str {
        self.broken = self.broken.and_then(|(file, left)| Some((file, left.checked_sub(1)?)));
        let (index, slot) = (dice.below(PACKAGES.len()), dice.below(SLOTS));
        // Always a class further on, so that no cycle keeps the build failing.
        let later = (index * SLOTS + slot + 1..PACKAGES.len() * SLOTS).map(Some).chain([None]);
        let other = dice.pick(&later.collect::<Vec<_>>());
        let other = other.map(|at| Self::name(at / SLOTS, at % SLOTS, false));
        let package = &mut self.packages[index];
        let class = &mut package.classes[slot];
        let flip = |flag: &mut bool| *flag = !*flag;
        match dice.below(17) {
            0 => (flip(&mut class.is_present), "add or delete a class").1,
            1 => (class.is_present = true, "restore a class").1,
            2 => (flip(&mut class.is_renamed), "rename a class").1,
            3 => (flip(&mut class.is_moved), "rename a file").1,
            4 => (class.superclass = other, "change a superclass").1,
            5 => (class.peer = other, "use another class").1,
            6 => (class.default = dice.below(1000), "change a default").1,
            7 | 8 => (class.digit = dice.below(10), "keep size and time").1,
            9 => (class.selector = dice.below(4), "change a selector").1,
            10 => (class.extension = dice.below(5), "change an extension").1,
            11 => (package.header = dice.below(10), "change a header").1,
            12 => (package.needs[dice.below(3)] = dice.below(3) > 0, "change a dependency").1,
            13 => ((package.version, package.level) = (dice.below(3), dice.below(3)), "manifest").1,
            14 => (package.has_native = dice.below(3) > 0, "add or delete Erlang").1,
            15 => (flip(&mut package.has_grammar), "add or delete a grammar").1,
            _ => (self.broken = Some((dice.below(1000), dice.below(2))), "break a file").1,
        }
    }

    fn files(&self) -> BTreeMap<String, String> {
        let mut files = BTreeMap::new();
        for (index, package) in self.packages.iter().enumerate() {
            let mut add =
                |path: &str, text| files.insert(format!("../{}/{path}", PACKAGES[index]), text);
            let name = PACKAGES[index];
            let needs = (index + 1..PACKAGES.len()).filter(|&other| package.needs[other]);
            let needs: Vec<_> = needs.map(|other| PACKAGES[other]).collect();
            let lines: String =
                needs.iter().map(|it| format!("{it} = {{ path = '../{it}' }}\n")).collect();
            let level = ["warn", "hint", "off"][package.level];
            let rest =
                format!("[diagnostics]\nunresolved-class = '{level}'\n[dependencies]\n{lines}");
            add("beamtalk.toml", manifest(name, &format!("1.{}.0", package.version), &rest));
            for (slot, class) in package.classes.iter().enumerate().filter(|(_, it)| it.is_present)
            {
                let folder = if class.is_moved { "deep/" } else { "" };
                add(&format!("src/{folder}c{slot}.bt"), class.source(index, slot));
            }
            add("native/include/outer.hrl", "-include(\"inner.hrl\").\n".to_owned());
            add("native/include/inner.hrl", format!("-define(N, {}).\n", package.header));
            if package.has_native {
                let header = format!("{}/include/outer.hrl", needs.last().unwrap_or(&name));
                let text = format!(
                    "-module({name}_erl).\n-export([n/0]).\n-include_lib(\"{header}\").\n\
                     -include(\"beamtalk_classes.hrl\").\nn() -> Unused = 1, ?N.\n"
                );
                add(&format!("native/{name}_erl.erl"), text);
            }
            if package.has_grammar && index == 0 {
                let text = "Definitions.\nRules.\na : skip_token.\nErlang code.\n";
                add("native/scanner.xrl", text.to_owned());
            }
        }
        if let Some((file, _)) = self.broken {
            let count = files.len();
            files.values_mut().nth(file % count).unwrap().push_str("\n) broken (\n");
        }
        files
    }
}

impl Class {
    fn source(&self, package: usize, slot: usize) -> String {
        let Self { default, digit, .. } = self;
        let name = Model::name(package, slot, self.is_renamed);
        let superclass = self.superclass.as_deref().unwrap_or("Value");
        let peer = self.peer.as_deref().unwrap_or("Object");
        let selector = ["plain", "area", "isNil", "and: other"][self.selector];
        let extension = match self.extension {
            1 => format!("Integer >> twice{package}{slot} => self * 2"),
            2 if slot == 0 && package == 0 => "String >> area => 0".to_owned(),
            _ => String::new(),
        };
        format!(
            "{superclass} subclass: {name}\n  field: f{package}{slot} = {default}\n  \
             class make => {peer} new\n  {selector} => {digit}\n  \
             use: it => (it isNil and: [it area > {digit}]) ifTrue: [{peer} make] ifFalse: [it f10]\n\n{extension}\n"
        )
    }
}

/// Changes only what differs. An edit of the same size keeps the file's time.
fn apply(sandbox: &Sandbox, before: &BTreeMap<String, String>, after: &BTreeMap<String, String>) {
    before.keys().filter(|path| !after.contains_key(*path)).for_each(|path| sandbox.remove(path));
    for (path, text) in after.iter().filter(|(path, text)| before.get(*path) != Some(text)) {
        let old =
            fs::metadata(sandbox.path(path)).ok().filter(|old| old.len() == text.len() as u64);
        sandbox.write(path, text);
        if let Some(old) = old {
            File::open(sandbox.path(path)).unwrap().set_modified(old.modified().unwrap()).unwrap();
        }
    }
}

fn stored(sandbox: &Sandbox) -> HashSet<PathBuf> {
    let entries = WalkDir::new(sandbox.home.join("cache/v1/objects")).into_iter().flatten();
    entries.filter(|entry| entry.file_type().is_file()).map(|entry| entry.into_path()).collect()
}

#[test]
fn an_incremental_build_equals_a_clean_one() {
    let [mut kept, mut clean] = [(); 2].map(|()| Sandbox::new().with_seeded_home());
    kept.set_variable("BEAMTALK_WARM", "1");
    clean.set_variable("BEAMTALK_WARM", "1");
    let runtime = stored(&clean);
    let (mut dice, mut model, mut before) = (Dice::new(), Model::new(), BTreeMap::new());
    let (mut passed, mut warned, rounds) = (0, 0, rounds(30));
    for round in 0..rounds {
        let when = format!("after change {round}: {}", model.change(&mut dice));
        let after = model.files();
        apply(&kept, &before, &after);
        apply(&clean, &before, &after);
        before = after;
        clean.remove("_build");
        stored(&clean).difference(&runtime).for_each(|path| fs::remove_file(path).unwrap());

        let build = |it: &Sandbox| it.beamtalk(&["build", "--message-format", "json"]);
        let (found, wanted) = (build(&kept), build(&clean));
        assert_eq!((found.status, &found.stdout), (wanted.status, &wanted.stdout), "{when}");
        assert!(!found.stdout.contains("a bug in beamtalk"), "{when}: {}", found.stdout);
        if found.status.success() {
            assert_same_outputs(&outputs(&kept.root), &outputs(&clean.root), &when);
            passed += 1;
            warned += usize::from(!found.stdout.is_empty());
        }
    }
    println!("{passed} of {rounds} builds passed, {warned} with warnings");
    assert!(
        passed > rounds / 2 && warned > 0,
        "the changes must mostly leave a package that builds"
    );
}
