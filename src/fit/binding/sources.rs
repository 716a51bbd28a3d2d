//! Binds each match to the columns that it is taken from.

use super::matching::{Match, Role};
use super::row_formula::{RowFormula, Scope, Words};
use super::rows::Rows;
use crate::error::{Result, refuse};
use crate::language::compiler::Expression;
use crate::sim::parameter::Kind;
use crate::tables::{Table, split_list};

/// One formula for a key. What is measured may have several, as replicates.
pub struct Source {
    pub key: String,
    pub role: Role,
    pub text: String,
    pub formula: RowFormula,
    /// The rows that it is of, in a long table.
    pub only: Option<RowFormula>,
}

impl Source {
    pub fn formulas(&self) -> impl Iterator<Item = &RowFormula> {
        [&self.formula].into_iter().chain(&self.only)
    }
}

/// A heading is taken whole, whatever is in it.
fn parts<'a>(text: &'a str, separator: &str, table: &Table) -> Vec<&'a str> {
    if table.named(text).is_some() { vec![text] } else { split_list(text, separator) }
}

fn measured(each: &Match, text: &str, rows: &mut Rows) -> Result<Vec<Source>> {
    let (value, condition) = match parts(text, " where ", rows.table)[..] {
        [value, condition] => (value, Some(condition)),
        _ => (text, None),
    };
    let table = rows.table;
    let mut bind = |replicate: usize| -> Result<Source> {
        let scope = Scope { replicate, ..Scope::default() };
        Ok(Source {
            key: each.key.clone(),
            role: each.role.clone(),
            text: value.to_owned(),
            formula: RowFormula::new(value, Expression::formula, rows, scope)?,
            only: condition
                .map(|text| RowFormula::new(text, Expression::condition, rows, scope))
                .transpose()?,
        })
    };
    let mut sources = vec![bind(0)?];
    let count = sources[0].formula.replicates(table)?;
    for replicate in 1..count {
        sources.push(bind(replicate)?);
    }
    Ok(sources)
}

fn single(each: &Match, names: &[&str], rows: &mut Rows) -> Result<Source> {
    let table = rows.table;
    let texts = parts(&each.expression, ",", rows.table);
    let text = texts[texts.len() - 1];
    if texts.len() > 1 {
        rows.warn(format!(
            "`{}` is no measurement, so only its last map, `{text}`, is used",
            each.key
        ));
    }
    let scope = match &each.role {
        Role::Parameter(parameter) if !matches!(parameter.kind, Kind::Choice(_)) => {
            Scope { names, ..Scope::default() }
        }
        Role::Parameter(_) => Scope { names, words: Words::AsOptions, replicate: 0 },
        Role::Choice => Scope { words: Words::AsOptions, ..Scope::default() },
        _ => Scope::default(),
    };
    let formula = RowFormula::new(text, Expression::formula, rows, scope)?;
    let has_twin = |&&column: &&usize| {
        table.replicates(column).skip(1).any(|twin| !table.columns[twin].heading.is_empty())
    };
    if let Some(&column) = formula.columns.iter().find(has_twin) {
        refuse!("two columns are called `{}`; rename one", table.columns[column].key);
    }
    Ok(Source {
        key: each.key.clone(),
        role: each.role.clone(),
        text: text.to_owned(),
        formula,
        only: None,
    })
}

/// `names` are those that a parameter's map may use besides the columns.
pub fn bind(each: &Match, names: &[&str], rows: &mut Rows) -> Result<Vec<Source>> {
    if !matches!(each.role, Role::Mean(_)) {
        return Ok(vec![single(each, names, rows)?]);
    }
    let texts = parts(&each.expression, ",", rows.table);
    let mut sources = Vec::new();
    for (index, text) in texts.iter().enumerate() {
        if !texts[..index].iter().any(|earlier| earlier.eq_ignore_ascii_case(text)) {
            sources.extend(measured(each, text, rows)?);
        }
    }
    if sources.len() > 1 {
        rows.remark(format!(
            "`{}` is taken from {} columns, as replicates.",
            each.key,
            sources.len()
        ));
    }
    Ok(sources)
}
