//! The name of a message.

use std::fmt;

use serde::{Deserialize, Serialize};
use smol_str::{SmolStr, format_smolstr};

/// `size`, `+` or `at:put:`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Selector(SmolStr);

spelled! {
    /// The selectors to which the compiler gives a meaning.
    pub enum Special {
        IfTrue = "ifTrue:",
        IfFalse = "ifFalse:",
        IfTrueIfFalse = "ifTrue:ifFalse:",
        IfFalseIfTrue = "ifFalse:ifTrue:",
        And = "and:",
        Or = "or:",
        IfNil = "ifNil:",
        IfNotNil = "ifNotNil:",
        IfNilIfNotNil = "ifNil:ifNotNil:",
        IfNotNilIfNil = "ifNotNil:ifNil:",
        IsNil = "isNil",
        NotNil = "notNil",
        WhileTrue = "whileTrue:",
        WhileFalse = "whileFalse:",
        Repeat = "repeat",
        TimesRepeat = "timesRepeat:",
        ToDo = "to:do:",
        ToByDo = "to:by:do:",
        Do = "do:",
        DoesNotUnderstand = "doesNotUnderstand:args:",
        Equal = "==",
        NotEqual = "/=",
        ExactlyEqual = "=:=",
        ExactlyNotEqual = "=/=",
        Less = "<",
        LessOrEqual = "<=",
        Greater = ">",
        GreaterOrEqual = ">=",
        Plus = "+",
        Minus = "-",
        Times = "*",
        Divide = "/",
        Remainder = "%",
        Div = "div:",
        New = "new",
        NewWith = "new:",
        Spawn = "spawn",
        SpawnWith = "spawnWith:",
        Initialize = "initialize",
        SetUp = "setUp",
        Delegate = "delegate",
        AsType = "asType:",
        AsString = "asString",
        Uppercase = "uppercase",
        Lowercase = "lowercase",
        ValueWith = "value:",
        Class = "class",
        PrintString = "printString",
        DisplayString = "displayString",
        RespondsTo = "respondsTo:",
        Perform = "perform:withArguments:",
        ModuleInfo = "module_info",
    }
}

impl Special {
    /// The four comparisons that the VM answers for any receiver.
    pub fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual | Self::ExactlyEqual | Self::ExactlyNotEqual)
    }

    pub fn is_nil_branch(self) -> bool {
        matches!(self, Self::IfNil | Self::IfNotNil | Self::IfNilIfNotNil | Self::IfNotNilIfNil)
    }

    /// Whether a user's method of this name changes how sends are inlined.
    pub fn affects_inlining(self) -> bool {
        use Special::*;
        self.is_nil_branch()
            || matches!(self, IfTrue | IfFalse | IfTrueIfFalse | IfFalseIfTrue | And | Or)
            || matches!(self, IsNil | NotNil | TimesRepeat | ToDo | ToByDo | DoesNotUnderstand)
    }
}

impl Selector {
    pub fn new(text: &str) -> Self {
        Self(text.into())
    }

    /// `withName:` for the field `name`.
    pub fn setter_of(field: &str) -> Self {
        let mut letters = field.chars();
        let first = letters.next().into_iter().flat_map(char::to_uppercase);
        Self(format_smolstr!("with{}:", first.chain(letters).collect::<String>()))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn special(&self) -> Option<Special> {
        Special::spelled(&self.0)
    }

    pub fn is(&self, special: Special) -> bool {
        self.0 == special.text()
    }

    pub fn is_operator(&self) -> bool {
        !self.0.starts_with(|first: char| first.is_alphabetic() || first == '_')
    }

    /// How many arguments a send of it has.
    pub fn arity(&self) -> usize {
        if self.is_operator() { 1 } else { self.keywords().count() }
    }

    /// Each keyword, with its colon.
    pub fn keywords(&self) -> impl Iterator<Item = &str> {
        self.0.split_inclusive(':').filter(|part| part.ends_with(':') && !self.is_operator())
    }

    /// The Erlang function that it names: its first keyword, with no colon.
    pub fn function(&self) -> &str {
        self.0.split(':').next().unwrap_or_default()
    }

    /// `value`, `value:`, `value:value:` and so on.
    pub fn evaluates_block(&self) -> bool {
        self.0 == "value" || self.0.split_inclusive(':').all(|part| part == "value:")
    }
}

impl From<Special> for Selector {
    fn from(special: Special) -> Self {
        Self(SmolStr::new_static(special.text()))
    }
}

impl<'a> FromIterator<&'a str> for Selector {
    fn from_iter<Parts: IntoIterator<Item = &'a str>>(parts: Parts) -> Self {
        Self(parts.into_iter().collect())
    }
}

impl fmt::Display for Selector {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}
