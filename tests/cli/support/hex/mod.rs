//! A signed Hex repository on loopback, and a proxy to put before it.

mod proxy;
mod publisher;
mod release;
mod server;
mod tls;
mod wire;

use super::{Sandbox, manifest};

pub use proxy::Proxy;
pub use release::Release;
pub use server::HexServer;

impl Sandbox {
    /// Makes `server` the mirror of every later command, and trusts its signing key.
    pub fn use_hex(&mut self, server: &HexServer) {
        self.set_variable("HEX_MIRROR", server.url());
        self.set_variable("BEAMTALK_HEX_PUBLIC_KEY", server.public_key());
    }

    /// The package `app`, with these lines in `[native.dependencies]`, to be had from `server`.
    pub fn hex_app(server: &HexServer, dependencies: &str) -> Self {
        let mut sandbox = Self::new();
        sandbox.use_hex(server);
        sandbox.depend_on_hex(dependencies);
        sandbox
    }

    pub fn depend_on_hex(&self, dependencies: &str) {
        let rest = format!("[native.dependencies]\n{dependencies}");
        self.write("beamtalk.toml", manifest("app", "0.1.0", &rest));
    }
}
