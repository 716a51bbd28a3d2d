//! The indices of an arena's kinds and gridded fields. Each has a type of its own, so that neither can
//! be mistaken for the other, or for a row or a column.

use typed_index_collections::TiVec;

/// A kind of individual, in the order of the `each` lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct KindId(usize);

/// A field that is kept on a grid of cells, in the order of the `field` lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GridId(usize);

pub type PerKind<T> = TiVec<KindId, T>;
pub type PerGrid<T> = TiVec<GridId, T>;

impl From<usize> for KindId {
    fn from(index: usize) -> Self {
        Self(index)
    }
}

impl From<KindId> for usize {
    fn from(kind: KindId) -> Self {
        kind.0
    }
}

impl From<usize> for GridId {
    fn from(index: usize) -> Self {
        Self(index)
    }
}

impl From<GridId> for usize {
    fn from(grid: GridId) -> Self {
        grid.0
    }
}

/// A link of an individual to another.
#[derive(Clone, Copy)]
pub struct LinkColumn {
    /// Holds the other one's id, or 0 for nobody.
    pub column: usize,
    pub kind: KindId,
}
