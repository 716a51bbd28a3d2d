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
