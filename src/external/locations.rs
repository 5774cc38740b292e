//! Finds the programs that descriptions name.

use std::env;
use std::ffi::OsStr;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

/// Where programs are looked for.
#[derive(Clone, Debug)]
pub struct Locations {
    /// The Python environment that `mtsp solvers --install` fills.
    pub home: PathBuf,
    pub mtsp: PathBuf,
}

impl Locations {
    pub fn new(mtsp: &Path) -> Self {
        let set = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let data = set("XDG_DATA_HOME")
            .unwrap_or_else(|| env::home_dir().unwrap_or_default().join(".local/share"));
        let home = set("MTSP_SOLVERS").unwrap_or_else(|| data.join("mtsp/solvers"));
        Self { home, mtsp: mtsp.to_owned() }
    }

    /// The program's path. A bare name is looked for among our own installs, then on `PATH`.
    pub fn find(&self, program: &OsStr) -> Option<PathBuf> {
        let runnable = |path: &PathBuf| {
            path.metadata()
                .is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
        };
        if Path::new(program).components().count() > 1 {
            return Some(PathBuf::from(program)).filter(runnable);
        }
        let path = env::var_os("PATH").unwrap_or_default();
        let folders = std::iter::once(self.home.join("bin")).chain(env::split_paths(&path));
        folders.map(|folder| folder.join(program)).find(runnable)
    }
}
