//! Many short lists of numbers in two flat vectors.

use std::ops::Index;

#[derive(Clone, Debug)]
pub(crate) struct Lists {
    items: Vec<u32>,
    bounds: Vec<usize>,
}

impl Lists {
    pub(crate) fn new() -> Self {
        Self { items: Vec::new(), bounds: vec![0] }
    }

    pub(crate) fn push(&mut self, list: &[u32]) {
        self.items.extend_from_slice(list);
        self.bounds.push(self.items.len());
    }

    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// The number of items in all lists together.
    pub(crate) fn size(&self) -> usize {
        self.items.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        self.bounds.windows(2).map(|bound| &self.items[bound[0]..bound[1]])
    }

    /// For each number below `limit`, the lists that hold it, in rising order.
    pub(crate) fn inverse(&self, limit: usize) -> Self {
        let mut bounds = vec![0; limit + 1];
        for &item in &self.items {
            bounds[item as usize] += 1;
        }
        for item in 0..limit {
            bounds[item + 1] += bounds[item];
        }
        let mut items = vec![0; self.size()];
        for list in (0..self.len() as u32).rev() {
            for &item in &self[list] {
                bounds[item as usize] -= 1;
                items[bounds[item as usize]] = list;
            }
        }
        Self { items, bounds }
    }
}

impl Index<u32> for Lists {
    type Output = [u32];

    #[inline]
    fn index(&self, list: u32) -> &[u32] {
        &self.items[self.bounds[list as usize]..self.bounds[list as usize + 1]]
    }
}
