//! What a person at a terminal sees.

use crate::support::{Sandbox, Session};

#[test]
fn a_terminal_gets_a_progress_bar_unless_colour_is_off() {
    let sandbox = Sandbox::package("shop").with("src/till.bt", "Object subclass: Till\n");
    let animated = Session::start(sandbox.command(&["build", "--force"])).ends_with(0);
    assert!(animated.contains("] 0/1") && animated.contains("\x1b[2K"), "{animated:?}");

    let mut no_color = sandbox.command(&["build", "--force"]);
    no_color.env("NO_COLOR", "1");
    let plain = Session::start(no_color).ends_with(0);
    assert!(plain.contains("Compiling till.bt") && !plain.contains('\x1b'), "{plain:?}");
}
