//! A union-find for one thread, by size and with path halving. No proof rests on it.

pub(crate) struct DisjointSets {
    /// A root has the number of its other members. Any other vertex has its parent with all bits flipped.
    words: Vec<i32>,
}

impl DisjointSets {
    /// So many sets of one vertex each. They take memory only where they are united.
    pub fn new(vertices: usize) -> Self {
        Self { words: vec![0; vertices] }
    }

    #[inline]
    fn parent(&self, vertex: u32) -> Option<u32> {
        u32::try_from(!self.words[vertex as usize]).ok()
    }

    #[inline]
    pub fn root(&mut self, mut vertex: u32) -> u32 {
        while let Some(parent) = self.parent(vertex) {
            let Some(grandparent) = self.parent(parent) else { return parent };
            self.words[vertex as usize] = !(grandparent as i32);
            vertex = grandparent;
        }
        vertex
    }

    #[inline]
    pub fn size_of(&mut self, vertex: u32) -> usize {
        let root = self.root(vertex);
        self.words[root as usize] as usize + 1
    }

    /// Unites the sets of two vertices. Returns the root of the union, unless they were one set already.
    #[inline]
    pub fn unite(&mut self, a: u32, b: u32) -> Option<u32> {
        let (a, b) = (self.root(a), self.root(b));
        if a == b {
            return None;
        }
        let (small, large) = if self.words[a as usize] < self.words[b as usize] { (a, b) } else { (b, a) };
        self.words[large as usize] += self.words[small as usize] + 1;
        self.words[small as usize] = !(large as i32);
        Some(large)
    }
}
