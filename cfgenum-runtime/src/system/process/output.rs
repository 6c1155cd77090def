//! The end of what child processes print, in bounded memory.

use std::io::{self, PipeWriter, Read, Write};
use std::process::Command;
use std::sync::mpsc::{self, Receiver};

const MOST_BYTES: usize = 1 << 20;
/// We write it into the pipe ourselves. Once it comes out, so has all that was printed before.
const MARK: &[u8] = b"\0\x01cfgenum has read this far\x02";
const LEFT_OUT: &str = "[earlier output is left out]\n";

/// One pipe for both standard output and standard error, and a thread that keeps it from filling.
pub(crate) struct Output {
    pipe: PipeWriter,
    texts: Receiver<String>,
}

impl Output {
    /// Where output is left out, the note that says so quotes each `sought` text that it had.
    pub fn new(sought: Vec<String>) -> io::Result<Self> {
        let ((mut reader, pipe), (sender, texts)) = (io::pipe()?, mpsc::channel());
        std::thread::Builder::new().spawn(move || {
            let (mut kept, mut chunk, mut note) = (Vec::new(), vec![0; 1 << 16], String::new());
            while let Ok(len @ 1..) = reader.read(&mut chunk) {
                let searched = kept.len().saturating_sub(MARK.len());
                kept.extend_from_slice(&chunk[..len]);
                let mark = kept[searched..]
                    .contains(&0)
                    .then(|| kept[searched..].windows(MARK.len()).position(|bytes| bytes == MARK));
                if let Some(start) = mark.flatten().map(|start| searched + start) {
                    let _ = sender.send(std::mem::take(&mut note) + &String::from_utf8_lossy(&kept[..start]));
                    kept.drain(..start + MARK.len());
                } else if kept.len() > 2 * MOST_BYTES {
                    let (found, printed) = (note.trim_end_matches(LEFT_OUT), String::from_utf8_lossy(&kept));
                    let found = sought.iter().filter(|text| found.contains(&**text) || printed.contains(&**text));
                    note = found.map(|text| format!("{text}\n")).chain([LEFT_OUT.to_owned()]).collect();
                    kept.drain(..kept.len() - MOST_BYTES);
                }
            }
        })?;
        Ok(Self { pipe, texts })
    }

    pub fn add_to(&self, command: &mut Command) -> io::Result<()> {
        command.stdout(self.pipe.try_clone()?).stderr(self.pipe.try_clone()?);
        Ok(())
    }

    /// What has been printed since the last call.
    pub fn take(&mut self) -> String {
        // A child may have made the pipe one that does not block, and has done that to our end too.
        #[cfg(unix)]
        let _ = rustix::io::ioctl_fionbio(&self.pipe, false);
        self.pipe.write_all(MARK).ok().and_then(|()| self.texts.recv().ok()).unwrap_or_default()
    }
}
