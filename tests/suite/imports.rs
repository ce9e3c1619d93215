//! Imports point one way: between layers, between folders and between files.

use std::collections::{BTreeMap, BTreeSet};

use syn::visit::Visit;

use crate::support::{files_in, root};

/// Each may import those before it.
const LAYERS: [&str; 18] = [
    "limits",
    "choices",
    "control",
    "sorting",
    "parallel",
    "cache",
    "algebra",
    "model",
    "brane",
    "deformation",
    "periods",
    "sheaves",
    "continuation",
    "render",
    "lang",
    "runner",
    "api",
    "terminal",
];

/// Such as `["algebra", "number", "prime"]`.
type ModulePath = Vec<String>;

/// The paths that one file mentions, counted from the root of the crate.
#[derive(Default)]
struct Mentions {
    current: ModulePath,
    /// A facade names its own files without a prefix.
    children: BTreeSet<String>,
    paths: Vec<ModulePath>,
    /// What each imported name stands for.
    imported: BTreeMap<String, ModulePath>,
}

impl Mentions {
    fn of(module: &[String], text: &str) -> Mentions {
        let file = syn::parse_file(text).unwrap();
        let mut mentions = Mentions {
            current: module.to_vec(),
            ..Mentions::default()
        };
        for item in &file.items {
            if let syn::Item::Mod(child) = item {
                mentions.children.insert(child.ident.to_string());
            }
        }
        mentions.visit_file(&file);
        mentions
    }

    /// Notes a path, unless it leads into another crate.
    fn note(&mut self, segments: &[String]) -> Option<ModulePath> {
        let mut path = self.current.clone();
        let first = segments.first()?;
        if !["crate", "super", "self"].contains(&first.as_str()) && !self.children.contains(first) {
            return None;
        }
        for segment in segments {
            match segment.as_str() {
                "crate" => path.clear(),
                "super" => drop(path.pop()),
                "self" => {}
                _ => path.push(segment.clone()),
            }
        }
        self.paths.push(path.clone());
        Some(path)
    }

    fn note_tree(&mut self, prefix: &[String], tree: &syn::UseTree) {
        let longer = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        let (name, alias) = match tree {
            syn::UseTree::Path(step) => return self.note_tree(&longer(&step.ident), &step.tree),
            syn::UseTree::Group(group) => {
                return group
                    .items
                    .iter()
                    .for_each(|item| self.note_tree(prefix, item));
            }
            syn::UseTree::Glob(_) => return drop(self.note(prefix)),
            syn::UseTree::Name(leaf) => (&leaf.ident, &leaf.ident),
            syn::UseTree::Rename(leaf) => (&leaf.ident, &leaf.rename),
        };
        if let Some(path) = self.note(&longer(name)) {
            self.imported.insert(alias.to_string(), path);
        }
    }
}

impl Visit<'_> for Mentions {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.note_tree(&[], &item.tree);
    }

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        self.current.push(item.ident.to_string());
        syn::visit::visit_item_mod(self, item);
        self.current.pop();
    }

    /// `pub(super)` imports nothing.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        let segments: Vec<String> = path
            .segments
            .iter()
            .map(|segment| segment.ident.to_string())
            .collect();
        if segments.len() > 1 {
            self.note(&segments);
        }
        syn::visit::visit_path(self, path);
    }

    /// The arguments of a macro are not parsed, so paths in them are found by their tokens.
    fn visit_macro(&mut self, call: &syn::Macro) {
        let text = call.tokens.to_string().replace(" :: ", "::");
        for word in text.split(|letter: char| !letter.is_alphanumeric() && !"_:".contains(letter)) {
            if word.starts_with("crate::") || word.starts_with("super::") {
                self.note(&word.split("::").map(str::to_owned).collect::<Vec<_>>());
            }
        }
    }
}

struct Crate(BTreeMap<ModulePath, Mentions>);

