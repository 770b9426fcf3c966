//! Tokens to a syntax tree. After an error the parser resumes at the next statement or member,
//! so one run reports every independent mistake.

mod declarations;
mod expressions;
mod literals;
mod members;
mod patterns;
mod types;

use super::syntax::ast::{Expectation, Expr, Name, SourceFile, Spanned};
use super::syntax::lexer::tokenize;
use super::syntax::token::{Kind, Token};
use super::{Diagnostic, Span, limits};

pub fn parse(text: &str) -> (SourceFile, Vec<Diagnostic>) {
    with_parser(text, |parser| {
        let file = parser.file();
        SourceFile { expectations: std::mem::take(&mut parser.expectations), ..file }
    })
}

/// Statements that stand alone, as typed at the REPL.
pub fn parse_statements(text: &str) -> (Vec<Expr>, Vec<Diagnostic>) {
    with_parser(text, |parser| parser.method_body())
}

pub fn starts_with_declaration(text: &str) -> bool {
    with_parser(text, |parser| parser.declaration_ahead().is_some()).0
}

fn with_parser<T>(text: &str, parse: impl FnOnce(&mut Parser<'_>) -> T) -> (T, Vec<Diagnostic>) {
    let mut diagnostics = Vec::new();
    let tokens = tokenize(text, &mut diagnostics);
    let mut parser = Parser {
        text,
        tokens: &tokens,
        at: 0,
        limit: tokens.len() - 1,
        depth: 0,
        chain: 0,
        within: Within::Statement,
        expectations: Vec::new(),
        diagnostics,
    };
    (parse(&mut parser), parser.diagnostics)
}

/// The error has been reported; the caller only has to recover.
struct Failed;

type Parsed<T> = Result<T, Failed>;

/// What encloses the current expression, which decides whether `,` and `;` belong to it.
#[derive(Clone, Copy, PartialEq)]
enum Within {
    Statement,
    Collection,
    Arm,
}

struct Parser<'a> {
    text: &'a str,
    tokens: &'a [Token],
    at: usize,
    /// The first token after the current member. Tokens from there on read as the end.
    limit: usize,
    depth: usize,
    /// Sends so far in the current top-level statement, which bounds the height of its tree.
    chain: u32,
    within: Within,
    expectations: Vec<Expectation>,
    diagnostics: Vec<Diagnostic>,
}

