//! A release to publish.

use std::collections::BTreeMap;

use beamtalk::Term;

/// By default, an OTP application named after the package, whose `APP:version/0` answers the
/// version as a binary. Equal releases have equal tarballs, so the shared home builds them once.
#[derive(Clone, Default)]
pub struct Release {
    pub(super) name: String,
    pub(super) version: String,
    app: String,
    requirements: Vec<Requirement>,
    /// The contents and mode of each file. `None` takes a default file away.
    files: BTreeMap<String, Option<(Vec<u8>, i64)>>,
    build_tools: Vec<String>,
    retirement: Option<(String, String)>,
    advisories: Vec<(String, String)>,
    raw_contents: Option<Vec<u8>>,
}

#[derive(Clone)]
struct Requirement {
    package: String,
    app: String,
    range: String,
    is_optional: bool,
}

impl Release {
    pub fn new(name: &str, version: &str) -> Self {
        let release = Self { name: name.into(), version: version.into(), ..Self::default() };
        release.app(name).build_tools(&["rebar3"])
    }

    pub fn app(mut self, app: &str) -> Self {
        self.app = app.into();
        self
    }

    /// Also lists the package in the default `.app.src` and `rebar.config`.
    pub fn requires(self, package: &str, range: &str) -> Self {
        self.requires_app(package, package, range)
    }

    /// For a package whose application has another name.
    pub fn requires_app(self, package: &str, app: &str, range: &str) -> Self {
        self.with_requirement(package, app, range, false)
    }

    pub fn optionally(self, package: &str, range: &str) -> Self {
        self.with_requirement(package, package, range, true)
    }

    /// Adds a file, or replaces a default one.
    pub fn file(mut self, path: &str, contents: impl AsRef<[u8]>) -> Self {
        self.files.insert(path.into(), Some((contents.as_ref().to_vec(), 0o644)));
        self
    }

    pub fn executable(mut self, path: &str, contents: impl AsRef<[u8]>) -> Self {
        self.files.insert(path.into(), Some((contents.as_ref().to_vec(), 0o755)));
        self
    }

    pub fn empty_folder(mut self, path: &str) -> Self {
        self.files.insert(path.into(), Some((Vec::new(), 0o40755)));
        self
    }

    /// Leaves out `src/APP.erl`, `src/APP.app.src` or `rebar.config`.
    pub fn without(mut self, path: &str) -> Self {
        self.files.insert(path.into(), None);
        self
    }

    pub fn build_tools(mut self, tools: &[&str]) -> Self {
        self.build_tools = tools.iter().map(|&tool| tool.into()).collect();
        self
    }

    /// `reason` is `other`, `invalid`, `security`, `deprecated` or `renamed`.
    pub fn retired(mut self, reason: &str, message: &str) -> Self {
        self.retirement = Some((format!("RETIRED_{}", reason.to_uppercase()), message.into()));
        self
    }

    pub fn advisory(mut self, id: &str, summary: &str) -> Self {
        self.advisories.push((id.into(), summary.into()));
        self
    }

    /// Takes these bytes for `contents.tar.gz`, which hex_core would refuse to make.
    pub fn raw_contents(mut self, bytes: Vec<u8>) -> Self {
        self.raw_contents = Some(bytes);
        self
    }

    fn with_requirement(mut self, package: &str, app: &str, range: &str, optional: bool) -> Self {
        let (package, app, range) = (package.into(), app.into(), range.into());
        self.requirements.push(Requirement { package, app, range, is_optional: optional });
        self
    }

    fn default_files(&self) -> [(String, String); 3] {
        let Self { app, version, .. } = self;
        let needed = || self.requirements.iter().filter(|needed| !needed.is_optional);
        let applications: String = needed().map(|needed| format!(", {}", needed.app)).collect();
        let dependency = |Requirement { package, app, range, .. }: &Requirement| {
            format!("{{{app}, \"{range}\", {{pkg, {package}}}}}")
        };
        let dependencies = needed().map(dependency).collect::<Vec<_>>().join(", ");
        let module =
            format!("-module({app}).\n-export([version/0]).\nversion() -> <<\"{version}\">>.\n");
        let app_file = format!(
            "{{application, {app}, [{{description, \"{app}\"}}, {{vsn, \"{version}\"}}, \
             {{registered, []}}, {{applications, [kernel, stdlib{applications}]}}]}}.\n"
        );
        [
            (format!("src/{app}.erl"), module),
            (format!("src/{app}.app.src"), app_file),
            ("rebar.config".into(), format!("{{deps, [{dependencies}]}}.\n")),
        ]
    }

    /// What `hex_publisher.erl` reads.
    pub(super) fn to_term(&self) -> Term {
        let defaults = self.default_files().map(|(path, text)| (path, Some((text.into(), 0o644))));
        let mut files = BTreeMap::from(defaults);
        files.extend(self.files.clone());
        let files = files.into_iter().filter_map(|(path, file)| {
            let (bytes, mode) = file?;
            Some(Term::tuple([Term::string(path), Term::Binary(bytes), Term::Integer(mode)]))
        });
        let requirements = self.requirements.iter().map(|needed| {
            Term::map([
                ("package", Term::binary(&needed.package)),
                ("app", Term::binary(&needed.app)),
                ("requirement", Term::binary(&needed.range)),
                ("optional", Term::boolean(needed.is_optional)),
            ])
        });
        let retirement = self.retirement.iter().map(|(reason, message)| {
            Term::map([("reason", Term::atom(reason)), ("message", Term::binary(message))])
        });
        let advisory = |(id, summary): &(_, _)| Term::tuple([id, summary].map(Term::binary));
        Term::map([
            ("name", Term::binary(&self.name)),
            ("version", Term::binary(&self.version)),
            ("app", Term::binary(&self.app)),
            ("files", Term::list(files)),
            ("requirements", Term::list(requirements)),
            ("build_tools", Term::list(self.build_tools.iter().map(Term::binary))),
            ("retirement", Term::list(retirement)),
            ("advisories", Term::list(self.advisories.iter().map(advisory))),
            ("raw_contents", Term::list(self.raw_contents.iter().map(Term::binary))),
        ])
    }
}
