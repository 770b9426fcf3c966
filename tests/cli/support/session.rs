//! Talking to a command while it runs.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::FromRawFd;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::ptr::null_mut;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

/// Only a test that has failed waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

#[track_caller]
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < PATIENCE, "gave up waiting until {what}");
        thread::sleep(Duration::from_millis(20));
    }
}

/// A command in a pseudo-terminal of its own.
pub struct Session {
    pub child: Child,
    keyboard: File,
    screen: Receiver<Vec<u8>>,
    unread: Vec<u8>,
}

impl Session {
    pub fn start(mut command: Command) -> Self {
        let (mut keyboard, mut terminal) = (0, 0);
        let mut size = libc::winsize { ws_row: 50, ws_col: 200, ws_xpixel: 0, ws_ypixel: 0 };
        // SAFETY: `openpty` fills in two new descriptors, which the files then own.
        let (keyboard, terminal) = unsafe {
            let size = &raw mut size;
            assert_eq!(
                libc::openpty(&mut keyboard, &mut terminal, null_mut(), null_mut(), size),
                0
            );
            // Another test's child would otherwise hold the terminal open.
            libc::fcntl(terminal, libc::F_SETFD, libc::FD_CLOEXEC);
            libc::fcntl(keyboard, libc::F_SETFD, libc::FD_CLOEXEC);
            (File::from_raw_fd(keyboard), File::from_raw_fd(terminal))
        };
        command.stdin(terminal.try_clone().unwrap()).stdout(terminal.try_clone().unwrap());
        // SAFETY: both calls take plain integers, and are async-signal-safe.
        unsafe {
            command.stderr(terminal).env("TERM", "xterm").pre_exec(|| {
                libc::setsid();
                libc::ioctl(0, libc::TIOCSCTTY as _, 0);
                Ok(())
            })
        };
        let (shown, screen) = mpsc::channel();
        let mut reader = keyboard.try_clone().unwrap();
        thread::spawn(move || {
            let mut buffer = [0; 4096];
            // Linux reports the last writer's leaving as an error.
            while let Ok(count @ 1..) = reader.read(&mut buffer) {
                let _ = shown.send(buffer[..count].to_vec());
            }
        });
        Self { child: command.spawn().unwrap(), keyboard, screen, unread: Vec::new() }
    }

    /// Waits for `text`, and answers what was shown before it.
    #[track_caller]
    pub fn sees(&mut self, text: &str) -> String {
        loop {
            if let Some(at) = memchr::memmem::find(&self.unread, text.as_bytes()) {
                let seen: Vec<u8> = self.unread.drain(..at + text.len()).collect();
                return String::from_utf8_lossy(&seen[..at]).into_owned();
            }
            match self.screen.recv_timeout(PATIENCE) {
                Ok(more) => self.unread.extend(more),
                Err(_) => panic!("no {text:?} in:\n{}", String::from_utf8_lossy(&self.unread)),
            }
        }
    }

    pub fn types(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    /// Waits until nothing has the terminal open, and answers the rest of what was shown.
    #[track_caller]
    pub fn ends_with(mut self, status: i32) -> String {
        self.unread
            .extend(std::iter::from_fn(|| self.screen.recv_timeout(PATIENCE).ok()).flatten());
        let rest = String::from_utf8_lossy(&self.unread).into_owned();
        eventually("the command ends", || self.child.try_wait().unwrap().is_some());
        assert_eq!(self.child.wait().unwrap().code(), Some(status), "{rest}");
        rest
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
