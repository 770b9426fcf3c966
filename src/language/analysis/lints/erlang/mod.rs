//! The outline of an Erlang module, for the rules about `native/`. It is read with no VM and no
//! preprocessor, so what a macro hides is unknown, and the rules say nothing of it.

mod tokens;

use std::collections::HashSet;

use self::tokens::{Kind, Token, tokens};
use crate::language::Span;

#[derive(Default)]
pub struct ErlangModule<'a> {
    /// The place of the name in `-module`.
    pub name: Option<Span>,
    pub doc: Doc,
    pub has_behaviour: bool,
    pub exports: HashSet<(&'a str, usize)>,
    pub functions: Vec<Function<'a>>,
    /// Every atom, variable and number after `-module`.
    pub words: Vec<(&'a str, Span)>,
}

pub struct Function<'a> {
    pub name: &'a str,
    pub arity: usize,
    pub span: Span,
    pub doc: Doc,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doc {
    #[default]
    Missing,
    Written,
    /// It is marked as no part of the documentation.
    Hidden,
}

impl<'a> ErlangModule<'a> {
    pub fn read(text: &'a str) -> Self {
        let (mut module, mut pending) = (Self::default(), Doc::Missing);
        // Those between `-ifdef(TEST).` and `-endif.` are not in every build.
        let mut conditions = 0_usize;
        for form in tokens(text).split_inclusive(|token| token.kind == Kind::End) {
            let (comments, code): (Vec<Token>, Vec<Token>) =
                form.iter().partition(|token| token.kind == Kind::Comment);
            pending = comments.iter().map(|it| edoc(it.text)).fold(pending, Doc::max);
            let texts: Vec<_> = code.iter().map(|token| token.text).collect();
            let written = if texts.contains(&"false") { Doc::Hidden } else { Doc::Written };
            match texts[..] {
                ["-", "module", "(", _, ..] => {
                    module.name = Some(code[3].span);
                    module.doc = module.doc.max(std::mem::take(&mut pending));
                    continue;
                }
                ["-", "moduledoc", ..] => module.doc = module.doc.max(written),
                // Projects that support an OTP before 27 wrap both attributes in macros.
                ["?", name, ..] if name.to_lowercase().contains("moduledoc") => {
                    module.doc = module.doc.max(written);
                }
                ["-", "doc", ..] | ["?", ..] => pending = pending.max(written),
                ["-", "behaviour" | "behavior", ..] => module.has_behaviour = true,
                ["-", "if" | "ifdef" | "ifndef", ..] => conditions += 1,
                ["-", "endif", ..] => conditions = conditions.saturating_sub(1),
                ["-", "export", ..] if conditions == 0 => module.export(&texts),
                ["-", "type" | "opaque" | "nominal" | "callback", ..] => pending = Doc::Missing,
                [name, "(", ..] if code[0].kind == Kind::Word => {
                    let (span, doc) = (code[0].span, std::mem::take(&mut pending));
                    if let Some(arity) = arity(&code[2..]) {
                        module.functions.push(Function { name, arity, span, doc });
                    }
                }
                _ => {}
            }
            let words = code.iter().filter(|token| token.kind == Kind::Word);
            module.words.extend(words.map(|token| (token.text, token.span)));
        }
        module
    }

    fn export(&mut self, texts: &[&'a str]) {
        let entries = texts.windows(3).filter(|entry| entry[1] == "/");
        self.exports.extend(entries.filter_map(|entry| Some((entry[0], entry[2].parse().ok()?))));
    }
}

/// What a comment says, by the tags of EDoc.
fn edoc(comment: &str) -> Doc {
    match comment.trim_start_matches('%').split_whitespace().next() {
        Some("@doc" | "@equiv") => Doc::Written,
        Some("@private" | "@hidden") => Doc::Hidden,
        _ => Doc::Missing,
    }
}

/// The number of patterns in `code`, which follows the `(` of a function's first clause.
fn arity(code: &[Token<'_>]) -> Option<usize> {
    let (mut depth, mut commas) = (0, 0);
    for (index, token) in code.iter().enumerate().filter(|(_, it)| it.kind == Kind::Mark) {
        // No pattern compares, so `<` and `>` can only be halves of a binary's brackets.
        match token.text {
            ")" if depth == 0 => return Some(if index == 0 { 0 } else { commas + 1 }),
            ">" if index > 0 && code[index - 1].text == "=" => {}
            "(" | "[" | "{" | "<" => depth += 1,
            ")" | "]" | "}" | ">" => depth -= 1,
            "," if depth == 0 => commas += 1,
            _ => {}
        }
    }
    None
}
