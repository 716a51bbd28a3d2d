//! What became of every row and column of a table.

use super::binding::rows;
use super::problem::Problem;
use crate::tables::Column;
use crate::text::{counted, excerpt, list_with_rest_counted};

fn heading(column: &Column) -> String {
    if column.heading.is_empty() {
        format!("an unnamed one after `{}`", column.key)
    } else {
        format!("`{}`", column.heading)
    }
}

impl Problem {
    /// How many rows are used, and why the others are not.
    pub fn rows_in_words(&self) -> String {
        let table = &self.design.data.table;
        let conditions = counted(self.design.conditions.len() as u64, "condition");
        let all = table.rows() + table.left_out.iter().map(|each| each.rows).sum::<usize>();
        let shape = self.design.matching.shape.name();
        let used = format!(
            "{} of {} used, as {shape} in {conditions}.",
            self.rows(),
            counted(all as u64, "row")
        );
        if self.skipped.is_empty() {
            used
        } else {
            format!("{used} Left out: {}.", rows::describe(&self.skipped))
        }
    }

    /// The keys that a column is used for, with `where` for the condition and `by` for groups.
    pub fn uses_of(&self, column: usize) -> Vec<&str> {
        let sources = self
            .design
            .sources
            .iter()
            .filter(|source| source.formulas().any(|each| each.columns.contains(&column)));
        let mut uses: Vec<&str> = sources.map(|source| source.key.as_str()).collect();
        uses.dedup();
        if self.filter.iter().any(|filter| filter.columns.contains(&column)) {
            uses.push("where");
        }
        if self.design.groupings.iter().any(|grouping| grouping.columns.contains(&column)) {
            uses.push("by");
        }
        if self.design.subjects.columns().contains(&column) {
            uses.push("subject");
        }
        uses
    }

    fn columns_in_words(&self) -> String {
        const MOST_LISTED: usize = 30;
        let mut used = Vec::new();
        let mut unused = Vec::new();
        for (index, column) in self.design.data.table.columns.iter().enumerate() {
            let in_words = |key: &&str| match *key {
                "where" => "the condition".to_owned(),
                "by" => "the groups".to_owned(),
                "subject" => "the subjects".to_owned(),
                "out-of" => "the number tested".to_owned(),
                key => key.to_owned(),
            };
            match Vec::from_iter(self.uses_of(index).iter().map(in_words)).join(" and ") {
                uses if uses.is_empty() => unused.push(heading(column)),
                uses if uses == column.key => used.push(heading(column)),
                uses => used.push(format!("{} for {uses}", heading(column))),
            }
        }
        let list = |names: &[String]| list_with_rest_counted(names, MOST_LISTED);
        let unused = if unused.is_empty() {
            String::new()
        } else {
            format!(" Not used: {}.", list(&unused))
        };
        format!("Columns used: {}.{unused}", list(&used))
    }

    fn sheets_in_words(&self) -> Option<String> {
        let table = &self.design.data.table;
        let read = table.sheet.as_ref()?;
        let named = |(name, is_hidden): &(String, bool)| {
            format!("`{}`{}", excerpt(name), if *is_hidden { " (hidden)" } else { "" })
        };
        let (own, others): (Vec<_>, Vec<_>) =
            table.sheets.iter().partition(|(name, _)| name == read);
        let others: Vec<String> = others.into_iter().take(30).map(named).collect();
        let others = if others.is_empty() {
            String::new()
        } else {
            format!(", and not {}", others.join(", "))
        };
        Some(format!("The sheet {} is read{others}.", named(own.first()?)))
    }

    /// Which sheet and columns are used, and how they were understood.
    pub fn reading(&self) -> Vec<String> {
        self.sheets_in_words()
            .into_iter()
            .chain([self.columns_in_words()])
            .chain(self.remarks.iter().cloned())
            .collect()
    }
}
