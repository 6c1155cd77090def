//! A user's own package, for what depends on a profile or on other crates' features.

use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Package(PathBuf);

impl Package {
    /// `settings` go on from the table of dependencies, which has `cfgenum`.
    pub fn new(name: &str, settings: &str, main: &str) -> Self {
        Self::on("cfgenum", name, settings, main)
    }

    /// With one of our packages in place of `cfgenum`.
    pub fn on(ours: &str, name: &str, settings: &str, main: &str) -> Self {
        let path = Path::new(ROOT).join(if ours == "cfgenum-core" { "cfgenum-runtime/core" } else { "" });
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("packages").join(name);
        let manifest = format!(
            "[package]\nname = '{name}'\nedition = '2024'\n[workspace]\n\
             [dependencies]\n{ours} = {{ path = {path:?} }}\n{settings}\n"
        );
        std::fs::create_dir_all(folder.join("src")).unwrap();
        std::fs::write(folder.join("Cargo.toml"), manifest).unwrap();
        std::fs::write(folder.join("src/main.rs"), main).unwrap();
        // With our versions, all that it needs has been downloaded.
        std::fs::copy(Path::new(ROOT).join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
        Self(folder)
    }

    pub fn cargo(&self, job: &str) -> Command {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args([job, "--offline", "--quiet"]).current_dir(&self.0).env("CARGO_TARGET_DIR", "../target");
        cargo.env("CARGO_INCREMENTAL", "0").env("CARGO_PROFILE_DEV_DEBUG", "false");
        cargo
    }
}
