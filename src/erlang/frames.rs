//! Messages to and from a VM: each is a 32-bit length, then that many bytes.

use std::io::{self, Read, Write};

pub fn write(mut socket: impl Write, frame: &[u8]) -> io::Result<()> {
    socket.write_all(&[&(frame.len() as u32).to_be_bytes(), frame].concat())
}

pub fn read(mut socket: impl Read) -> io::Result<Vec<u8>> {
    let mut length = [0; 4];
    socket.read_exact(&mut length)?;
    // The buffer grows as bytes arrive, so a wrong length cannot cause a huge allocation.
    let (length, mut frame) = (u32::from_be_bytes(length), Vec::new());
    match socket.take(length.into()).read_to_end(&mut frame)? == length as usize {
        true => Ok(frame),
        false => Err(io::ErrorKind::UnexpectedEof.into()),
    }
}
