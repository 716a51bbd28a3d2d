//! Union-find, with path halving and union by size.

#[derive(Clone, Default)]
pub struct DisjointSets {
    parents: Vec<usize>,
    /// Right only for a root.
    sizes: Vec<usize>,
}

impl DisjointSets {
    /// Puts each of so many members in a set of its own.
    pub fn reset(&mut self, members: usize) {
        self.parents.clear();
        self.parents.extend(0..members);
        self.sizes.clear();
        self.sizes.resize(members, 1);
    }

    fn root(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    pub fn join(&mut self, pair: [usize; 2]) {
        let [a, b] = pair.map(|member| self.root(member));
        if a != b {
            let [small, large] = if self.sizes[a] < self.sizes[b] { [a, b] } else { [b, a] };
            self.parents[small] = large;
            self.sizes[large] += self.sizes[small];
        }
    }

    /// The size of the set that holds a member.
    pub fn size_of(&mut self, member: usize) -> usize {
        let root = self.root(member);
        self.sizes[root]
    }
}
