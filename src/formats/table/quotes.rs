//! Quoted cells, where the `csv` crate is too strict and where it is too forgiving.

use std::borrow::Cow;

/// Drops the blanks before an opening quote, which would otherwise make it part of the text.
///
/// A quote left open would swallow the rows after it unnoticed. That is an error, which holds the
/// number of lines before the quote.
pub(super) fn tidy(text: &str, delimiter: u8) -> Result<Cow<'_, str>, usize> {
    if !text.contains('"') {
        return Ok(text.into());
    }
    let cell_ends = [char::from(delimiter), '\n'];
    let is_blank = |c: char| c.is_whitespace() && !cell_ends.contains(&c);
    let mut tidied = String::with_capacity(text.len());
    let mut rest = text;
    while !rest.is_empty() {
        rest = rest.trim_start_matches(is_blank);
        if rest.starts_with('"') {
            let lines_before = || text[..text.len() - rest.len()].matches('\n').count();
            let (quoted, after) = rest.split_at(quoted_length(rest).ok_or_else(lines_before)?);
            let after = after.trim_start_matches(is_blank);
            if !after.is_empty() && !after.starts_with(cell_ends) {
                return Err(lines_before());
            }
            tidied.push_str(quoted);
            rest = after;
        }
        let (plain, after) = rest.split_at(rest.find(cell_ends).map_or(rest.len(), |end| end + 1));
        tidied.push_str(plain);
        rest = after;
    }
    Ok(tidied.into())
}

/// The length of the quoted text at the start of `text`, both quotes included.
fn quoted_length(text: &str) -> Option<usize> {
    let mut end = 0;
    // A doubled quote reads as one quoted piece directly after another.
    while text[end..].starts_with('"') {
        end += text[end + 1..].find('"')? + 2;
    }
    Some(end)
}
