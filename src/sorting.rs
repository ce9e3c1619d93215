//! Stable sorts for all places where their speed does not matter.
//!
//! Each use of the standard library's sort makes the compiler optimize another ten kilobytes of machine code.
//! These sorts share one use, which orders places behind a `dyn FnMut`. Inner loops keep the standard one.

use std::cmp::Ordering;

/// The places below `count`, in the order of a comparison.
fn sorted_places(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut places = Vec::from_iter(0..count);
    places.sort_by(|&left, &right| compare(left, right));
    places
}

/// Moves the item at `places[k]` to k, by following each cycle of the permutation.
fn permute<T>(items: &mut [T], mut places: Vec<usize>) {
    for start in 0..items.len() {
        let mut current = start;
        while places[current] != start {
            let source = std::mem::replace(&mut places[current], current);
            items.swap(current, source);
            current = source;
        }
        places[current] = current;
    }
}

pub trait Sorting<T> {
    /// Like `sort_by`.
    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    /// Like `sort_by_cached_key`.
    fn order_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> Sorting<T> for [T] {
    fn order_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        let places = sorted_places(self.len(), &mut |left, right| {
            compare(&self[left], &self[right])
        });
        permute(self, places);
    }

    fn order_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        if self.len() > 1 {
            let keys: Vec<K> = self.iter().map(key).collect();
            permute(
                self,
                sorted_places(keys.len(), &mut |left, right| keys[left].cmp(&keys[right])),
            );
        }
    }
}

#[cfg(test)]
#[test]
fn they_agree_with_the_stable_sort_of_the_standard_library() {
    for count in 0..60 {
        let items = Vec::from_iter((0..count).map(|k| ((k * k * 31 + count) % 7, k)));
        let (mut expected, mut by_key, mut by_comparison) = (items.clone(), items.clone(), items);
        expected.sort_by_key(|&(key, _)| key);
        by_key.order_by_key(|&(key, _)| key);
        by_comparison.order_by(|(left, _), (right, _)| left.cmp(right));
        assert_eq!([by_key, by_comparison], [expected.clone(), expected]);
    }
}
