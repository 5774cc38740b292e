//! The library's messages in the command line's words.
//!
//! The library names a setting as its field does: "the option `max_stops`", or with a value, "the
//! option `objective = minsum`". A user of the program knows these as `--max-stops` and
//! `--objective minsum`.

use std::sync::LazyLock;

use regex::{Captures, Regex};

/// `message` with a flag in place of each option that it names.
pub fn spell(message: &str) -> String {
    static OPTION: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"\bthe option `([a-z_]+)(?: =( [^`]+))?`").expect("the pattern is valid")
    });
    let flag = |option: &Captures| {
        let value = option.get(2).map_or("", |value| value.as_str());
        match &option[1] {
            "salesmen" => format!("`-m{value}`"),
            field => format!("`--{}{value}`", field.replace('_', "-")),
        }
    };
    OPTION.replace_all(message, flag).into_owned()
}

#[test]
fn options_become_flags_and_other_quotations_stay() {
    let message = "`mtz`: the option `salesmen = any` or the option `max_stops` needs \
                   the option `columns = x,y`";
    assert_eq!(spell(message), "`mtz`: `-m any` or `--max-stops` needs `--columns x,y`");
}
