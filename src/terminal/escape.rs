//! Makes users' text safe to print: no credentials, no control characters, no endless lines.

/// Messages quote the user's text, which can be any length.
const MAX_MESSAGE_LINE: usize = 500;

/// Masks credentials and spells out control characters, so that text cannot drive the terminal.
pub fn printable(text: &str) -> String {
    escape_controls(&mask_credentials(text))
}

/// As [`printable`], with the middle of each very long line left out.
pub fn printable_message(text: &str) -> String {
    let clip = |line: &str| {
        if line.len() <= MAX_MESSAGE_LINE {
            return escape_controls(line);
        }
        let head = &line[..line.floor_char_boundary(MAX_MESSAGE_LINE / 2)];
        let tail = &line[line.ceil_char_boundary(line.len() - MAX_MESSAGE_LINE / 2)..];
        escape_controls(&format!("{head}...{tail}"))
    };
    // Masking comes first, since half of a URL no longer shows where its password is.
    mask_credentials(text).lines().map(clip).collect::<Vec<_>>().join("\n")
}

/// Stars out what comes before the `@` of a URL, byte for byte, so that a caret stays in place.
pub fn mask_credentials(text: &str) -> String {
    let mut pieces = text.split("://");
    let mut masked = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let authority = piece.split(|c: char| c == '/' || c.is_whitespace()).next();
        let secret = authority.and_then(|authority| authority.rfind('@')).unwrap_or(0);
        let is_ssh_user = masked.ends_with("ssh") && !piece[..secret].contains(':');
        let secret = if is_ssh_user { 0 } else { secret };
        masked.extend(["://", &"*".repeat(secret), &piece[secret..]]);
    }
    masked
}

/// Line ends and tabs stay. The characters that reverse the direction of text do not.
pub fn escape_controls(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        let changes_direction =
            matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if changes_direction || character.is_control() && !matches!(character, '\n' | '\t') {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// `text` as one word of a command that a message tells the user to type.
pub fn shell_word(text: &str) -> String {
    match text.chars().all(|c| c.is_alphanumeric() || "_-./:@+".contains(c)) {
        true => text.to_owned(),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}
