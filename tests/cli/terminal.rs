//! What a person at a terminal sees.

use std::fs::File;
use std::io::Read;
use std::os::fd::FromRawFd;
use std::process::Command;
use std::ptr::null_mut;

use crate::support::Sandbox;

/// Everything that `command` writes to stderr, when that is a terminal.
fn shown_by(mut command: Command) -> String {
    let (mut screen, mut terminal) = (0, 0);
    // SAFETY: `openpty` fills in two new descriptors, which the files then own.
    let (mut screen, terminal) = unsafe {
        let status = libc::openpty(&mut screen, &mut terminal, null_mut(), null_mut(), null_mut());
        assert_eq!(status, 0);
        // Another test's child would otherwise hold the terminal open.
        libc::fcntl(terminal, libc::F_SETFD, libc::FD_CLOEXEC);
        (File::from_raw_fd(screen), File::from_raw_fd(terminal))
    };
    let mut child = command.env("TERM", "xterm").stderr(terminal).spawn().unwrap();
    drop(command);
    let mut shown = Vec::new();
    // Linux reports the last writer's leaving as an error.
    let _ = screen.read_to_end(&mut shown);
    assert!(child.wait().unwrap().success());
    String::from_utf8(shown).unwrap()
}

#[test]
fn a_terminal_gets_a_progress_bar_unless_colour_is_off() {
    let sandbox = Sandbox::package("shop").with("src/till.bt", "Object subclass: Till\n");
    let animated = shown_by(sandbox.command(&["build", "--force"]));
    assert!(animated.contains("] 0/1") && animated.contains("\x1b[2K"), "{animated:?}");

    let mut no_color = sandbox.command(&["build", "--force"]);
    no_color.env("NO_COLOR", "1");
    let plain = shown_by(no_color);
    assert!(plain.contains("Compiling till.bt") && !plain.contains('\x1b'), "{plain:?}");
}
