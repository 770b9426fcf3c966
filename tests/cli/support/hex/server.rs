//! Serves a repository, logs what was asked of it, and misbehaves on request.

use std::fs;
use std::io::{self, Read, Write};
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use ring::digest::{SHA256, digest};
use rustls::{ServerConfig, ServerConnection, StreamOwned};
use tempfile::TempDir;

use super::wire::{Head, Listener};
use super::{Release, publisher, tls};

/// Each server signs with a key of its own, so its records start out uncached in the shared home.
pub struct HexServer {
    pub(super) address: SocketAddr,
    scheme: &'static str,
    site: Arc<Site>,
    releases: Mutex<Vec<Release>>,
    _listener: Listener,
}

struct Site {
    folder: TempDir,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    log: Vec<String>,
    /// Each spoils one request whose path starts so.
    faults: Vec<(String, Fault)>,
    is_stopped: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    Status(u16),
    Cut,
}

impl HexServer {
    pub fn start(releases: impl IntoIterator<Item = Release>) -> Self {
        let server = Self::listen(None);
        server.publish(releases);
        server
    }

    /// Its certificate is for `host`, and is signed by [`Self::authority`].
    pub fn start_tls(host: &str, releases: impl IntoIterator<Item = Release>) -> Self {
        let (config, authority) = tls::certify(host);
        let server = Self::listen(Some(config));
        fs::write(server.authority(), authority).unwrap();
        server.publish(releases);
        server
    }

    fn listen(tls: Option<Arc<ServerConfig>>) -> Self {
        let site = Arc::new(Site { folder: TempDir::new().unwrap(), state: Mutex::default() });
        let (served, scheme) = (site.clone(), if tls.is_some() { "https" } else { "http" });
        let listener = Listener::start(move |stream| match &tls {
            Some(config) => {
                let connection = ServerConnection::new(config.clone()).unwrap();
                served.answer(StreamOwned::new(connection, stream))
            }
            None => served.answer(stream),
        });
        let address = listener.address;
        Self { address, scheme, site, releases: Mutex::default(), _listener: listener }
    }

    /// Adds releases, or replaces those of the same name and version. Each call starts one VM.
    pub fn publish(&self, new: impl IntoIterator<Item = Release>) {
        let (mut releases, mut names) = (self.releases.lock().unwrap(), Vec::new());
        for release in new {
            releases.retain(|old| (&old.name, &old.version) != (&release.name, &release.version));
            names.push(release.name.clone());
            releases.push(release);
        }
        let affected = releases.iter().filter(|release| names.contains(&release.name));
        publisher::publish(self.site.folder.path(), affected);
    }

    pub fn url(&self) -> String {
        format!("{}://{}", self.scheme, self.address)
    }

    /// Where `packages/NAME` or `tarballs/NAME-VERSION.tar` is kept.
    pub fn path(&self, path: &str) -> PathBuf {
        self.site.folder.path().join(path)
    }

    pub fn public_key(&self) -> PathBuf {
        self.path("public_key")
    }

    pub fn authority(&self) -> PathBuf {
        self.path("authority.pem")
    }

    /// The outer checksum, as a lock spells it.
    pub fn checksum(&self, name: &str, version: &str) -> String {
        sha256(&fs::read(self.path(&format!("tarballs/{name}-{version}.tar"))).unwrap())
    }

    /// What was answered since the last call, sorted: `["200 /packages/pool"]`.
    pub fn requests(&self) -> Vec<String> {
        let mut log = std::mem::take(&mut self.site.state.lock().unwrap().log);
        log.sort();
        log
    }

    /// Answers `status` to the next `count` requests whose path starts with `prefix`.
    pub fn fail_next(&self, prefix: &str, count: usize, status: u16) {
        self.spoil(prefix, count, Fault::Status(status));
    }

    /// Hangs up halfway through the body of the next `count` such requests.
    pub fn cut_next(&self, prefix: &str, count: usize) {
        self.spoil(prefix, count, Fault::Cut);
    }

    /// Hangs up on every later request, which is logged as `stopped PATH`. The port stays taken,
    /// or another test's server could be given it.
    pub fn stop(&self) {
        self.site.state.lock().unwrap().is_stopped = true;
    }

    fn spoil(&self, prefix: &str, count: usize, fault: Fault) {
        self.site.state.lock().unwrap().faults.extend(vec![(prefix.to_owned(), fault); count]);
    }
}

impl Site {
    fn answer(&self, mut stream: impl Read + Write) -> io::Result<()> {
        let head = Head::read(&mut stream)?;
        stream.write_all(&self.response(&head))?;
        stream.flush()
    }

    fn response(&self, head: &Head) -> Vec<u8> {
        let (path, mut state) = (head.target(), self.state.lock().unwrap());
        if state.is_stopped {
            state.log.push(format!("stopped {path}"));
            return Vec::new();
        }
        let fault = state.faults.iter().position(|(prefix, _)| path.starts_with(prefix));
        let fault = fault.map(|index| state.faults.remove(index).1);
        let file = fs::read(self.folder.path().join(path.trim_start_matches('/'))).ok();
        let etag = format!("\"{}\"", sha256(file.as_deref().unwrap_or_default()));
        let (status, body) = match (fault, file) {
            (Some(Fault::Status(status)), _) => (status, Vec::new()),
            (_, None) => (404, Vec::new()),
            _ if head.header("If-None-Match") == Some(&etag) => (304, Vec::new()),
            (_, Some(file)) => (200, file),
        };
        let (length, is_cut) = (body.len(), fault == Some(Fault::Cut));
        state.log.push(if is_cut { format!("cut {path}") } else { format!("{status} {path}") });
        let headers = format!("ETag: {etag}\r\nContent-Length: {length}\r\nConnection: close");
        let head = format!("HTTP/1.1 {status} Status\r\n{headers}\r\n\r\n");
        [head.as_bytes(), &body[..if is_cut { length / 2 } else { length }]].concat()
    }
}

fn sha256(bytes: &[u8]) -> String {
    digest(&SHA256, bytes).as_ref().iter().map(|byte| format!("{byte:02x}")).collect()
}
