//! Gives a declared name another spelling wherever it is meant, and nowhere else.

use super::draft::Draft;
use super::outline::{Declaration, OF_EVERYONE, Outline, Role};
use super::place::resolve;
use super::vocabulary::{Entry, entries};
use crate::error::{Result, refuse};
use crate::language::compiler::continues_name;
use crate::text::excerpt;
use std::ops::Range;

/// The comments that name something are `# name: Label`, `# panel Title: a, b` and `# colour: name`.
fn in_comments(outline: &Outline, name: &Declaration) -> Vec<Range<usize>> {
    let mut found = Vec::new();
    for comment in &outline.comments {
        let text = outline.source[comment.clone()].to_ascii_lowercase();
        let statement = outline.statement_at(comment.start);
        let is_of_its_kind =
            statement.keyword == "each" && outline.kind_named(statement.word(1)) == name.owner;
        for (start, _) in text.match_indices(&name.name) {
            let (before, after) = (&text[..start], &text[start + name.name.len()..]);
            let is_whole = !before.ends_with(continues_name) && !after.starts_with(continues_name);
            let before = before.trim_start_matches('#').trim();
            let is_of_the_run =
                (before.is_empty() && after.starts_with(':') && statement.words.is_empty())
                    || (before.starts_with("panel") && before.contains(':'));
            if is_whole
                && if name.owner.is_none() {
                    is_of_the_run
                } else {
                    is_of_its_kind && before.ends_with("colour:")
                }
            {
                found.push(comment.start + start..comment.start + start + name.name.len());
            }
        }
    }
    found
}

/// In the order of the text.
pub fn uses(outline: &Outline, name: &Declaration) -> Vec<Range<usize>> {
    let words = outline.statements.iter().flat_map(|statement| &statement.words);
    // The `d` of `dx/dt` is part of the word.
    let alike = words
        .filter(|word| word.text == name.name || word.text.strip_prefix('d') == Some(&name.name));
    let meant = alike.filter(|word| {
        resolve(outline, word).is_some_and(|own| own.name == name.name && own.owner == name.owner)
    });
    let mut found =
        Vec::from_iter(meant.map(|word| word.range.end - name.name.len()..word.range.end));
    found.extend(in_comments(outline, name));
    found.sort_by_key(|range| range.start);
    found
}

/// `offset` is in any use of the name.
pub fn rename(draft: &mut Draft, offset: usize, new: &str) -> Result<()> {
    let outline = Outline::of(&draft.text);
    let Some(name) = outline.word_at(offset).and_then(|word| resolve(&outline, word)) else {
        refuse!("put the cursor in a name that this text declares");
    };
    let lowered = new.to_ascii_lowercase();
    if !new.starts_with(char::is_alphabetic) || !new.chars().all(continues_name) {
        refuse!(
            "`{}` is not a name, which is a letter and then letters, digits or `_`",
            excerpt(new)
        );
    }
    let is_of_the_language = |entry: &Entry| {
        entry.word() == lowered
            && !entry.form.contains('=')
            && (outline.has_arena || !entry.stands.needs_an_arena())
    };
    let is_used = outline.statements.iter().any(|own| own.has(&lowered))
        || (outline.has_arena && OF_EVERYONE.contains(&lowered.as_str()));
    if lowered != name.name && (is_used || entries().iter().any(is_of_the_language)) {
        refuse!("`{new}` already has a meaning here");
    }
    if name.role == Role::Link && (name.name == "parent") != (lowered == "parent") {
        refuse!("a link is set at birth only if it is called `parent`");
    }
    draft.replace_all(&uses(&outline, name), new);
    Ok(())
}
