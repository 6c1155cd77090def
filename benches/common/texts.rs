//! Saves what a fuzz target gives its subject. `edges.py` says why.

use std::path::PathBuf;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

static FOLDER: LazyLock<Option<PathBuf>> = LazyLock::new(|| std::env::var_os("TEXTS").map(PathBuf::from));
static SAVED: AtomicUsize = AtomicUsize::new(0);

pub fn saved<T: AsRef<[u8]>>(text: T) -> T {
    if let Some(folder) = &*FOLDER {
        std::fs::write(folder.join(SAVED.fetch_add(1, Ordering::Relaxed).to_string()), &text)
            .expect("it can be written");
    }
    text
}
