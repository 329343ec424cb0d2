//! Working out a value for each node from those of its children.

use countercheck_cnf::Circuit;

/// The values of the nodes that some parent has yet to use.
pub(super) struct Values<T>(Vec<Option<T>>);

impl<T> std::ops::Index<usize> for Values<T> {
    type Output = T;

    fn index(&self, node: usize) -> &T {
        self.0[node].as_ref().expect("a child's value outlives its parents")
    }
}

/// The root's value. Each other is dropped after its last use, as counts and sets can be large.
pub(super) fn fold<T, E>(
    circuit: &Circuit,
    mut value: impl FnMut(usize, &Values<T>) -> Result<T, E>,
) -> Result<T, E> {
    let mut parents = vec![0u32; circuit.nodes().len()];
    for arc in circuit.bottom_up().flat_map(|node| circuit.arcs(node)) {
        parents[arc.target] += 1;
    }
    let mut values = Values(parents.iter().map(|_| None).collect());
    for node in circuit.bottom_up() {
        values.0[node] = Some(value(node, &values)?);
        for arc in circuit.arcs(node) {
            parents[arc.target] -= 1;
            values.0[arc.target].take_if(|_| parents[arc.target] == 0);
        }
    }
    Ok(values.0[circuit.root()].take().expect("the root has no parent"))
}
