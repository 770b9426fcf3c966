//! Packages beside the one under test: in folders, in git repositories and in a registry.

use super::{Run, Sandbox, files};

pub fn manifest(name: &str, version: &str, rest: &str) -> String {
    format!("[package]\nname = \"{name}\"\nversion = \"{version}\"\n{rest}\n")
}

/// The class that [`Sandbox::library`] defines: `Json` for `json`.
fn class_of(name: &str) -> String {
    name[..1].to_uppercase() + &name[1..] + "Lib"
}

impl Sandbox {
    /// The package `app`, whose `Main run` prints `expression`.
    pub fn app(dependencies: &str, expression: &str) -> Self {
        let sandbox = Self::new();
        sandbox.depend_on(dependencies);
        sandbox.print(expression);
        sandbox
    }

    /// `$UP` stands for the folder that holds the package and its neighbours.
    pub fn depend_on(&self, dependencies: &str) {
        let rest = format!("[dependencies]\n{}", dependencies.replace("$UP", &self.beside("")));
        self.write("beamtalk.toml", manifest("app", "0.1.0", &rest));
    }

    pub fn print(&self, expression: &str) {
        let main =
            format!("Object subclass: Main\n  class run => Console printLine: ({expression})\n");
        self.write("src/main.bt", main);
    }

    /// The absolute path of a neighbour of the package.
    pub fn beside(&self, name: &str) -> String {
        self.root.with_file_name(name).to_str().unwrap().trim_end_matches('/').to_owned()
    }

    /// Writes `../NAME`, whose class `NameLib` answers `id` with its name and version.
    pub fn library(&self, name: &str, version: &str, dependencies: &str) {
        let rest = format!("[dependencies]\n{}", dependencies.replace("$UP", &self.beside("")));
        self.write(&format!("../{name}/beamtalk.toml"), manifest(name, version, &rest));
        let class = class_of(name);
        let source = format!("Object subclass: {class}\n  class id => \"{name} {version}\"\n");
        self.write(&format!("../{name}/src/lib.bt"), source);
    }

    /// Runs git in the neighbour `folder`, and answers its output.
    #[track_caller]
    pub fn git(&self, folder: &str, arguments: &[&str]) -> String {
        let mut git = self.program("git");
        git.args(["-C", &self.beside(folder), "-c", "protocol.file.allow=always"]).args(arguments);
        git.run().succeeds().stdout.trim().to_owned()
    }

    /// Commits all of the neighbour `folder` on `main`, and answers the commit.
    pub fn commit(&self, folder: &str) -> String {
        self.git(folder, &["init", "--quiet", "--initial-branch=main"]);
        self.git(folder, &["add", "--all"]);
        // The path makes the commit this test's own, in the cache that the tests share.
        self.git(folder, &["commit", "--quiet", "--allow-empty", "-m", &self.beside(folder)]);
        self.git(folder, &["rev-parse", "HEAD"])
    }

    /// A [`Self::library`], committed and tagged `vVERSION`.
    pub fn tag(&self, name: &str, version: &str, dependencies: &str) -> String {
        self.library(name, version, dependencies);
        let commit = self.commit(name);
        self.git(name, &["tag", "--force", "-m", version, &format!("v{version}")]);
        commit
    }

    /// A [`Self::tag`], entered in the registry.
    pub fn release(&self, name: &str, version: &str, dependencies: &str) {
        self.tag(name, version, dependencies);
        let entry =
            format!("\n[[versions]]\nversion = \"{version}\"\ngit = '{}'\n", self.beside(name));
        self.append(&format!("../registry/packages/{name}.toml"), &entry);
    }

    pub fn append(&self, path: &str, text: &str) {
        self.write(path, if self.exists(path) { self.read(path) } else { String::new() } + text);
    }

    pub fn remove(&self, path: &str) {
        files::remove(&self.path(path));
    }

    #[track_caller]
    pub fn prints(&self, text: &str) {
        self.beamtalk(&["run"]).succeeds().stdout_is(&format!("{text}\n"));
    }
}
