//! Finding a file's format from its content.

use super::benchmark::{cordeau, minmax, multidepot, solomon, tsplib};
use super::content::Content;
use super::options::ReadOptions;
use super::sheet::Sheet;
use super::table::{matrix, places};
use super::text;
use crate::error::Fault;

pub fn parse(bytes: Vec<u8>, options: &ReadOptions) -> Result<Content, Fault> {
    let text = text::decode(&bytes, options.charset.as_deref())?;
    drop(bytes);
    let mut content = parse_text(&text.content, options)?;
    content.warnings.extend(text.warning);
    Ok(content)
}

fn parse_text(text: &str, options: &ReadOptions) -> Result<Content, Fault> {
    if text.trim().is_empty() {
        return Err(Fault::new("the file is empty"));
    }
    if options.columns.is_none() {
        let formats =
            [tsplib::parse, minmax::parse, multidepot::parse, cordeau::parse, solomon::parse];
        if let Some(content) = formats.iter().find_map(|parse| parse(text, options)) {
            return content;
        }
    }
    let sheet = Sheet::new(text)?;
    places::parse(sheet, options).unwrap_or_else(|| matrix::parse(sheet, options.decimal))
}
