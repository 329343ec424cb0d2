//! Which changed lines a call has run, from the files of a build with `--coverage`. gcov takes far
//! longer than a call, so they are read here.

mod function;
mod records;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::{fs, iter};

use walkdir::WalkDir;

use crate::checkout::{ChangedLine, Tree};
use function::Function;
use records::{ARCS, COUNTERS, FUNCTION, LINES, Reader};

/// Within a call's scratch folder, where the program writes its counts.
const COUNTS: &str = "coverage";

/// The changed lines of a build, and the functions that they are in.
#[derive(Default)]
pub struct Coverage {
    /// Those that have code. A call's lines are positions in this.
    pub lines: Vec<ChangedLine>,
    /// The folder that the paths of the counts start from.
    top: PathBuf,
    /// Each object's file of counts, and its functions by their number.
    objects: Vec<(PathBuf, BTreeMap<u32, Function>)>,
}

impl Coverage {
    /// Reads the notes that the compiler has left in a tree.
    pub fn of(tree: &Tree, changed: &[ChangedLine]) -> Self {
        let mut wanted = HashMap::<PathBuf, HashMap<u32, u32>>::new();
        for (at, it) in (0..).zip(changed) {
            wanted.entry(tree.root.join(&it.file)).or_default().insert(it.line, at);
        }
        let mut coverage =
            Self { top: tree.root.parent().unwrap_or(&tree.root).into(), ..Self::default() };
        let files = WalkDir::new(&coverage.top).into_iter().flatten().map(|it| it.into_path());
        for notes in files.filter(|it| it.extension().is_some_and(|it| it == "gcno")) {
            let functions = read_notes(&notes, &wanted).filter(|it| !it.is_empty());
            let counts = notes.strip_prefix(&coverage.top).map(|it| it.with_extension("gcda"));
            coverage.objects.extend(counts.ok().zip(functions));
        }
        let mut lines = Vec::from_iter(
            coverage
                .objects
                .iter_mut()
                .flat_map(|it| it.1.values_mut())
                .flat_map(|it| &mut it.lines),
        );
        let with_code = Vec::from_iter(BTreeSet::from_iter(lines.iter().map(|it| it.1)));
        lines
            .iter_mut()
            .for_each(|line| line.1 = with_code.partition_point(|&it| it < line.1) as u32);
        Self {
            lines: with_code.iter().map(|&at| changed[at as usize].clone()).collect(),
            ..coverage
        }
    }

    /// The variables that send a call's counts to its own folder.
    pub(crate) fn variables(&self, folder: &Path) -> Vec<(&'static str, String)> {
        let depth = self.top.components().count() - 1;
        vec![
            ("GCOV_PREFIX", folder.join(COUNTS).display().to_string()),
            ("GCOV_PREFIX_STRIP", depth.to_string()),
        ]
    }

    /// The lines that the call in this folder has run, if it has written any counts.
    pub(crate) fn read(&self, folder: &Path) -> Option<BTreeSet<u32>> {
        let mut lines = None;
        for (counts, functions) in &self.objects {
            let bytes = fs::read(folder.join(COUNTS).join(counts)).unwrap_or_default();
            let Some(mut file) = Reader::open(&bytes) else { continue };
            let (lines, mut current) = (lines.get_or_insert_with(BTreeSet::new), None);
            while let Some((tag, mut body)) = file.record() {
                match (tag, current) {
                    (FUNCTION, _) => current = body.word().and_then(|it| functions.get(&it)),
                    (COUNTERS, Some(function)) => {
                        lines.extend(function.lines_run(iter::from_fn(|| body.counter())))
                    }
                    _ => {}
                }
            }
        }
        lines
    }
}

/// The functions of one object that have `wanted` lines, which are by file and number.
fn read_notes(
    path: &Path,
    wanted: &HashMap<PathBuf, HashMap<u32, u32>>,
) -> Option<BTreeMap<u32, Function>> {
    const ON_TREE: u32 = 1;
    let bytes = fs::read(path).ok()?;
    let mut file = Reader::open(&bytes)?;
    let folder = if file.version >= 9 { file.text()? } else { "" };
    file.take(if file.version >= 8 { 4 } else { 0 })?;
    let lines_of = |name: &str| {
        // clang does not say where it ran, which was at or above its output.
        let mut places = iter::once(Path::new(folder))
            .filter(|it| it.is_absolute())
            .chain(path.ancestors().skip(1));
        let source = places.find_map(|it| it.join(name).canonicalize().ok())?;
        // Some builds compile a copy.
        let is_copied = |it: &Path| {
            it.file_name() == source.file_name() && fs::read(it).ok() == fs::read(&source).ok()
        };
        wanted.get(&source).or_else(|| Some(wanted.iter().find(|it| is_copied(it.0))?.1))
    };
    let (mut sources, mut functions) = (HashMap::new(), Vec::new());
    while let Some((tag, mut body)) = file.record() {
        if tag == FUNCTION {
            let number = body.word()?;
            body.take(8).and_then(|_| body.text())?;
            let is_artificial = body.version >= 8 && body.word()? != 0;
            functions.push((!is_artificial).then(|| (number, Function::default())));
        }
        let Some(Some((_, function))) =
            functions.last_mut().filter(|_| [ARCS, LINES].contains(&tag))
        else {
            continue;
        };
        let (block, mut lines) = (body.word()? as usize, None);
        while let Some(word) = body.word() {
            match (tag, word) {
                (ARCS, to) if body.word()? & ON_TREE == 0 => {
                    function.counted.push([block, to as usize])
                }
                (ARCS, to) => function.derived.push([block, to as usize]),
                (_, 0) => {
                    lines = body
                        .text()
                        .and_then(|name| *sources.entry(name).or_insert_with(|| lines_of(name)))
                }
                (_, line) => {
                    function.lines.extend(lines.and_then(|it| Some((block, *it.get(&line)?))))
                }
            }
        }
    }
    let changed = functions.into_iter().flatten().filter(|it| !it.1.lines.is_empty());
    Some(
        changed
            .map(|(number, mut it)| {
                it.plan();
                (number, it)
            })
            .collect(),
    )
}
