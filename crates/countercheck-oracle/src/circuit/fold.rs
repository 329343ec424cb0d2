//! Working out a value for each node from those of its children.

use countercheck_cnf::Circuit;

/// The values of the nodes that some parent has yet to use.
pub(super) struct Values<T> {
    values: Vec<Option<T>>,
    /// For each node, how many arcs to it are still to be used.
    uses: Vec<u32>,
    released: Option<usize>,
}

impl<T> Values<T> {
    /// Drops the values that no node needs after this one. A second call does nothing.
    pub(super) fn release_children(&mut self, circuit: &Circuit, node: usize) {
        if self.released.replace(node) != Some(node) {
            for arc in circuit.arcs(node) {
                self.uses[arc.target] -= 1;
                self.values[arc.target].take_if(|_| self.uses[arc.target] == 0);
            }
        }
    }
}

impl<T> std::ops::Index<usize> for Values<T> {
    type Output = T;

    fn index(&self, node: usize) -> &T {
        self.values[node].as_ref().expect("a child's value outlives its parents")
    }
}

/// The root's value. Each other is dropped after its last use, as counts and sets can be large.
pub(super) fn fold<T, E>(
    circuit: &Circuit,
    mut value: impl FnMut(usize, &mut Values<T>) -> Result<T, E>,
) -> Result<T, E> {
    let mut uses = vec![0u32; circuit.nodes().len()];
    for arc in circuit.bottom_up().flat_map(|node| circuit.arcs(node)) {
        uses[arc.target] += 1;
    }
    let mut all = Values { values: uses.iter().map(|_| None).collect(), uses, released: None };
    for node in circuit.bottom_up() {
        all.values[node] = Some(value(node, &mut all)?);
        all.release_children(circuit, node);
    }
    Ok(all.values[circuit.root()].take().expect("the root has no parent"))
}
