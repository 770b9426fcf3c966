//! Tokens and the syntax tree.

pub mod ast;
pub mod lexer;
pub mod token;
pub mod types;
