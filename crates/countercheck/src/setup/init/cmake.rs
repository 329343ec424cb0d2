//! The command that makes a CMake build folder again, with the options that it was given.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs};

use countercheck_subject::pattern;

use crate::text::command_line;

const CACHE: &str = "CMakeCache.txt";

/// The type and the value of each entry, by name.
type Cache = BTreeMap<String, (String, String)>;

/// The builds of a program that CMake has made, or that was copied from where it did: of its own
/// target, which is quicker and may be all that works, and of all targets.
pub(super) fn propose(program: &Path) -> Option<Vec<String>> {
    let (folder, built) = build_folder(program)?;
    let target = target(&folder, &built).map(|it| format!(" --target {}", command_line(&[it])));
    let (cache, root) = (read(&folder), env::current_dir().ok()?);
    let value = |name| cache.get(name).map_or("", |it| it.1.as_str());
    let source = Path::new(value("CMAKE_HOME_DIRECTORY")).strip_prefix(&root).ok();
    let mut configure = format!("cmake -S {}", quoted(source.unwrap_or("".as_ref())));
    if !["", "Unix Makefiles"].contains(&value("CMAKE_GENERATOR")) {
        configure += &format!(" -G {}", command_line(&[value("CMAKE_GENERATOR")]));
    }
    let (options, folder) = (options(&cache, &configure, &root), quoted(&folder));
    let place = quoted(program.parent()?);
    let copy = (built != program)
        .then(|| format!(" && mkdir -p {place} && cp -p {} {place}", quoted(&built)));
    let copy = copy.unwrap_or_default();
    let build = |target| {
        format!(
            "{configure} -B {folder}{options} && cmake --build {folder} --parallel 4{target}{copy}"
        )
    };
    Some(target.into_iter().chain([String::new()]).map(build).collect())
}

/// The target whose link command, in `FOLDER/CMakeFiles/TARGET.dir/`, writes this file.
fn target(folder: &Path, built: &Path) -> Option<String> {
    let (targets, built) = (
        fs::read_to_string(folder.join("CMakeFiles/TargetDirectories.txt")).ok()?,
        built.canonicalize().ok()?,
    );
    targets.lines().map(Path::new).find_map(|target| {
        let words = shell_words::split(&fs::read_to_string(target.join("link.txt")).ok()?).ok()?;
        let output =
            target.ancestors().nth(2)?.join(words.iter().skip_while(|it| *it != "-o").nth(1)?);
        (output.canonicalize().ok()? == built).then_some(target.file_stem()?.to_str()?.into())
    })
}

/// The build folder above the program, or else one nearby that has a file just like it.
fn build_folder(program: &Path) -> Option<(PathBuf, PathBuf)> {
    let inside = |folder: &Path| {
        let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
        Vec::from_iter(entries.map(|it| folder.join(it.file_name())).filter(|it| it.is_dir()))
    };
    let has_cache = |it: &Path| it.is_relative() && it.join(CACHE).is_file();
    if let Some(folder) = program.ancestors().skip(1).find(|it| has_cache(it)) {
        return Some((folder.into(), program.into()));
    }
    let (near, bytes) = (inside("".as_ref()), fs::read(program).ok()?);
    let folders = near.iter().cloned().chain(near.iter().flat_map(|it| inside(it)));
    folders.filter(|it| has_cache(it)).find_map(|folder| {
        let built = folder.join(program.file_name()?);
        (fs::read(&built).ok()? == bytes).then_some((folder, built))
    })
}

/// The `-D` options that set a cache apart from a new one. A cache does not say which were given.
fn options(cache: &Cache, configure: &str, root: &Path) -> String {
    let own_folder =
        cache.get("CMAKE_CACHEFILE_DIR").map(|it| &it.1).filter(|it| Path::new(it) != root);
    let mut given = BTreeMap::new();
    for (name, (kind, value)) in cache.iter().filter(|it| !it.1.1.is_empty()) {
        let program = value.rsplit('/').next().unwrap_or_default();
        if ["CMAKE_C_COMPILER", "CMAKE_CXX_COMPILER"].contains(&&**name) {
            // By its bare name, it is found on another machine, and our scripts can stand in for it.
            given.extend((!["cc", "c++"].contains(&program)).then_some((name, program)));
        } else if kind == "UNINITIALIZED"
            || name == "CMAKE_BUILD_TYPE"
            || name.starts_with("FETCHCONTENT_SOURCE_DIR_")
        {
            given.insert(name, value);
        }
    }
    let words = |given: &BTreeMap<&String, &str>| {
        given
            .iter()
            .map(|(name, value)| format!(" {}", definition(name, value, root)))
            .collect::<String>()
    };
    // Some options come to be only once another is set, as where CMake stops at a missing dependency.
    loop {
        let (Ok(folder), before) = (tempfile::tempdir(), given.len()) else { break };
        let line = format!("{configure} -B {}{}", quoted(folder.path()), words(&given));
        duct::cmd!("/bin/sh", "-c", line)
            .stdin_null()
            .stdout_null()
            .stderr_null()
            .unchecked()
            .run()
            .ok();
        for (name, (_, usual)) in read(folder.path()) {
            let Some((name, (kind, value))) = cache.get_key_value(&name) else { continue };
            let is_derived = ["INTERNAL", "STATIC"].contains(&&**kind)
                || name.starts_with("CMAKE_")
                    && (kind == "FILEPATH" || name.ends_with("_COMPILER"))
                || value.ends_with("NOTFOUND")
                || own_folder.is_some_and(|it| value.contains(it))
                || usual.contains(&*folder.path().to_string_lossy());
            given.extend((!is_derived && *value != usual).then_some((name, &**value)));
        }
        if given.len() == before {
            break;
        }
    }
    words(&given)
}

/// `-DNAME=VALUE` for a shell. A path in or beside the checkout holds in any clone.
fn definition(name: &str, value: &str, root: &Path) -> String {
    let from = |folder: &Path| {
        Path::new(value).strip_prefix(folder).ok().filter(|_| folder != Path::new("/"))
    };
    let beside = root.parent().and_then(from).map(|it| Path::new("..").join(it));
    match from(root).map(PathBuf::from).or(beside) {
        Some(path) => {
            format!("{}\"$PWD\"/{}", command_line(&[format!("-D{name}=")]), quoted(&path))
        }
        None => command_line(&[format!("-D{name}={value}")]),
    }
}

fn read(folder: &Path) -> Cache {
    let text =
        String::from_utf8_lossy(&fs::read(folder.join(CACHE)).unwrap_or_default()).into_owned();
    let entries = pattern(r"(?mR)^([\w.+-]+):([A-Z]+)=(.*)$");
    let entries = entries.captures_iter(&text).map(|it| it.extract().1.map(String::from));
    // CMake misreads its own entries if their names have a `=`.
    let entries = entries.filter(|it| !it[2].contains(":INTERNAL="));
    entries.map(|[name, kind, value]| (name, (kind, value))).collect()
}

pub(super) fn quoted(path: &Path) -> String {
    command_line(&[path.to_str().filter(|it| !it.is_empty()).unwrap_or(".")])
}
