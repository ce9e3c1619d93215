//! Sets of anticommuting factors, and the signs of their permutations.

/// Some of n anticommuting factors, with one bit for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Subset(pub usize);

impl Subset {
    pub fn members(self) -> impl Iterator<Item = usize> {
        (0..usize::BITS as usize - self.0.leading_zeros() as usize)
            .filter(move |index| self.0 >> index & 1 == 1)
    }

    pub fn without(self, index: usize) -> Subset {
        Subset(self.0 & !(1 << index))
    }

    /// Whether an odd number of members lie below `index`, so that moving that factor in front of
    /// them flips the sign.
    pub fn is_odd_before(self, index: usize) -> bool {
        (self.0 & ((1 << index) - 1)).count_ones() % 2 == 1
    }

    /// Whether the permutation is odd that puts all our members before those of `others`.
    pub fn is_odd_in_front_of(self, others: Subset) -> bool {
        let odd_moves = self.members().filter(|&index| others.is_odd_before(index));
        odd_moves.count() % 2 == 1
    }
}
