//! Holds the whole source tree to its order: no circle of imports, and one way to the machine.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use syn::visit::{self, Visit};

/// Such as `["fit", "search"]`. The crate's root is empty.
type Name = Vec<String>;

#[derive(Default)]
struct Module {
    /// In the order of their `mod` lines.
    children: Vec<String>,
    /// What each name that a `use` brings in stands for.
    imports: BTreeMap<String, Name>,
    /// Every path in its code, as written.
    paths: Vec<Name>,
}

fn is_for_tests(attributes: &[syn::Attribute]) -> bool {
    let cfg = attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    cfg.filter_map(|attribute| attribute.meta.require_list().ok())
        .any(|list| list.tokens.to_string() == "test")
}

impl Module {
    fn import(&mut self, tree: &syn::UseTree, mut path: Name, is_handed_on: bool) {
        let (original, alias) = match tree {
            syn::UseTree::Path(inner) => {
                path.push(inner.ident.to_string());
                return self.import(&inner.tree, path, is_handed_on);
            }
            syn::UseTree::Group(group) => {
                return group
                    .items
                    .iter()
                    .for_each(|tree| self.import(tree, path.clone(), is_handed_on));
            }
            syn::UseTree::Glob(_) => return self.paths.push(path),
            syn::UseTree::Name(name) => (&name.ident, None),
            syn::UseTree::Rename(rename) => (&rename.ident, Some(rename.rename.to_string())),
        };
        if original != "self" {
            path.push(original.to_string());
        }
        self.imports.insert(alias.unwrap_or_else(|| path[path.len() - 1].clone()), path.clone());
        // Handing on a name is not using it.
        if !is_handed_on {
            self.paths.push(path);
        }
    }
}

impl Visit<'_> for Module {
    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        match item.content {
            _ if is_for_tests(&item.attrs) => {}
            Some(_) => visit::visit_item_mod(self, item),
            None => self.children.push(item.ident.to_string()),
        }
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        if !is_for_tests(&item.attrs) {
            self.import(&item.tree, Name::new(), !matches!(item.vis, syn::Visibility::Inherited));
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.paths
                .push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }
}

#[derive(Default)]
struct Tree(BTreeMap<Name, Module>);

fn joined(first: &[String], rest: &[String]) -> Name {
    [first, rest].concat()
}

impl Tree {
    fn of_this_crate() -> Self {
        let mut tree = Self::default();
        tree.read(Name::new(), &|name| {
            let stem = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(name.join("/"));
            let files = [stem.join("lib.rs"), stem.join("mod.rs"), stem.with_extension("rs")];
            files.iter().find_map(|file| std::fs::read_to_string(file).ok()).unwrap()
        });
        tree
    }

    fn read(&mut self, name: Name, text_of: &dyn Fn(&Name) -> String) {
        let mut module = Module::default();
        module.visit_file(&syn::parse_file(&text_of(&name)).unwrap());
        for child in &module.children {
            self.read(joined(&name, std::slice::from_ref(child)), text_of);
        }
        self.0.insert(name, module);
    }

    /// The module that defines what `path` names in the module `at`, or the whole path if another
    /// crate does.
    fn resolve(&self, at: &[String], path: &[String]) -> Result<Name, String> {
        let Some((first, rest)) = path.split_first() else { return Ok(at.to_vec()) };
        let module = &self.0[at];
        match first.as_str() {
            "crate" => self.resolve(&[], rest),
            "self" => self.resolve(at, rest),
            "super" => self.resolve(&at[..at.len() - 1], rest),
            "std" | "rayon" | "chrono" | "tempfile" => Err(path.join("::")),
            _ if module.children.contains(first) => self.resolve(&joined(at, &path[..1]), rest),
            _ => match module.imports.get(first).filter(|original| original[0] != *first) {
                Some(original) => match self.resolve(at, &joined(original, rest)) {
                    // What `host` hands on is reached through it.
                    Err(_) if at.first().is_some_and(|room| room == "host") => Ok(at.to_vec()),
                    resolved => resolved,
                },
                None => Ok(at.to_vec()),
            },
        }
    }

    fn uses(&self) -> impl Iterator<Item = (&Name, Result<Name, String>)> {
        self.0.iter().flat_map(move |(at, module)| {
            module.paths.iter().map(move |path| (at, self.resolve(at, path)))
        })
    }

    /// Which uses which among the things that share a folder. A subfolder counts as one, and so
    /// does the folder's own file.
    fn edges(&self) -> BTreeSet<(Name, Name)> {
        let edge = |(from, to): (&Name, Result<Name, String>)| {
            let to = to.ok().filter(|to| to != from)?;
            let depth = from.iter().zip(&to).take_while(|(a, b)| a == b).count() + 1;
            Some((from.iter().take(depth).cloned().collect(), to.into_iter().take(depth).collect()))
        };
        self.uses().filter_map(edge).collect()
    }

    fn circles(&self) -> Vec<String> {
        let edges = self.edges();
        let leads_back = |(from, to): &&(Name, Name)| {
            let mut seen = BTreeSet::new();
            let mut waiting = vec![to];
            while let Some(here) = waiting.pop() {
                if seen.insert(here) {
                    waiting.extend(edges.iter().filter(|edge| edge.0 == *here).map(|edge| &edge.1));
                }
            }
            seen.contains(from)
        };
        edges.iter().filter(leads_back).map(in_words).collect()
    }
}

fn in_words((from, to): &(Name, Name)) -> String {
    format!("{} uses {}", from.join("::"), to.join("::"))
}

#[test]
fn no_import_runs_in_a_circle() {
    assert_eq!(Tree::of_this_crate().circles(), [""; 0]);
}

#[test]
fn a_circle_is_found_through_a_name_that_is_handed_on() {
    let mut tree = Tree::default();
    tree.read(Name::new(), &|name| {
        String::from(match name.join("/").as_str() {
            "" => "mod a; mod b; mod c; pub use a::A;",
            "a" => "fn f() { super::b::g(); }",
            _ => "use crate::A;",
        })
    });
    assert_eq!(tree.circles(), ["a uses b", "b uses a"]);
}

#[test]
fn the_crate_and_the_window_import_only_from_the_modules_listed_earlier() {
    let tree = Tree::of_this_crate();
    for folder in [Name::new(), vec!["app".to_owned()]] {
        let place = |name: &Name| match name.strip_prefix(&folder[..]) {
            Some([child]) => tree.0[&folder].children.iter().position(|listed| listed == child),
            _ => None,
        };
        let edges = tree.edges();
        let upward =
            edges.iter().filter(|(from, to)| place(from).is_some() && place(from) < place(to));
        assert_eq!(upward.map(in_words).collect::<Vec<_>>(), [""; 0]);
    }
}

#[test]
fn threads_the_clock_and_the_disk_are_reached_only_through_host() {
    const OF_THE_MACHINE: [&str; 8] = [
        "std::thread",
        "rayon",
        "std::time::Instant",
        "std::time::SystemTime",
        "chrono::Local",
        "chrono::Utc",
        "std::fs",
        "tempfile",
    ];
    let tree = Tree::of_this_crate();
    let (inside, outside): (Vec<String>, Vec<String>) = tree
        .uses()
        .filter_map(|(at, used)| Some((at, used.err()?)))
        .filter(|(_, path)| OF_THE_MACHINE.iter().any(|part| path.starts_with(part)))
        .map(|(at, path)| format!("{} uses {path}", at.join("::")))
        .partition(|use_| use_.starts_with("host"));
    assert!(!inside.is_empty());
    assert_eq!(outside, [""; 0]);
}
