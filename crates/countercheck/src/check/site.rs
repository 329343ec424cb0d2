//! Where in a program's source a crash happens, as a debugger shows it.

use std::path::Path;

use countercheck_subject::{Frame, Stack};
use serde::{Deserialize, Serialize};

/// The frames that tell one crash from another, with the names of their files but no folders.
/// It is empty if no debugger has shown them.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Site(Vec<Frame>);

impl Site {
    /// Many bugs crash in one small helper, and one bug has many callers. So it is the top frames
    /// down to the first that is no helper.
    pub(super) fn of(stack: &Stack) -> Self {
        const MOST: usize = 3;
        let plain = |frame: &Frame| Frame {
            function: frame.function.clone(),
            file: frame.file.as_deref().map(|it| file_name(it).into()),
            line: frame.line.filter(|_| !frame.is_near),
            is_near: false,
        };
        // In a build with debug information, a frame with no file is a library's.
        let has_files = stack.frames.iter().any(|it| it.file.is_some());
        let is_inner = |it: &&Frame| is_helper(it) || has_files && it.file.is_none();
        let helpers = stack.frames.iter().take_while(is_inner).count();
        Self(stack.frames.iter().take(MOST.min(helpers + 1)).map(plain).collect())
    }

    pub(crate) fn is_unknown(&self) -> bool {
        self.0.is_empty()
    }

    /// How many of the stack's top frames it has.
    pub(crate) fn depth(&self) -> usize {
        self.0.len()
    }

    /// Whether two crashes of one build are known to be in the same place.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        let agree = |(own, theirs): (&Frame, &Frame)| {
            own.function == theirs.function && own.line.zip(theirs.line).is_none_or(|(a, b)| a == b)
        };
        !self.is_unknown()
            && self.depth() == other.depth()
            && self.0.iter().zip(&other.0).all(agree)
    }

    /// Whether two crashes of one build are known to be in different places.
    pub(crate) fn differs_from(&self, other: &Self) -> bool {
        !self.is_unknown() && !other.is_unknown() && !self.is_same_as(other)
    }

    /// Whether crashes of two builds are in the same function, if that can be told. Without debug
    /// information, a function that was inlined does not show.
    pub(crate) fn shares_function_with(&self, other: &Self) -> Option<bool> {
        let (own, theirs) = (self.0.last()?, other.0.last()?);
        let is_same = own.function == theirs.function;
        (is_same || own.file.is_some() == theirs.file.is_some()).then_some(is_same)
    }

    /// The same for a later build, in which the lines may have moved.
    pub(crate) fn without_lines(mut self) -> Self {
        self.0.iter_mut().for_each(|it| it.line = None);
        self
    }
}

fn is_helper(frame: &Frame) -> bool {
    let ending = frame.file.as_deref().and_then(|it| Path::new(it).extension()?.to_str());
    ending.is_some_and(|it| it.starts_with('h')) || frame.function.contains("operator")
}

pub(crate) fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}
