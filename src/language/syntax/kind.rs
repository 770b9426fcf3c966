//! The kinds of token and of node.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Whitespace,
    /// `// …` or `/* … */`
    Comment,
    /// `/// …`
    DocComment,
    /// `count`, `Point`, or the qualified `json@Parser`.
    Name,
    /// `at:`
    Keyword,
    /// `@expect`
    Directive,
    /// A name, keyword or directive, in a place where the grammar gives it a meaning.
    Word(Word),
    Mark(Mark),
    Integer,
    Float,
    String,
    Symbol,
    Character,
    /// `"text{`, `}text{` and `}text"`: the pieces of an interpolated string.
    StringHead,
    StringMiddle,
    StringTail,
    /// Text that the lexer has reported.
    Invalid,
    /// What the parser sees after the last token. No tree holds one.
    End,
}

spelled! {
    /// An operator or punctuation.
    pub enum Mark {
        ExactlyEqual = "=:=",
        ExactlyNotEqual = "=/=",
        Ellipsis = "...",
        Assign = ":=",
        DoubleColon = "::",
        FatArrow = "=>",
        Arrow = "->",
        DoubleEqual = "==",
        SlashEqual = "/=",
        LessEqual = "<=",
        GreaterEqual = ">=",
        DoubleLess = "<<",
        DoubleGreater = ">>",
        DoubleStar = "**",
        DoublePlus = "++",
        DoubleBackslash = "\\\\",
        BangEqual = "!=",
        DoubleAmpersand = "&&",
        DoubleBar = "||",
        Pipe = "|>",
        OpenList = "#(",
        OpenArray = "#[",
        OpenDictionary = "#{",
        OpenParen = "(",
        CloseParen = ")",
        OpenBracket = "[",
        CloseBracket = "]",
        OpenBrace = "{",
        CloseBrace = "}",
        Dot = ".",
        Comma = ",",
        Semicolon = ";",
        Colon = ":",
        Bar = "|",
        Caret = "^",
        Bang = "!",
        Plus = "+",
        Minus = "-",
        Star = "*",
        Slash = "/",
        Percent = "%",
        Less = "<",
        Greater = ">",
        Equal = "=",
        Ampersand = "&",
        Backslash = "\\",
    }
}

spelled! {
    /// None of these is a word everywhere: `class` and `state:` are selectors too.
    pub enum Word {
        Sealed = "sealed",
        Abstract = "abstract",
        Typed = "typed",
        Internal = "internal",
        Class = "class",
        Subclass = "subclass:",
        Native = "native:",
        HandleScope = "handleScope:",
        Uses = "uses:",
        Excluding = "excluding:",
        Overriding = "overriding:",
        Late = "late",
        Field = "field:",
        State = "state:",
        ClassState = "classState:",
        Protocol = "Protocol",
        Define = "define:",
        Extending = "extending:",
        Type = "type",
        Expect = "@expect",
        Primitive = "@primitive",
        Match = "match:",
        MatchExhaustive = "matchExhaustive:",
        When = "when:",
        Result = "Result",
        Ok = "ok:",
        Error = "error:",
        Nil = "nil",
        True = "true",
        False = "false",
        SelfValue = "self",
        Super = "super",
    }
}

spelled! {
    /// What may follow the `/` of a segment, in a binary or its pattern.
    pub enum Specifier {
        Integer = "integer",
        Float = "float",
        Binary = "binary",
        Bytes = "bytes",
        Bits = "bits",
        Bitstring = "bitstring",
        Utf8 = "utf8",
        Signed = "signed",
        Unsigned = "unsigned",
        Big = "big",
        Little = "little",
        Native = "native",
    }
}

impl TokenKind {
    pub fn is_trivia(self) -> bool {
        matches!(self, Self::Whitespace | Self::Comment | Self::DocComment)
    }

    pub fn is_literal(self) -> bool {
        matches!(self, Self::Integer | Self::Float | Self::String | Self::Symbol | Self::Character)
    }

    /// The token that closes it, if it opens a bracket or an interpolated string.
    pub fn closer(self) -> Option<Self> {
        Some(match self {
            Self::Mark(Mark::OpenParen | Mark::OpenList) => Self::Mark(Mark::CloseParen),
            Self::Mark(Mark::OpenBracket | Mark::OpenArray) => Self::Mark(Mark::CloseBracket),
            Self::Mark(Mark::OpenBrace | Mark::OpenDictionary) => Self::Mark(Mark::CloseBrace),
            Self::StringHead => Self::StringTail,
            _ => return None,
        })
    }

    /// How it changes the depth of brackets.
    pub fn nesting(self) -> i32 {
        match self {
            Self::Mark(Mark::CloseParen | Mark::CloseBracket | Mark::CloseBrace) => -1,
            Self::StringTail => -1,
            _ => self.closer().is_some().into(),
        }
    }

    /// How tightly it binds, if it is a binary operator.
    pub fn precedence(self) -> Option<u8> {
        use Mark::*;
        let Self::Mark(mark) = self else { return None };
        Some(match mark {
            Arrow | DoubleGreater | DoubleLess => 1,
            DoubleEqual | SlashEqual | ExactlyEqual | ExactlyNotEqual => 2,
            Less | Greater | LessEqual | GreaterEqual => 3,
            Plus | Minus | DoublePlus | Comma | Ampersand => 4,
            Star | Slash | Percent | DoubleBackslash | Backslash => 5,
            DoubleStar => 6,
            _ => return None,
        })
    }

    pub fn is_operator(self) -> bool {
        self.precedence().is_some()
    }
}

impl From<Mark> for TokenKind {
    fn from(mark: Mark) -> Self {
        Self::Mark(mark)
    }
}

impl From<Word> for TokenKind {
    fn from(word: Word) -> Self {
        Self::Word(word)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    File,
    /// Tokens that fit nowhere. Blocks and methods among them are still parsed.
    Error,
    /// An empty node, where an expression, a pattern or a type is required.
    Missing,
    /// `@expect category "reason"`. It covers its parent.
    Expect,

    Class,
    Superclass,
    DeclaredName,
    TypeParameters,
    Native,
    HandleScope,
    /// `uses: Protocol`, with any clauses.
    Uses,
    /// `excluding: #(…)` or `overriding: #(…)`
    UsesClause,
    Field,
    Method,
    Signature,
    Parameter,
    Protocol,
    Extending,
    Alias,
    Extension,
    Statement,

    Literal,
    Interpolation,
    Variable,
    Super,
    ClassReference,
    FieldAccess,
    List,
    /// What follows `|` or `...` in a list or a pattern.
    Rest,
    Array,
    Tuple,
    Dictionary,
    /// `key => value`, in a dictionary or a pattern.
    Entry,
    /// `<<a:4, b/binary>>`
    Binary,
    Block,
    Parenthesised,
    /// In a pipeline, it may have a `|>` between its receiver and its message. So may a `Match`.
    Send,
    Message,
    Cascade,
    Cast,
    Assign,
    AssignField,
    Destructure,
    Return,
    Match,
    Arm,
    Guard,

    Binding,
    TypedPattern,
    TuplePattern,
    ArrayPattern,
    ListPattern,
    DictionaryPattern,
    ResultPattern,
    BinaryPattern,
    Segment,

    NamedType,
    TypeArguments,
    MetaclassType,
    SingletonType,
    UnionType,
    IntersectionType,
    DifferenceType,
    ParenthesisedType,
}
