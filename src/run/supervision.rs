//! Stays a VM's parent: passes on signals, reads its events and learns how it ended.

use std::io::{self, BufReader};
use std::net::Shutdown;
use std::process::{Command, ExitStatus};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use super::event::Event;
use super::vm::{CHANNEL_DESCRIPTOR, Ending};
use crate::erlang::{Term, frames};
use crate::platform::signals::{self, Listener, SIGKILL, SIGTERM, Signal};
use crate::platform::socket::{self, Socket};

/// Tools such as `timeout` send one signal twice. A repeat within this time does not kill the VM.
const REPEAT_WINDOW: Duration = Duration::from_secs(1);
/// How long a VM that was told to stop may take to begin, and then to halt once it has stopped.
const GRACE: Duration = Duration::from_secs(5);

enum Message {
    Ready,
    Stopping,
    Halting,
    Signal(Signal),
    Exited(io::Result<ExitStatus>),
}

/// Signals have a thread of their own, since `on_event` may be stuck writing to a full pipe.
pub fn supervise(
    mut command: Command,
    plan: &Term,
    on_event: impl FnMut(Event),
) -> io::Result<Ending> {
    let (ours, theirs) = Socket::pair()?;
    let (sender, messages) = mpsc::channel();
    let (on_signal, on_exit, plan) = (sender.clone(), sender.clone(), plan.encode());
    let listener = Listener::start(move |signal| drop(on_signal.send(Message::Signal(signal))))?;
    socket::pass_to_child(&mut command, &theirs, CHANNEL_DESCRIPTOR);
    let mut child = command.spawn()?;
    let vm = child.id();

    let (on_frame, events) = mpsc::channel();
    thread::spawn(move || {
        let status = child.wait();
        // Ends the reading even if some child of the VM still holds the socket.
        let _ = theirs.shutdown(Shutdown::Both);
        on_exit.send(Message::Exited(status))
    });
    // An error on the socket is ignored, since the VM's exit status says what happened.
    thread::spawn(move || exchange(&ours, &plan, &sender, &on_frame));
    let (on_ending, ending) = mpsc::channel();
    let (reported, is_reported) = mpsc::channel::<()>();
    thread::spawn(move || {
        let ended = follow(vm, &messages);
        drop(listener);
        let signal = if let Ok(Ending::Interrupted(signal)) = ended { Some(signal) } else { None };
        let _ = on_ending.send(ended);
        if let Some(signal) = signal
            && is_reported.recv_timeout(GRACE) == Err(RecvTimeoutError::Timeout)
        {
            signals::die_of(signal);
        }
    });
    events.into_iter().for_each(on_event);
    drop(reported);
    ending.recv().map_err(io::Error::other)?
}

fn follow(vm: u32, messages: &Receiver<Message>) -> io::Result<Ending> {
    let mut is_ready = false;
    let mut interrupted: Option<(Signal, Instant)> = None;
    let mut deadline: Option<Instant> = None;
    loop {
        let wait =
            deadline.map_or(Duration::MAX, |it| it.saturating_duration_since(Instant::now()));
        match (messages.recv_timeout(wait), interrupted) {
            (Ok(Message::Exited(status)), None) => return status.map(Ending::of),
            (Ok(Message::Exited(_)), Some((signal, _))) => return Ok(Ending::Interrupted(signal)),
            (Ok(Message::Ready), _) => is_ready = true,
            // Its supervisors have time limits of their own.
            (Ok(Message::Stopping), _) => deadline = None,
            (Ok(Message::Halting), _) => deadline = interrupted.map(|_| Instant::now() + GRACE),
            (Ok(Message::Signal(signal)), None) => {
                interrupted = Some((signal, Instant::now()));
                deadline = Some(Instant::now() + GRACE);
                // A VM that is still booting may miss SIGTERM, and has nothing to stop.
                signals::send(vm, if is_ready { SIGTERM } else { SIGKILL });
            }
            (Ok(Message::Signal(_)), Some((_, since))) if since.elapsed() < REPEAT_WINDOW => {}
            (Ok(Message::Signal(_)) | Err(RecvTimeoutError::Timeout), _) => {
                deadline = None;
                signals::send(vm, SIGKILL);
            }
            (Err(cause), _) => return Err(io::Error::other(cause)),
        }
    }
}

/// Sends the plan, then forwards events until the socket closes.
fn exchange(
    socket: &Socket,
    plan: &[u8],
    messages: &Sender<Message>,
    events: &Sender<Event>,
) -> io::Result<()> {
    frames::write(socket, plan)?;
    let mut reader = BufReader::new(socket);
    loop {
        let frame = frames::read(&mut reader)?;
        let Some(event) = Term::decode(&frame).as_ref().and_then(Event::from_term) else {
            continue;
        };
        let message = match event {
            Event::Ready => Some(Message::Ready),
            Event::Stopping => Some(Message::Stopping),
            Event::Halting => Some(Message::Halting),
            _ => None,
        };
        // Nothing receives these once the VM has ended.
        let _ = message.map(|message| messages.send(message));
        events.send(event).map_err(|_| io::ErrorKind::BrokenPipe)?;
    }
}
