//! Many numbers as one string, which is far quicker to read than a list.

use super::ron_node::Node;
use super::ron_text::quoted;
use crate::error::{Result, refuse};
use crate::text::{exact, parse_number};

pub fn numbers(numbers: &[f64]) -> String {
    quoted(&Vec::from_iter(numbers.iter().map(|&number| exact(number))).join(" "))
}

pub fn read_pairs(node: Node) -> Result<Vec<[f64; 2]>> {
    node.scalar(|text| {
        match text
            .split_ascii_whitespace()
            .map(parse_number)
            .collect::<Result<Vec<_>>>()?
            .as_chunks()
        {
            (pairs, []) if !pairs.is_empty() => Ok(pairs.to_vec()),
            _ => refuse!("expected numbers in pairs"),
        }
    })
}
