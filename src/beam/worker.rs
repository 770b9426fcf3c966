//! The tool's side of the compile worker: one VM that compiles a whole build.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::net::Shutdown;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::process::Child;

use serde::{Deserialize, Serialize};

use super::{Erlang, Term};
use crate::error::{Error, IoResult, Result};
use crate::files;
use crate::store::{Digest, Store};

const SOURCE: &str = include_str!("../../runtime/worker/beamtalk_worker.erl");
const BOOTSTRAP: &str = r#"
    Source = code:where_is_file("beamtalk_worker.erl"),
    {ok, Worker, Beam} = compile:noenv_file(Source, [binary, deterministic, report_errors]),
    {module, Worker} = code:load_binary(Worker, Source, Beam),
    Worker:bootstrap(Beam)."#;

pub enum Job {
    /// A `#c_module{}` in the external term format.
    Core(Vec<u8>),
    Erlang(ErlangJob),
}

#[derive(Default)]
pub struct ErlangJob {
    /// An `.erl`, `.xrl` or `.yrl` file.
    pub path: PathBuf,
    /// Where the Erlang made from a grammar goes.
    pub generated: PathBuf,
    pub include_folders: Vec<PathBuf>,
    /// Where the user's behaviours and parse transforms are, if the file has any.
    pub code_path: Vec<PathBuf>,
    /// Options of `compile:file/2`.
    pub options: Vec<Term>,
}

impl ErlangJob {
    fn into_term(self) -> Term {
        let path = |path: &PathBuf| Term::string(path.to_string_lossy());
        let includes = self.include_folders.iter().map(|folder| Term::pair("i", path(folder)));
        Term::map([
            ("path", path(&self.path)),
            ("generated", path(&self.generated)),
            ("code_path", Term::list(self.code_path.iter().map(path))),
            ("options", Term::list(includes.chain(self.options))),
        ])
    }
}

/// What the Erlang compiler made of a job.
#[derive(Debug, Serialize, Deserialize)]
pub struct Compilation {
    /// `None` after an error.
    pub beam: Option<Vec<u8>>,
    pub messages: Vec<Message>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Message {
    pub is_error: bool,
    pub file: String,
    /// Counted from 1; 0 when the compiler gave no place.
    pub line: usize,
    pub column: usize,
    pub text: String,
}

pub struct Worker {
    process: Child,
    socket: UnixStream,
    /// Whatever the VM prints, kept to explain its death.
    log: File,
}

impl Worker {
    /// Covers the compiler and its options, which are in the worker's source.
    pub fn fingerprint(erlang: &Erlang) -> Digest {
        Digest::of_parts([erlang.version.as_bytes(), SOURCE.as_bytes()])
    }

    /// The first start with each Erlang compiles the worker itself, and stores it.
    pub fn start(erlang: &Erlang, store: &Store) -> Result<Self> {
        let key = Self::fingerprint(erlang);
        let folder = store.folder("worker", key);
        let mut command = erlang.isolated_command();
        // Idle schedulers that spin would take cores from the busy ones.
        command.args(["+sbwt", "none", "+sbwtdcpu", "none", "+sbwtdio", "none"]);
        command.args(["-noinput", "-pa"]).arg(&folder);
        let compiled = store.get::<Vec<u8>>(key);
        if let Some(beam) = &compiled {
            files::write_if_changed(&folder.join("beamtalk_worker.beam"), beam)?;
            command.args(["-s", "beamtalk_worker", "serve"]);
        } else {
            files::write_if_changed(&folder.join("beamtalk_worker.erl"), SOURCE.as_bytes())?;
            command.args(["-eval", BOOTSTRAP]);
        }
        // The closure owns `command`, and so closes our copy of the VM's end of the socket.
        let spawn = move || {
            let mut command = command;
            let (socket, their_end) = UnixStream::pair()?;
            let log = tempfile::tempfile_in(&folder)?;
            command.stdin(OwnedFd::from(their_end)).stdout(log.try_clone()?);
            Ok(Self { process: command.stderr(log.try_clone()?).spawn()?, socket, log })
        };
        let mut worker = spawn().cannot("start", &erlang.program)?;
        if compiled.is_none() {
            let beam = worker.read_frame().map_err(|cause| worker.died(&cause))?;
            store.put(key, &beam)?;
        }
        Ok(worker)
    }

    pub fn send(&mut self, id: usize, job: Job) -> Result<()> {
        let job = match job {
            Job::Core(module) => Term::pair("core", Term::Binary(module)),
            Job::Erlang(job) => Term::pair("erlang", job.into_term()),
        };
        let frame = Term::tuple([Term::Integer(id as i64), job]).encode();
        let framed = [&(frame.len() as u32).to_be_bytes()[..], &frame].concat();
        self.socket.write_all(&framed).map_err(|cause| self.died(&cause))
    }

    /// Waits for whichever job finishes next.
    pub fn receive(&mut self) -> Result<(usize, Compilation)> {
        self.read_frame()
            .and_then(|frame| read_answer(&frame).ok_or(io::ErrorKind::InvalidData.into()))
            .map_err(|cause| self.died(&cause))
    }

    fn read_frame(&mut self) -> io::Result<Vec<u8>> {
        let mut length = [0; 4];
        self.socket.read_exact(&mut length)?;
        let mut frame = vec![0; u32::from_be_bytes(length) as usize];
        self.socket.read_exact(&mut frame)?;
        Ok(frame)
    }

    fn stop(&mut self) -> io::Result<std::process::ExitStatus> {
        // This fails only when the VM has closed its end already.
        let _ = self.socket.shutdown(Shutdown::Both);
        self.process.wait()
    }

    fn died(&mut self, cause: &io::Error) -> Error {
        let ending = self.stop().map_or_else(|_| cause.to_string(), |status| status.to_string());
        let mut printed = Vec::new();
        let _ = self.log.rewind().and_then(|()| (&self.log).take(4096).read_to_end(&mut printed));
        let printed = String::from_utf8_lossy(&printed);
        let message = format!("the Erlang compiler stopped unexpectedly ({ending})\n{printed}");
        Error::new(message.trim_end())
            .with_help("try again; if it stops again, `beamtalk doctor` checks your Erlang")
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.stop();
    }
}

fn read_answer(frame: &[u8]) -> Option<(usize, Compilation)> {
    let answer = Term::decode(frame)?;
    let [id, beam, messages] = answer.as_tuple()? else { return None };
    let messages = messages.as_list()?.iter().map(read_message).collect::<Option<_>>()?;
    Some((read_count(id)?, Compilation { beam: beam.as_binary().map(<[u8]>::to_vec), messages }))
}

fn read_message(term: &Term) -> Option<Message> {
    let [severity, file, line, column, text] = term.as_tuple()? else { return None };
    Some(Message {
        is_error: severity.as_atom()? == "error",
        file: file.to_text().unwrap_or_default(),
        line: read_count(line)?,
        column: read_count(column)?,
        text: text.to_text()?,
    })
}

fn read_count(term: &Term) -> Option<usize> {
    term.as_integer()?.try_into().ok()
}
