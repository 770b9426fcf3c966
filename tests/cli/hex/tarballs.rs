//! Signed tarballs that must not be unpacked.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use tar::{Builder, EntryType, Header};

use super::{app, fetch, pool};
use crate::support::HexServer;

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// Empty entries, each with its kind, path and link. The `tar` crate's setters would refuse them.
fn archive(entries: &[(EntryType, &str, &str)]) -> Vec<u8> {
    let mut builder = Builder::new(Vec::new());
    for (kind, path, link) in [(EntryType::Regular, "src/pool.app.src", "")].iter().chain(entries) {
        let mut header = Header::new_ustar();
        header.set_entry_type(*kind);
        header.set_size(0);
        header.as_old_mut().name[..path.len()].copy_from_slice(path.as_bytes());
        header.as_old_mut().linkname[..link.len()].copy_from_slice(link.as_bytes());
        header.set_cksum();
        builder.append(&header, &[][..]).unwrap();
    }
    gzip(&builder.into_inner().unwrap())
}

/// Publishes each `contents.tar.gz`, and expects the reason beside it, or with none, success.
#[track_caller]
fn check(cases: &[(Vec<u8>, Option<&str>)]) {
    let versioned = || cases.iter().enumerate().map(|(patch, case)| (format!("1.0.{patch}"), case));
    let releases = versioned().map(|(version, case)| pool(&version).raw_contents(case.0.clone()));
    let server = HexServer::start(releases);
    for (version, (_, reason)) in versioned() {
        let sandbox = app(&server, &format!("pool = '{version}'"));
        match reason {
            Some(reason) => fetch(&sandbox)
                .fails()
                .stderr_has(&format!("pool {version} cannot be unpacked safely"))
                .stderr_has(reason),
            None => fetch(&sandbox).succeeds(),
        };
        assert_eq!(sandbox.exists("beamtalk.lock"), reason.is_none());
    }
}

#[test]
fn nothing_may_lead_outside_the_package() {
    use EntryType::{Char, Fifo, Link, Regular, Symlink};
    let (outside, special) = (Some("outside the package"), Some("neither a file nor"));
    check(&[
        (archive(&[(Regular, "../escaped", "")]), outside),
        (archive(&[(Regular, "src/../../escaped", "")]), outside),
        (archive(&[(Regular, "/nonexistent/escaped", "")]), outside),
        (archive(&[(Symlink, "priv", "/nonexistent")]), outside),
        (archive(&[(Symlink, "src/up", "../..")]), outside),
        (archive(&[(Symlink, "here", "."), (Symlink, "up", "here/..")]), outside),
        (archive(&[(Symlink, "a/top", ".."), (Symlink, "A/top/up", "..")]), Some("through a link")),
        (archive(&[(Link, "copy", "src/pool.app.src")]), special),
        (archive(&[(Fifo, "pipe", "")]), special),
        (archive(&[(Char, "device", "")]), special),
        (archive(&[(Regular, "./NEWS", ""), (Symlink, "priv/NEWS", "../NEWS")]), None),
    ]);
}

#[test]
fn contents_that_are_damaged_or_too_large_are_refused() {
    let whole = archive(&[]);
    check(&[
        (b"not an archive".to_vec(), Some("gzip")),
        (whole[..whole.len() / 2].to_vec(), Some("")),
        (gzip(&vec![0; 1 << 20]).repeat(129), Some("over the limit of 128 MB")),
    ]);
}

#[test]
fn a_download_stops_at_the_size_limit() {
    let server = HexServer::start([pool("1.0.0")]);
    std::fs::write(server.path("tarballs/pool-1.0.0.tar"), vec![0; 17 << 20]).unwrap();
    let outcome = fetch(&app(&server, "pool = '1.0.0'"));
    outcome.fails().stderr_has("pool 1.0.0").stderr_has("over the limit of 16 MB");
    assert_eq!(server.requests().len(), 2);
}
