//! An HTTP proxy that tunnels with `CONNECT`, to one server and nowhere else.

use std::io::{self, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

use super::HexServer;
use super::wire::{Head, Listener};

pub struct Proxy {
    listener: Listener,
    tunnels: Arc<Mutex<Vec<Head>>>,
}

impl Proxy {
    pub fn start(server: &HexServer) -> Self {
        let tunnels = Arc::new(Mutex::new(Vec::new()));
        let (log, address) = (tunnels.clone(), server.address);
        let listener = Listener::start(move |mut client| {
            let head = Head::read(&mut client)?;
            if head.method() != "CONNECT" || head.target() != address.to_string() {
                return client.write_all(b"HTTP/1.1 403 Forbidden\r\nContent-Length: 0\r\n\r\n");
            }
            log.lock().unwrap().push(head);
            let server = TcpStream::connect(address)?;
            client.write_all(b"HTTP/1.1 200 Connected\r\n\r\n")?;
            thread::scope(|scope| {
                scope.spawn(|| relay(&client, &server));
                relay(&server, &client)
            })
        });
        Self { listener, tunnels }
    }

    pub fn url(&self) -> String {
        format!("http://{}", self.listener.address)
    }

    /// The `Proxy-Authorization` of each tunnel since the last call, or "" if it had none.
    pub fn tunnels(&self) -> Vec<String> {
        let credentials = |head: Head| head.header("Proxy-Authorization").unwrap_or("").to_owned();
        self.tunnels.lock().unwrap().drain(..).map(credentials).collect()
    }
}

fn relay(mut from: &TcpStream, mut to: &TcpStream) -> io::Result<()> {
    let copied = io::copy(&mut from, &mut to);
    to.shutdown(Shutdown::Write).and(copied.map(drop))
}
