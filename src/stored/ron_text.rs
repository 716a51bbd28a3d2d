//! Pieces of RON, laid out for a person to read.

pub fn quoted(text: &str) -> String {
    ron::to_string(text).expect("a string always serialises")
}

pub fn list(texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let items: Vec<String> = texts.into_iter().map(|text| quoted(text.as_ref())).collect();
    format!("[{}]", items.join(", "))
}

pub fn block(opening: &str, lines: impl IntoIterator<Item = String>, closing: &str) -> Vec<String> {
    let indented = lines.into_iter().map(|line| format!("    {line}"));
    [opening.to_owned()].into_iter().chain(indented).chain([closing.to_owned()]).collect()
}

/// A line for each field that has a value.
pub fn fields<const N: usize>(fields: [(&str, Option<String>); N]) -> Vec<String> {
    fields.into_iter().filter_map(|(name, value)| Some(format!("{name}: {},", value?))).collect()
}

/// A map's entry on one line, with those of its fields that have a value.
pub fn entry<const N: usize>(key: &str, own: [(&str, Option<String>); N]) -> String {
    format!("{}: ({}),", quoted(key), fields(own).join(" ").trim_end_matches(','))
}

/// Without the spaces, line breaks and last commas that RON does not need. `text` has no comments.
pub fn minified(text: &str) -> String {
    let mut short = String::with_capacity(text.len());
    let mut is_in_string = false;
    let mut is_escaped = false;
    for character in text.chars() {
        if !is_in_string && character.is_whitespace() {
            continue;
        }
        if !is_in_string && matches!(character, ')' | ']' | '}') && short.ends_with(',') {
            short.pop();
        }
        short.push(character);
        is_in_string ^= character == '"' && !is_escaped;
        is_escaped = is_in_string && character == '\\' && !is_escaped;
    }
    short
}
