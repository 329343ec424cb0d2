//! No file or folder of any crate imports one that imports it back, directly or through others.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use regex::Regex;
use syn::{Item, UseTree, Visibility};

static NOT_CODE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?m)//.*|^(pub\S* )?use [^;]*;|^mod tests \{(?s:.*)").unwrap());
static PATH: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?-u)\w+(::\w+)+|\b[A-Z]\w*").unwrap());

/// A path such as `check::answer`, as its segments.
type Name = Vec<String>;

#[derive(Default)]
struct Module {
    /// What each name that a `use` brings in stands for.
    imports: BTreeMap<String, Name>,
    /// The paths that its own code depends on. A re-export alone is no dependency.
    mentions: Vec<Name>,
}

fn read_modules(path: &Path, name: Name, modules: &mut BTreeMap<Name, Module>) {
    let text = fs::read_to_string(path).unwrap();
    let mut module = Module::default();
    for item in syn::parse_file(&text).unwrap().items {
        match item {
            Item::Use(item) => {
                let paths = flatten(&item.tree, Vec::new());
                if matches!(item.vis, Visibility::Inherited) {
                    module.mentions.extend(paths.iter().map(|(_, path)| path.clone()));
                }
                module.imports.extend(paths);
            }
            Item::Mod(item) if !item.attrs.iter().any(|it| it.path().is_ident("cfg")) => {
                let child = path.with_file_name(item.ident.to_string());
                let files = [child.with_extension("rs"), child.join("mod.rs")];
                if let Some(file) = files.iter().find(|file| file.exists()) {
                    read_modules(file, [&name[..], &[item.ident.to_string()]].concat(), modules);
                }
            }
            _ => {}
        }
    }
    // The rest is read as text, so that the insides of macros count too.
    for path in PATH.find_iter(&NOT_CODE.replace_all(&text, "")) {
        module.mentions.push(path.as_str().split("::").map(String::from).collect());
    }
    modules.insert(name, module);
}

fn flatten(tree: &UseTree, prefix: Name) -> Vec<(String, Name)> {
    let longer = |last: &syn::Ident| [&prefix[..], &[last.to_string()]].concat();
    match tree {
        UseTree::Path(it) => flatten(&it.tree, longer(&it.ident)),
        UseTree::Name(it) if it.ident == "self" => vec![(prefix[prefix.len() - 1].clone(), prefix)],
        UseTree::Name(it) => vec![(it.ident.to_string(), longer(&it.ident))],
        UseTree::Rename(it) => vec![(it.rename.to_string(), longer(&it.ident))],
        UseTree::Glob(_) => vec![("*".into(), [&prefix[..], &["*".into()]].concat())],
        UseTree::Group(it) => it.items.iter().flat_map(|it| flatten(it, prefix.clone())).collect(),
    }
}

/// The module that defines the item at `path`, as seen from the module `at`.
fn definer(modules: &BTreeMap<Name, Module>, at: &[String], path: &[String]) -> Option<Name> {
    let (first, rest) = path.split_first()?;
    let child = [at, std::slice::from_ref(first)].concat();
    match (first.as_str(), modules[at].imports.get(first)) {
        ("crate", _) => definer(modules, &[], rest),
        ("super", _) => definer(modules, &at[..at.len().checked_sub(1)?], rest),
        ("self", _) => definer(modules, at, rest),
        _ if modules.contains_key(&child) => definer(modules, &child, rest),
        (_, Some(import)) if import[0] != *first => definer(modules, at, &[import, rest].concat()),
        _ => Some(at.to_vec()),
    }
}

/// The imports, between files and between folders, that lie on a cycle.
fn cycles(root: &Path) -> Vec<String> {
    let mut modules = BTreeMap::new();
    read_modules(root, Vec::new(), &mut modules);
    let mut arrows = BTreeSet::new();
    for (from, module) in &modules {
        for to in module.mentions.iter().filter_map(|path| definer(&modules, from, path)) {
            arrows.extend((*from != to).then(|| (from.join("/") + ".rs", to.join("/") + ".rs")));
            let fork = from.iter().zip(&to).position(|(a, b)| a != b);
            arrows.extend(fork.map(|at| (from[..=at].join("/"), to[..=at].join("/"))));
        }
    }
    let leads_back = |(from, to): &&(String, String)| {
        let (mut seen, mut open) = (BTreeSet::new(), vec![to]);
        while let Some(node) = open.pop() {
            open.extend(arrows.iter().filter(|(a, b)| a == node && seen.insert(b)).map(|it| &it.1));
        }
        seen.contains(from)
    };
    arrows.iter().filter(leads_back).map(|(from, to)| format!("{from} -> {to}")).collect()
}

#[test]
fn imports_point_one_way() {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    let crates = fs::read_dir(xtask.join("../crates")).unwrap().map(|it| it.unwrap().path());
    let roots = crates
        .chain([xtask.into()])
        .flat_map(|it| ["src/lib.rs", "src/main.rs"].map(|root| it.join(root)));
    let mut found: BTreeMap<_, _> =
        roots.filter(|it| it.exists()).map(|it| (it.clone(), cycles(&it))).collect();
    assert!(found.len() >= 7);
    found.retain(|_, cycles| !cycles.is_empty());
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn a_cycle_is_seen_through_a_re_export() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name, code| fs::write(folder.path().join(name), code).unwrap();
    write("lib.rs", "mod a;\nmod b;\npub use a::A;\n");
    write("a.rs", "pub struct A(crate::b::B);\n");
    write("b.rs", "pub struct B;\n");
    assert!(cycles(&folder.path().join("lib.rs")).is_empty());
    write("b.rs", "use crate::A;\npub struct B(Box<A>);\n");
    assert!(cycles(&folder.path().join("lib.rs")).contains(&"b.rs -> a.rs".into()));
}
