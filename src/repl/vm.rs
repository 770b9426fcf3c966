//! The REPL's conversation with its VM, whose side is `beamtalk_repl`.

use std::collections::BTreeMap;
use std::io::BufReader;
use std::path::Path;
use std::process::{Child, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::build::Built;
use crate::diagnostics::{IoResult, Result};
use crate::erlang::{Term, frames};
use crate::platform::signals;
use crate::platform::socket::Socket;
use crate::run::event::Event;
use crate::run::program::failed_to_start;
use crate::run::vm::{Ending, Launch};
use crate::terminal::{Ui, count};

const LOOK_FOR_CTRL_C: Duration = Duration::from_millis(20);

pub struct Vm<'a> {
    ui: &'a Ui,
    process: Child,
    socket: Socket,
    answers: Receiver<Term>,
    interrupted: Arc<AtomicBool>,
    /// The class of each.
    pub variables: BTreeMap<String, String>,
    pub has_ended: bool,
}

impl<'a> Vm<'a> {
    pub fn start(ui: &'a Ui, built: &mut Built) -> Result<Self> {
        let application = Term::atom(built.project.name().as_str());
        let mut launch = Launch::new(built);
        launch.command.stdin(Stdio::null());
        let (process, socket, locks) =
            launch.start(vec![("mode", Term::atom("repl")), ("application", application)])?;
        let (sender, answers) = mpsc::channel();
        let reader = socket.try_clone().cannot("start", Path::new("erl"))?;
        thread::spawn(move || listen(reader, |answer| drop(sender.send(answer))));
        // It has read the `.app` files when it first speaks.
        let _ = (answers.recv(), locks);
        let (interrupted, variables) = Default::default();
        let mut vm =
            Self { ui, process, socket, answers, interrupted, variables, has_ended: false };
        vm.await_answer()?;
        signals::set_on_interrupt(Arc::clone(&vm.interrupted)).cannot("start", Path::new("erl"))?;
        Ok(vm)
    }

    /// Shows what comes of the request, and answers whether it succeeded.
    pub fn ask(&mut self, kind: &str, parts: impl IntoIterator<Item = Term>) -> Result<bool> {
        self.interrupted.store(false, Ordering::Relaxed);
        self.tell(&Term::tuple([Term::atom(kind)].into_iter().chain(parts)));
        self.await_answer()
    }

    pub fn stop(mut self) -> Result<Ending> {
        self.tell(&Term::atom("exit"));
        // What its applications print as they stop is still to come.
        self.answers.iter().for_each(drop);
        self.process.wait().map(Ending::of).cannot("wait for", Path::new("erl"))
    }

    fn tell(&self, term: &Term) {
        // If the VM has gone, the reader finds that out.
        let _ = frames::write(&self.socket, &term.encode());
    }

    fn await_answer(&mut self) -> Result<bool> {
        let mut succeeded = true;
        loop {
            if self.interrupted.swap(false, Ordering::Relaxed) {
                self.tell(&Term::atom("interrupt"));
            }
            let answer = match self.answers.recv_timeout(LOOK_FOR_CTRL_C) {
                Ok(answer) => answer,
                Err(RecvTimeoutError::Timeout) => continue,
                Err(RecvTimeoutError::Disconnected) => {
                    self.has_ended = true;
                    return Ok(false);
                }
            };
            if let Some(Event::FailedToStart { application, cause }) = Event::from_term(&answer) {
                return Err(failed_to_start(&application, &cause));
            }
            let Some([kind, body]) = answer.as_tuple() else { continue };
            let (text, items) =
                (body.to_text().unwrap_or_default(), body.as_list().unwrap_or_default());
            match kind.as_atom().unwrap_or_default() {
                "value" => self.ui.output(text),
                "failed" => {
                    succeeded = false;
                    self.ui.tell(text);
                }
                "reloaded" => self.ui.status("Reloaded", count(items.len(), "module")),
                _ => {
                    let variable = |item: &Term| match item.as_tuple()? {
                        [name, class] => Some((name.as_atom()?.into(), class.as_atom()?.into())),
                        _ => None,
                    };
                    self.variables = items.iter().filter_map(variable).collect();
                    return Ok(succeeded);
                }
            }
        }
    }
}

/// Prints output as it comes, even at the prompt, and ends a line that it leaves open.
fn listen(socket: Socket, pass_on: impl Fn(Term)) {
    let (mut reader, mut is_mid_line) = (BufReader::new(socket), false);
    while let Some(term) = frames::read(&mut reader).ok().and_then(|frame| Term::decode(&frame)) {
        if let Some([kind, Term::Binary(text)]) = term.as_tuple()
            && kind.as_atom() == Some("output")
        {
            Ui::relay(text);
            is_mid_line = text.last().map_or(is_mid_line, |&last| last != b'\n');
            continue;
        }
        if std::mem::take(&mut is_mid_line) {
            Ui::relay(b"\n");
        }
        pass_on(term);
    }
}
