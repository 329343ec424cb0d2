//! Working out a value for each node from those of its children.

use countercheck_cnf::Circuit;

/// The values of the nodes that some parent has yet to use. Mostly those are few.
pub(super) struct Values<T> {
    /// Each value, with the number of arcs to it that are still to be used.
    slots: Vec<(Option<T>, u32)>,
    vacant: Vec<u32>,
    /// For each node, the number of arcs to it; once it has a value, the slot of that.
    places: Vec<u32>,
    released: Option<usize>,
}

impl<T> Values<T> {
    /// Drops the values that no node needs after this one. A second call does nothing.
    pub(super) fn release_children(&mut self, circuit: &Circuit, node: usize) {
        if self.released.replace(node) != Some(node) {
            for slot in circuit.arcs(node).map(|arc| self.places[arc.target]) {
                let (value, uses) = &mut self.slots[slot as usize];
                *uses -= 1;
                if *uses == 0 {
                    *value = None;
                    self.vacant.push(slot);
                }
            }
        }
    }

    fn insert(&mut self, node: usize, value: T) {
        let slot = self.vacant.pop().unwrap_or_else(|| {
            self.slots.push((None, 0));
            self.slots.len() as u32 - 1
        });
        self.slots[slot as usize] = (Some(value), std::mem::replace(&mut self.places[node], slot));
    }
}

impl<T> std::ops::Index<usize> for Values<T> {
    type Output = T;

    fn index(&self, node: usize) -> &T {
        let (value, _) = &self.slots[self.places[node] as usize];
        value.as_ref().expect("a child's value outlives its parents")
    }
}

/// The root's value. Each other is dropped after its last use, as counts and sets can be large.
pub(super) fn fold<T, E>(
    circuit: &Circuit,
    mut value: impl FnMut(usize, &mut Values<T>) -> Result<T, E>,
) -> Result<T, E> {
    let mut places = vec![0; circuit.nodes().len()];
    for arc in circuit.bottom_up().flat_map(|node| circuit.arcs(node)) {
        places[arc.target] += 1;
    }
    let mut all = Values { slots: Vec::new(), vacant: Vec::new(), places, released: None };
    for node in circuit.bottom_up() {
        let own = value(node, &mut all)?;
        all.release_children(circuit, node);
        all.insert(node, own);
    }
    let (root, _) = all.slots.swap_remove(all.places[circuit.root()] as usize);
    Ok(root.expect("the root has no parent"))
}
