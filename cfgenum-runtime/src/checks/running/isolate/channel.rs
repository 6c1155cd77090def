//! The connection between a test and its child process. It is apart from the property's standard input and output.
//!
//! The parent calls `Invitation::add_to` and then `accept`, and the child calls `join`.

use std::io;
use std::process::Command;

pub(super) use platform::{Invitation, Stream};

/// Starts an argument that tells the child how to connect. To the test harness it is a filter that matches no test.
/// Unlike a variable, it does not reach the programs that the property starts.
const PREFIX: &str = "cfgenum-worker=";

fn add_address(command: &mut Command, address: &str) {
    command.arg(format!("{PREFIX}{address}"));
}

/// `None` unless this process is a child. Afterwards its standard input is empty.
pub(super) fn join() -> Option<io::Result<Stream>> {
    std::env::args_os().find_map(|argument| Some(platform::join(argument.to_str()?.strip_prefix(PREFIX)?)))
}

/// One end of a pair of sockets goes to the child as its standard input, and the child moves it aside.
#[cfg(unix)]
mod platform {
    use std::fs::File;
    use std::io;
    use std::os::fd::{AsFd, OwnedFd};
    use std::process::Command;

    pub type Stream = std::os::unix::net::UnixStream;

    pub struct Invitation(Stream);

    impl Invitation {
        pub fn add_to(command: &mut Command) -> io::Result<Self> {
            let (own, childs) = Stream::pair()?;
            super::add_address(command.stdin(OwnedFd::from(childs)), "stdin");
            Ok(Self(own))
        }

        pub fn accept(self, _is_running: impl FnMut() -> bool) -> io::Result<Stream> {
            Ok(self.0)
        }
    }

    pub fn join(_address: &str) -> io::Result<Stream> {
        let stream = io::stdin().as_fd().try_clone_to_owned()?;
        rustix::stdio::dup2_stdin(File::open("/dev/null")?)?;
        Ok(stream.into())
    }
}

/// The child connects to a port on the loopback address, and proves itself with a secret.
#[cfg(not(unix))]
mod platform {
    use std::hash::{BuildHasher, RandomState};
    use std::io::{self, Read, Write};
    use std::net::{Ipv4Addr, TcpListener};
    use std::process::{Command, Stdio};
    use std::time::Duration;

    pub type Stream = std::net::TcpStream;

    pub struct Invitation {
        listener: TcpListener,
        secret: String,
    }

    impl Invitation {
        pub fn add_to(command: &mut Command) -> io::Result<Self> {
            let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
            let secret = format!("{:016x}", RandomState::new().hash_one(()));
            super::add_address(command.stdin(Stdio::null()), &format!("{}/{secret}", listener.local_addr()?));
            Ok(Self { listener, secret })
        }

        pub fn accept(self, mut is_running: impl FnMut() -> bool) -> io::Result<Stream> {
            self.listener.set_nonblocking(true)?;
            while is_running() {
                let Ok((mut stream, _)) = self.listener.accept() else {
                    std::thread::sleep(Duration::from_millis(1));
                    continue;
                };
                stream.set_nonblocking(false)?;
                stream.set_read_timeout(Some(Duration::from_secs(5)))?;
                let mut said = vec![0; self.secret.len()];
                if stream.read_exact(&mut said).is_ok() && said == self.secret.as_bytes() {
                    return stream.set_nodelay(true).map(|()| stream);
                }
            }
            Err(io::Error::other("the process ended before it reached the test"))
        }
    }

    pub fn join(address: &str) -> io::Result<Stream> {
        let (port, secret) = address.split_once('/').ok_or(io::ErrorKind::InvalidInput)?;
        let mut stream = Stream::connect(port)?;
        stream.set_nodelay(true)?;
        stream.write_all(secret.as_bytes()).map(|()| stream)
    }
}