impl<'a> Parser<'a> {
    fn ahead(&self, distance: usize) -> &'a Token {
        let index = self.at + distance;
        &self.tokens[if index < self.limit { index } else { self.tokens.len() - 1 }]
    }

    fn peek(&self) -> &'a Token {
        self.ahead(0)
    }

    fn at_end(&self) -> bool {
        self.at >= self.limit
    }

    fn next(&mut self) -> &'a Token {
        let token = self.peek();
        self.at = (self.at + 1).min(self.limit);
        token
    }

    fn written(&self, token: &Token) -> &'a str {
        &self.text[token.span.start as usize..token.span.end as usize]
    }

    /// Whether the token is the given name, keyword or directive.
    fn is_word(&self, token: &Token, word: &str) -> bool {
        matches!(token.kind, Kind::Name | Kind::Keyword | Kind::Directive)
            && self.written(token) == word
    }

    fn is_class_name(&self, token: &Token) -> bool {
        let written = self.written(token);
        token.kind == Kind::Name
            && (written.starts_with(char::is_uppercase) || written.contains('@'))
    }

    fn previous_span(&self) -> Span {
        self.tokens[self.at.saturating_sub(1)].span
    }

    fn since(&self, start: Span) -> Span {
        start.to(self.previous_span())
    }

    /// Whether the token `distance` ahead follows the one before it with no space between.
    fn touches(&self, distance: usize) -> bool {
        let index = self.at + distance;
        index > 0
            && index < self.limit
            && self.tokens[index - 1].span.end == self.tokens[index].span.start
    }

    fn eat(&mut self, mark: &str) -> bool {
        let found = self.peek().is(mark);
        self.at += usize::from(found);
        found
    }

    fn eat_word(&mut self, word: &str) -> bool {
        let found = self.is_word(self.peek(), word);
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, mark: &str, help: &str) -> Parsed<()> {
        if self.eat(mark) { Ok(()) } else { self.expected(&format!("`{mark}`"), help) }
    }

    /// Takes the bracket that closes `opener`, blaming the opener when the code just stops.
    fn close(&mut self, opener: &Token, closer: &str) -> Parsed<()> {
        let opening = self.written(opener);
        if self.at_end() {
            let error = Diagnostic::error(opener.span, format!("this `{opening}` is never closed"));
            return self.fail(error.help(format!("add the missing `{closer}`")));
        }
        self.expect(closer, &format!("the `{opening}` before it is still open"))
    }

    fn name(&mut self, what: &str) -> Parsed<Name> {
        if self.peek().kind != Kind::Name {
            return self.expected(
                what,
                "a name starts with a letter and goes on with letters, digits and `_`",
            );
        }
        let token = self.next();
        Ok(Spanned { value: self.written(token).into(), span: token.span })
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        let repeats = self.diagnostics.last().is_some_and(|last| last.span == diagnostic.span);
        if !repeats && self.diagnostics.len() < limits::SYNTAX_ERRORS {
            self.diagnostics.push(diagnostic);
        }
    }

    fn fail<T>(&mut self, diagnostic: Diagnostic) -> Parsed<T> {
        self.report(diagnostic);
        Err(Failed)
    }

    fn expected<T>(&mut self, what: &str, help: &str) -> Parsed<T> {
        let token = self.peek();
        let previous = self.previous_span();
        let (span, found) = match token.kind {
            Kind::Invalid => return Err(Failed),
            Kind::End => (
                Span { start: previous.end.saturating_sub(1).max(previous.start), ..previous },
                String::new(),
            ),
            Kind::Literal(_) => (token.span, ", found a literal".into()),
            Kind::StringHead(_) => (token.span, ", found a string".into()),
            Kind::StringMiddle(_) | Kind::StringTail(_) => (token.span, ", found `}`".into()),
            _ => (token.span, format!(", found `{}`", self.written(token))),
        };
        let span = if self.text.is_char_boundary(span.start as usize) { span } else { previous };
        let help = match token.kind {
            Kind::Mark("=") => "assign with `:=`; compare with `=:=` or `==`",
            Kind::Mark("!=") => "write `/=` or `=/=` for \"not equal\"",
            Kind::Mark("&&" | "||") => "write `a and: [b]` or `a or: [b]`",
            _ => help,
        };
        self.fail(Diagnostic::error(span, format!("expected {what}{found}")).help(help))
    }

    /// Runs `parse` one level deeper, refusing to go past the nesting limit.
    fn nested<T>(
        &mut self,
        within: Within,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        if self.depth >= limits::NESTING {
            let message = format!("this code nests more than {} levels deep", limits::NESTING);
            let error = Diagnostic::error(self.peek().span, message);
            self.at = self.limit;
            return self.fail(error.help("move inner parts into variables or methods"));
        }
        let outer = std::mem::replace(&mut self.within, within);
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        self.within = outer;
        result
    }

    /// Items between brackets, separated by commas; `stop` are the marks that end them.
    fn separated<T>(
        &mut self,
        stop: &[&str],
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.at_end() && !stop.iter().any(|mark| self.peek().is(mark)) {
            items.push(self.nested(Within::Collection, &mut item)?);
            // Lists of supervised children are often written without commas.
            let implied = self.peek().starts_line() || self.is_class_name(self.peek());
            if !self.eat(",") && !implied {
                break;
            }
        }
        Ok(items)
    }

    /// Reads any `@expect` lines, then `parse`, and records what they cover.
    fn expecting<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let mut categories = Vec::new();
        while self.eat_word("@expect") {
            let category = self.name("a category after `@expect`")?;
            if !EXPECTABLE.contains(&category.value.as_str()) {
                let error = Diagnostic::error(
                    category.span,
                    format!("unknown `@expect` category `{}`", category.value),
                );
                self.report(error.help(format!("the categories are {}", EXPECTABLE.join(", "))));
            }
            if matches!(self.peek().kind, Kind::Literal(_)) && !self.peek().starts_line() {
                self.next(); // The author's reason.
            }
            self.eat(".");
            categories.push(category.value);
        }
        let start = self.peek().span;
        let result = parse(self);
        let covers = self.since(start);
        self.expectations
            .extend(categories.into_iter().map(|category| Expectation { category, covers }));
        result
    }
}

const EXPECTABLE: &[&str] = &[
    "all",
    "dnu",
    "type",
    "unused",
    "type_annotation",
    "inheritance",
    "sendability",
    "visibility",
    "deprecation",
    "dead_assignment",
    "unresolved_class",
    "unresolved_ffi",
    "arity_mismatch",
    "shadowed_class",
    "extension_conflict",
    "actor_new",
    "lint",
];
