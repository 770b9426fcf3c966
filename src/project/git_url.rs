//! Where a repository is.

use std::fmt;
use std::path::Path;

use crate::diagnostics::Diagnostic;
use crate::platform::files;

/// `Display` and `Debug` leave out credentials.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GitUrl {
    /// As written, without credentials.
    public: String,
    address: String,
}

impl GitUrl {
    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        let public = without_credentials(text);
        let host = public.split_once("://").map_or(&*public, |(_, rest)| rest);
        let host = host.split('/').next().unwrap_or_default().rsplit('@').next();
        let is_word = |name: &str| name.chars().all(|c| c.is_alphanumeric() || "+-.".contains(c));
        let fault = if text.trim().is_empty() {
            "it is empty"
        } else if text.starts_with('-') || host.is_some_and(|host| host.starts_with('-')) {
            "it starts with `-`"
        } else if text.split_once("::").is_some_and(|(helper, _)| is_word(helper)) {
            "a `helper::` address can run commands"
        } else if text.contains(char::is_control) {
            "it holds a control character"
        } else {
            return Ok(Self { public, address: text.to_owned() });
        };
        Err(Diagnostic::error(format!("'{public}' is not a valid git URL: {fault}"))
            .with_help("use an https://, ssh://, git@host:path or file:// URL, or a folder"))
    }

    /// What to hand to git, and to nothing else.
    pub fn address(&self) -> &str {
        &self.address
    }

    /// Names the repository in the cache, whoever signs in to it.
    pub fn identity(&self) -> String {
        without_credentials(&self.address)
    }

    /// Whether both name one repository, whatever the protocol, the user or a final `.git`.
    /// Relative paths must have been taken from their folder.
    pub fn is_same_repository(&self, other: &Self) -> bool {
        self.host_and_path() == other.host_and_path()
    }

    /// The host is empty for a folder.
    fn host_and_path(&self) -> (String, String) {
        let address = self.identity();
        let (authority, path) = match address.split_once("://") {
            _ if self.is_path() => ("", address.clone()),
            Some(("file", rest)) => ("", percent_decoded(rest.trim_start_matches("localhost"))),
            Some((_, rest)) => {
                let (authority, path) = rest.split_once('/').unwrap_or((rest, ""));
                (authority, percent_decoded(path))
            }
            None => {
                address.split_once(':').map(|(host, path)| (host, path.into())).unwrap_or_default()
            }
        };
        let host = authority.rsplit('@').next().unwrap_or_default().to_lowercase();
        let host = [":22", ":80", ":443"].iter().fold(&*host, |it, port| it.trim_end_matches(port));
        let path = match host {
            "" => files::resolve(Path::new(&path)).to_string_lossy().into_owned(),
            _ => path,
        };
        let path = path.trim_matches('/');
        (
            host.to_owned(),
            path.strip_suffix(".git").unwrap_or(path).trim_end_matches('/').to_owned(),
        )
    }

    pub fn is_local(&self) -> bool {
        self.is_path() || self.address.starts_with("file://")
    }

    pub fn is_path(&self) -> bool {
        self.address.split_once(':').is_none_or(|(before, _)| before.contains('/'))
    }

    /// Takes a relative path from `folder`, and still shows it as written.
    #[must_use]
    pub fn relative_to_folder(&self, folder: &Path) -> Self {
        if !self.is_path() {
            return self.clone();
        }
        let path = folder.join(&self.address);
        let address = path.canonicalize().unwrap_or(path).to_string_lossy().into_owned();
        Self { public: self.public.clone(), address }
    }

    /// Takes `../lib.git` from `remote`, as git does for a submodule.
    #[must_use]
    pub fn relative_to_remote(&self, remote: &Self) -> Self {
        if !self.is_path() || self.address.starts_with('/') {
            return self.clone();
        }
        let mut address = remote.address.trim_end_matches('/').to_owned();
        for segment in self.address.split('/').filter(|segment| !matches!(*segment, "" | ".")) {
            match (segment, address.rfind(['/', ':'])) {
                ("..", Some(at)) if address[at..].starts_with(':') => address.truncate(at + 1),
                ("..", Some(at)) if !address[..at].ends_with('/') => address.truncate(at),
                _ if address.ends_with(':') => address.push_str(segment),
                _ => address = format!("{address}/{segment}"),
            }
        }
        Self { public: without_credentials(&address), address }
    }

    /// Shows a path in full, for a place where its base is not known.
    #[must_use]
    pub fn absolute(&self) -> Self {
        Self { public: self.identity(), address: self.address.clone() }
    }
}

impl fmt::Display for GitUrl {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.public)
    }
}

impl fmt::Debug for GitUrl {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.public.fmt(formatter)
    }
}

fn percent_decoded(text: &str) -> String {
    percent_encoding::percent_decode_str(text).decode_utf8_lossy().into_owned()
}

/// Over HTTP a user's name may be a token. Over ssh it is part of the address.
pub fn without_credentials(url: &str) -> String {
    let Some((scheme, rest)) = url.split_once("://") else { return url.to_owned() };
    let authority = rest.split('/').next().unwrap_or_default();
    let Some((credentials, _)) = authority.rsplit_once('@') else { return url.to_owned() };
    let place = &rest[credentials.len() + 1..];
    match credentials.split(':').next() {
        Some(user) if scheme.contains("ssh") => format!("{scheme}://{user}@{place}"),
        _ => format!("{scheme}://{place}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_repository_has_many_spellings() {
        let is_same =
            |one, two| GitUrl::parse(one).unwrap().is_same_repository(&GitUrl::parse(two).unwrap());
        for other in ["https://u:p@HOST:443/a/b.git/", "git@host:a/b", "ssh://git@host/a/b.git"] {
            assert!(is_same("https://host/a/b", other), "{other}");
        }
        for other in ["https://host:8443/a/b", "https://host/a/bc", "https://ghost/a/b", "/a/b"] {
            assert!(!is_same("https://host/a/b", other), "{other}");
        }
        assert!(is_same("/no/such folder", "file:///no/such%20folder/"));
    }

    #[test]
    fn a_relative_url_is_taken_from_its_parents_remote() {
        for (parent, relative, expected) in [
            ("https://u:p@host/team/app.git", "../lib.git", "https://host/team/lib.git"),
            ("git@host:app.git", "../lib.git", "git@host:lib.git"),
            ("ssh://git@host/team/app/", "./lib", "ssh://git@host/team/app/lib"),
            ("/srv/team/app", "../../lib", "/srv/lib"),
            ("/srv/app", "https://host/lib", "https://host/lib"),
        ] {
            let [parent, relative] = [parent, relative].map(|url| GitUrl::parse(url).unwrap());
            assert_eq!(relative.relative_to_remote(&parent).to_string(), expected);
        }
    }
}
