//! Package, class and module names. This is the only place that spells `bt@`.

use std::fmt;

use crate::diagnostics::Diagnostic;

/// The standard library's package name, as its module names spell it.
pub const STDLIB_PACKAGE: &str = "stdlib";
pub const RUNTIME_APPLICATION: &str = "beamtalk_runtime";
pub const STDLIB_APPLICATION: &str = "beamtalk_stdlib";

const MAX_PACKAGE_NAME: usize = 64;
/// An atom and a file name both stop at 255, and outputs add an extension.
const MAX_MODULE_NAME: usize = 240;

const TOOLCHAIN_NAMES: &[&str] =
    &["beamtalk", "runtime", "workspace", RUNTIME_APPLICATION, STDLIB_APPLICATION];

const OTP_APPLICATIONS: &str = "asn1 common_test compiler crypto debugger dialyzer diameter edoc \
    eldap erl_docgen erl_interface erts et eunit ftp inets jinterface kernel megaco mnesia \
    observer odbc os_mon parsetools public_key reltool runtime_tools sasl snmp ssh ssl stdlib \
    syntax_tools tftp tools wx xmerl";

/// A valid package name, which is also the name of its OTP application.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PackageName(String);

impl PackageName {
    pub fn parse(name: &str) -> Result<Self, InvalidName> {
        match package_name_fault(name) {
            None => Ok(Self(name.to_owned())),
            Some(reason) => Err(InvalidName {
                message: format!("'{name}' is not a valid package name: {reason}"),
                suggestion: Self::nearest_to(name).0,
            }),
        }
    }

    /// Stands in for the package of a manifest that has none. No package can have this name.
    pub fn of_workspace() -> Self {
        Self("workspace".to_owned())
    }

    /// The valid name that is most like `text`, such as `my_app` for `My-App`.
    pub fn nearest_to(text: &str) -> Self {
        let mut name = lower_words(text);
        if name.is_empty() {
            name.push_str("package");
        }
        name.truncate(MAX_PACKAGE_NAME);
        if text.is_empty() || package_name_fault(&name).is_some() {
            name.insert_str(0, "my_");
            name.truncate(MAX_PACKAGE_NAME);
        }
        Self(name)
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The name in the style of a class: `MyApp` for `my_app`.
    pub fn to_class_name(&self) -> String {
        let words = self.0.split('_').filter(|word| !word.is_empty());
        words.map(|word| word[..1].to_ascii_uppercase() + &word[1..]).collect()
    }

    /// The application that describes the package's tests. No package can have this name.
    pub fn test_application(&self) -> String {
        format!("{self}@test")
    }
}

impl fmt::Display for PackageName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// A refused name, and a good one to use in its place.
#[derive(Debug)]
pub struct InvalidName {
    pub message: String,
    pub suggestion: String,
}

impl From<InvalidName> for Diagnostic {
    fn from(invalid: InvalidName) -> Self {
        Self::error(invalid.message).with_help(format!("try '{}'", invalid.suggestion))
    }
}

fn package_name_fault(name: &str) -> Option<&'static str> {
    if name.is_empty() {
        Some("it is empty")
    } else if !name.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_')) {
        Some("it may hold only lowercase letters, digits and underscores")
    } else if !name.starts_with(|first: char| first.is_ascii_lowercase()) {
        Some("it must start with a letter")
    } else if name.len() > MAX_PACKAGE_NAME {
        Some("it is longer than 64 characters")
    } else if TOOLCHAIN_NAMES.contains(&name) {
        Some("it is reserved for Beamtalk itself")
    } else if is_otp_application(name) {
        Some("it is reserved for an Erlang/OTP application")
    } else {
        None
    }
}

pub fn is_otp_application(name: &str) -> bool {
    OTP_APPLICATIONS.split(' ').any(|application| application == name)
}

pub fn is_class_module(module: &str) -> bool {
    module.starts_with("bt@")
}

/// The module of the file at `path` below `src/`: `bt@shop@util@math` for `util/math.bt`.
pub fn source_module(package: &str, path: &str) -> Result<String, InvalidName> {
    module_name(&format!("bt@{package}@"), path)
}

/// The module of the file at `path` below `test/`. No source's module holds `@@`.
/// Existing tests know a fixture's module as `bt@STEM`, which no source's module can be either.
pub fn test_module(package: &str, path: &str) -> Result<String, InvalidName> {
    match path.strip_prefix("fixtures/").filter(|name| !name.contains('/')) {
        Some(fixture) => module_name("bt@", fixture),
        None => module_name(&format!("bt@{package}@@test@"), path),
    }
}

/// The module of the REPL's `number`th entry or definition. No source's module holds `@@`.
pub fn session_module(number: usize) -> String {
    format!("bt@@session@{number}")
}

/// The module of a file that belongs to no package.
pub fn lone_module(file_name: &str) -> Result<String, InvalidName> {
    module_name("", file_name)
}

fn module_name(prefix: &str, path: &str) -> Result<String, InvalidName> {
    let segments: Vec<&str> = path.strip_suffix(".bt").unwrap_or(path).split('/').collect();
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '-' | '.');
    if let Some(bad) = segments.iter().find(|name| name.is_empty() || !name.chars().all(is_allowed))
    {
        let words = lower_words(bad);
        return Err(InvalidName {
            message: format!("'{bad}' may hold only ASCII letters, digits, `_`, `-` and `.`"),
            suggestion: if words.is_empty() { "an_ascii_name".to_owned() } else { words },
        });
    }
    let lowered: Vec<String> = segments.into_iter().map(lower_segment).collect();
    let module = format!("{prefix}{}", lowered.join("@"));
    if module.len() > MAX_MODULE_NAME {
        return Err(InvalidName {
            message: format!("its module's name would be over {MAX_MODULE_NAME} characters"),
            suggestion: "a_shorter_path".to_owned(),
        });
    }
    Ok(module)
}

/// Lowers a name, with `_` before each capital that follows a lower-case letter.
pub fn lower_segment(segment: &str) -> String {
    let mut lowered = String::with_capacity(segment.len());
    let mut after_lower_case = false;
    for character in segment.chars() {
        if after_lower_case && character.is_ascii_uppercase() {
            lowered.push('_');
        }
        lowered.push(character.to_ascii_lowercase());
        after_lower_case = character.is_ascii_lowercase();
    }
    lowered
}

fn lower_words(text: &str) -> String {
    let lowered = lower_segment(text);
    let words = lowered.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_")
}

pub fn is_class_name(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_uppercase())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}
