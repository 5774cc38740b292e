//! A table as Markdown and as LaTeX. Names are escaped, so that they stay text in both.

use itertools::Itertools;

use super::cell::Cell;
use super::table::Table;
use crate::error::printable;

fn markdown_text(text: &str) -> String {
    let chars = printable(text).chars().collect_vec();
    // An underscore inside a word is already plain, and instance names are full of them.
    let in_word = |index: usize| {
        index > 0
            && [index - 1, index + 1]
                .iter()
                .all(|&i| chars.get(i).is_some_and(|c| c.is_alphanumeric()))
    };
    let is_markup =
        |index: usize, c: char| "\\`*[]<>|&#~$".contains(c) || c == '_' && !in_word(index);
    chars
        .iter()
        .enumerate()
        .map(|(index, &c)| if is_markup(index, c) { format!("\\{c}") } else { c.to_string() })
        .collect()
}

pub fn markdown(table: &Table, plots: &[&str]) -> String {
    let cell = |cell: &Cell| {
        if cell.is_best {
            format!("**{}**", markdown_text(&cell.text))
        } else {
            markdown_text(&cell.text)
        }
    };
    let mut lines = vec![
        format!("| {} |", table.headings.iter().map(|heading| markdown_text(heading)).join(" | ")),
        format!("|---|{}", "--:|".repeat(table.headings.len() - 1)),
    ];
    lines.extend(table.rows.iter().map(|row| format!("| {} |", row.iter().map(cell).join(" | "))));
    let paragraphs = [
        if table.title.is_empty() {
            String::new()
        } else {
            format!("# {}", markdown_text(&table.title))
        },
        lines.join("\n"),
        table.remarks.iter().map(|remark| markdown_text(remark)).join("\n"),
        table.notes.trim().to_owned(),
        if plots.is_empty() {
            String::new()
        } else {
            format!("Plots: {}.", plots.iter().map(|name| format!("[{name}]({name})")).join(", "))
        },
    ];
    paragraphs.iter().filter(|paragraph| !paragraph.is_empty()).join("\n\n") + "\n"
}

fn latex_text(text: &str) -> String {
    let escape = |c: char| match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => r"\textbackslash{}".to_owned(),
        '~' => r"\textasciitilde{}".to_owned(),
        '^' => r"\textasciicircum{}".to_owned(),
        '<' => r"\textless{}".to_owned(),
        '>' => r"\textgreater{}".to_owned(),
        '|' => r"\textbar{}".to_owned(),
        '†' => r"\dag{}".to_owned(),
        '‡' => r"\ddag{}".to_owned(),
        // At the start of a row, either would be taken for an argument of the line break before it.
        '[' | '*' => format!("{{{c}}}"),
        _ => c.to_string(),
    };
    printable(text).chars().map(escape).collect()
}

/// A `table` environment that needs the `booktabs` package.
pub fn latex(table: &Table) -> String {
    let cell = |cell: &Cell| {
        if cell.is_best {
            format!("\\textbf{{{}}}", latex_text(&cell.text))
        } else {
            latex_text(&cell.text)
        }
    };
    let caption = [&table.title]
        .into_iter()
        .filter(|title| !title.is_empty())
        .map(|title| format!("{title}."));
    let mut lines = vec![
        r"\begin{table}".to_owned(),
        format!(
            "\\caption{{{}}}",
            caption.chain(table.remarks.iter().cloned()).map(|text| latex_text(&text)).join(" ")
        ),
        format!("\\begin{{tabular}}{{l{}}}", "r".repeat(table.headings.len() - 1)),
        r"\toprule".to_owned(),
        format!("{} \\\\", table.headings.iter().map(|heading| latex_text(heading)).join(" & ")),
        r"\midrule".to_owned(),
    ];
    lines.extend(table.rows.iter().map(|row| format!("{} \\\\", row.iter().map(cell).join(" & "))));
    lines.extend([r"\bottomrule", r"\end{tabular}", r"\end{table}", ""].map(str::to_owned));
    lines.join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text() {
        let name = "a_1|<b>_*\\input{x}%\n";
        assert_eq!(markdown_text(name), r"a_1\|\<b\>\_\*\\input{x}%\\n");
        assert_eq!(
            latex_text(name),
            r"a\_1\textbar{}\textless{}b\textgreater{}\_{*}\textbackslash{}input\{x\}\%\textbackslash{}n"
        );
    }
}
