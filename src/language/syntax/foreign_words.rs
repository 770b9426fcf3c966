//! Words of other languages that a newcomer may write, with what Beamtalk has instead.

pub fn advice_for_foreign_word(word: &str) -> Option<&'static str> {
    Some(match word {
        "return" => "write `^value` to leave a method early; a method answers its last expression",
        "if" | "else" | "elif" | "unless" => "write `condition ifTrue: [ … ] ifFalse: [ … ]`",
        "while" => "write `[condition] whileTrue: [ … ]`",
        "for" | "foreach" => "write `items do: [:item | … ]`, or `1 to: 10 do: [:i | … ]`",
        "let" | "var" | "val" | "const" => "a variable needs no declaration: write `name := value`",
        "def" | "fn" | "fun" | "func" | "function" => {
            "a method is written `selector => body`, and a block `[:argument | body]`"
        }
        "console" | "print" | "println" | "puts" => "write `Console printLine: \"text\"`",
        "new" => "`new` is a message to a class: write `ClassName new`",
        "try" | "catch" | "except" => "write `[ … ] on: Error do: [:error | … ]`",
        "throw" | "raise" => "write `self error: \"what went wrong\"`",
        "import" | "require" => "classes need no import: those of every dependency are in scope",
        "not" => "`not` is a message: write `condition not`",
        "this" => "write `self`",
        "null" | "undefined" => "write `nil`",
        _ => return None,
    })
}