impl Crate {
    fn new<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Crate {
        let read = |(name, text): (&str, &str)| {
            let module: ModulePath = name
                .split('/')
                .filter(|&part| part != "mod")
                .map(str::to_owned)
                .collect();
            let mentions = Mentions::of(&module, text);
            (module, mentions)
        };
        Crate(files.into_iter().map(read).collect())
    }

    /// The file that defines what a path names, behind any number of facades.
    fn definition(&self, path: &[String]) -> Option<ModulePath> {
        let length = (1..=path.len())
            .rev()
            .find(|&length| self.0.contains_key(&path[..length]))?;
        let (module, rest) = path.split_at(length);
        match rest
            .first()
            .and_then(|name| self.0[module].imported.get(name))
        {
            Some(origin) => self.definition(&[origin, &rest[1..]].concat()),
            None => Some(module.to_vec()),
        }
    }

    /// Each import, as an arrow between the two entries of one folder that hold its ends.
    fn arrows(&self) -> BTreeSet<(ModulePath, ModulePath)> {
        let mut arrows = BTreeSet::new();
        for (from, mentions) in &self.0 {
            for to in mentions
                .paths
                .iter()
                .filter_map(|path| self.definition(path))
            {
                if let Some(fork) = from
                    .iter()
                    .zip(&to)
                    .position(|(importer, imported)| importer != imported)
                {
                    arrows.insert((from[..=fork].to_vec(), to[..=fork].to_vec()));
                }
            }
        }
        arrows
    }

    /// What remains when arrows that cannot lie on a circle are taken away, one after another.
    fn circles(&self) -> Vec<String> {
        let mut arrows = self.arrows();
        loop {
            let (sources, targets): (BTreeSet<_>, BTreeSet<_>) = arrows.iter().cloned().unzip();
            let before = arrows.len();
            arrows.retain(|(from, to)| targets.contains(from) && sources.contains(to));
            if arrows.len() == before {
                return arrows
                    .iter()
                    .map(|(from, to)| format!("{} -> {}", from.join("/"), to.join("/")))
                    .collect();
            }
        }
    }
}

fn sources() -> Crate {
    let mut files = Vec::new();
    for path in files_in("src", "rs") {
        let name = path
            .strip_prefix(root().join("src"))
            .unwrap()
            .with_extension("");
        files.push((
            name.to_str().unwrap().replace('\\', "/"),
            std::fs::read_to_string(&path).unwrap(),
        ));
    }
    files.retain(|(name, _)| name != "lib" && name != "main");
    Crate::new(
        files
            .iter()
            .map(|(name, text)| (name.as_str(), text.as_str())),
    )
}

#[test]
fn a_layer_imports_only_those_below_it() {
    let height = |layer: &str| {
        LAYERS
            .iter()
            .position(|&listed| listed == layer)
            .expect("a layer that is in the list")
    };
    for (from, to) in sources()
        .arrows()
        .iter()
        .filter(|(from, _)| from.len() == 1)
    {
        assert!(
            height(&to[0]) < height(&from[0]),
            "{} imports {}",
            from[0],
            to[0]
        );
    }
}

#[test]
fn no_files_or_folders_import_each_other() {
    assert_eq!(sources().circles(), [""; 0]);
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    let facade = "mod near; mod inner; pub use near::Near;";
    let near = "use super::inner::far::Far;";
    for far in [
        "use crate::{other::Thing, layer::{near::Near}};",
        "use crate::layer::Near as Other;",
        "use super::super::near::*;",
        "fn function() -> Vec<crate::layer::Near> { todo!() }",
        "fn function() { println!(\"{}\", crate::layer::Near::new()) }",
    ] {
        let found = Crate::new([
            ("layer/mod", facade),
            ("layer/near", near),
            ("layer/inner/far", far),
        ])
        .circles();
        assert_eq!(
            found,
            ["layer/inner -> layer/near", "layer/near -> layer/inner"],
            "{far}"
        );
    }
}
