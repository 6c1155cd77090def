//! A process that is ended together with the programs that it has started.

use std::io;
use std::process::{Child, Command, ExitStatus};

/// Dropping it ends them all.
pub(crate) struct Family {
    pub head: Child,
    has_ended: bool,
}

impl Family {
    pub fn spawn(command: &mut Command) -> io::Result<Self> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        Ok(Self { head: command.spawn()?, has_ended: false })
    }

    pub fn is_running(&mut self) -> bool {
        matches!(self.head.try_wait(), Ok(None))
    }

    /// Gives the status of its head.
    pub fn end(&mut self) -> io::Result<ExitStatus> {
        if !std::mem::replace(&mut self.has_ended, true) {
            if self.is_running() {
                end_descendants(self.head.id());
            }
            end_group(self.head.id());
            let _ = self.head.kill();
        }
        self.head.wait()
    }
}

impl Drop for Family {
    fn drop(&mut self) {
        let _ = self.end();
    }
}

/// For the head of a family whose parent ends the rest of its group. Unlike a signal, this runs the exit handlers.
pub(crate) fn exit_without_descendants() -> ! {
    end_descendants(std::process::id());
    std::process::exit(0)
}

/// For the head of a family whose parent has gone.
pub(crate) fn end_own_family() -> ! {
    end_descendants(std::process::id());
    end_group(std::process::id());
    std::process::exit(0)
}

#[cfg(unix)]
fn pid(id: u32) -> Option<rustix::process::Pid> {
    rustix::process::Pid::from_raw(id.try_into().ok()?)
}

#[cfg(unix)]
fn end_group(head: u32) {
    let _ = pid(head).map(|group| rustix::process::kill_process_group(group, rustix::process::Signal::KILL));
}

/// For those that have left the group, as `timeout` and shells do. Only Linux lists them.
#[cfg(unix)]
fn end_descendants(head: u32) {
    let parent_and_child = |entry: std::fs::DirEntry| {
        let child: u32 = entry.file_name().to_str()?.parse().ok()?;
        let status = std::fs::read_to_string(entry.path().join("stat")).ok()?;
        Some((status.rsplit_once(')')?.1.split_whitespace().nth(1)?.parse::<u32>().ok()?, child))
    };
    let births: Vec<_> =
        std::fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(parent_and_child).collect();
    let children_of =
        |process: u32| births.iter().filter(move |(parent, _)| *parent == process).map(|(_, child)| *child);
    let mut pending: Vec<u32> = children_of(head).collect();
    while let Some(process) = pending.pop() {
        pending.extend(children_of(process));
        let _ = pid(process).map(|process| rustix::process::kill_process(process, rustix::process::Signal::KILL));
    }
}

#[cfg(not(unix))]
fn end_group(_head: u32) {}

#[cfg(not(unix))]
fn end_descendants(head: u32) {
    let _ = Command::new("taskkill").args(["/T", "/F", "/PID", &head.to_string()]).output();
}
