//! The direction of imports.

use std::fs;
use std::path::Path;

use crate::program::project;

fn source(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| source(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path.with_extension("rs")).unwrap(),
    }
}

#[test]
fn a_module_imports_only_from_those_declared_above_it() {
    let library = source(&project("src/lib"));
    let declared = |line: &str| {
        Some(line.trim_start_matches("pub ").strip_prefix("mod ")?.strip_suffix(';')?.to_owned())
    };
    let modules: Vec<String> = library.lines().filter_map(declared).collect();
    assert!(modules.len() > 10);
    for (index, module) in modules.iter().enumerate() {
        let text = source(&project("src").join(module));
        for later in &modules[index + 1..] {
            let import = regex::Regex::new(&format!(r"crate::(\{{[^;]*\b)?{later}\b")).unwrap();
            assert!(!import.is_match(&text), "{module} imports {later}");
        }
    }
}
