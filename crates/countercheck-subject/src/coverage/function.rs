//! One function's flow graph. The compiler counts only the arcs outside a spanning tree, and the
//! others follow, as each block is left as often as it is entered.

const ENTRY: usize = 0;
const EXIT: usize = 1;

/// From one block to another.
type Arc = [usize; 2];

#[derive(Default)]
pub(super) struct Function {
    /// In the order of their counters.
    pub(super) counted: Vec<Arc>,
    /// Once it is planned, the first of these has no other unknown arc at one of its ends, and so on.
    pub(super) derived: Vec<Arc>,
    /// That end, for each.
    leaves: Vec<usize>,
    blocks: usize,
    /// Blocks, each with a changed line of its own.
    pub(super) lines: Vec<(usize, u32)>,
}

impl Function {
    /// Finds the order in which the arcs of the tree can be worked out.
    pub(super) fn plan(&mut self) {
        let mut open = std::mem::take(&mut self.derived);
        open.push([EXIT, ENTRY]);
        let ends =
            open.iter().chain(&self.counted).flatten().chain(self.lines.iter().map(|it| &it.0));
        self.blocks = ends.max().map_or(0, |it| it + 1);
        let mut degrees = vec![0; self.blocks];
        open.iter().flatten().for_each(|&block| degrees[block] += 1);
        let mut before = usize::MAX;
        while open.len() < std::mem::replace(&mut before, open.len()) {
            open.retain(|&arc| {
                let Some(leaf) = arc.into_iter().find(|&it| degrees[it] == 1) else { return true };
                arc.iter().for_each(|&block| degrees[block] -= 1);
                self.derived.push(arc);
                self.leaves.push(leaf);
                false
            });
        }
    }

    /// The changed lines that ran, given its counters.
    pub(super) fn lines_run(
        &self,
        counters: impl Iterator<Item = i64>,
    ) -> impl Iterator<Item = u32> {
        // For each block: how much more often it is known to be entered than left, and whether it was entered.
        let mut blocks = vec![(0i64, false); self.blocks];
        let add = |blocks: &mut [(i64, bool)], [from, to]: Arc, count: i64| {
            blocks[from].0 = blocks[from].0.wrapping_sub(count);
            blocks[to] = (blocks[to].0.wrapping_add(count), blocks[to].1 || count > 0);
        };
        self.counted.iter().zip(counters).for_each(|(&arc, count)| add(&mut blocks, arc, count));
        for (&arc, &leaf) in self.derived.iter().zip(&self.leaves) {
            let surplus = blocks[leaf].0;
            add(&mut blocks, arc, if arc[0] == leaf { surplus } else { surplus.wrapping_neg() });
        }
        self.lines.iter().filter(move |it| blocks[it.0].1).map(|it| it.1)
    }
}
