//! Names for exported files.

use std::collections::HashSet;

const LONGEST_STEM: usize = 100;

/// Gives names that are safe in a shell and distinct on a file system that ignores case.
#[derive(Default)]
pub(super) struct Names {
    taken: HashSet<String>,
}

impl Names {
    /// A name that has not been given yet, made of the letters and digits of both parts.
    pub(super) fn fresh(&mut self, model: &str, label: &str) -> String {
        let words = [model, label]
            .into_iter()
            .flat_map(|part| part.split(|c: char| !c.is_ascii_alphanumeric() && c != '_'));
        let mut stem = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-");
        stem.truncate(LONGEST_STEM);
        if stem.is_empty() {
            stem.push_str("model");
        }
        let (mut name, mut copy) = (format!("{stem}.cnf"), 1);
        while !self.taken.insert(name.to_ascii_lowercase()) {
            copy += 1;
            name = format!("{stem}-{copy}.cnf");
        }
        name
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_safe_and_never_repeat() {
        let mut names = Names::default();
        assert_eq!(names.fresh("../my model", "run$1"), "my-model-run-1.cnf");
        assert_eq!(names.fresh("My/Model", "run 1"), "My-Model-run-1-2.cnf");
        assert_eq!(names.fresh("my-model-run", "1-2"), "my-model-run-1-2-2.cnf");
        assert_eq!(names.fresh("模型", "'"), "model.cnf");
        assert_eq!(names.fresh(&"a".repeat(300), "b").len(), LONGEST_STEM + ".cnf".len());
    }
}
