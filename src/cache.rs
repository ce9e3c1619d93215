//! Finished computations, found again by a fingerprint. An entry lives while it is in use or was
//! used lately.

use std::collections::VecDeque;
use std::hash::{BuildHasher, Hash};
use std::sync::{Arc, Weak};

use rustc_hash::{FxBuildHasher, FxHashMap};

/// A hash that narrows down the search. Equal things must have equal fingerprints, and different
/// things may share one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Fingerprint(u64);

impl Fingerprint {
    pub fn of(parts: impl Hash) -> Fingerprint {
        Fingerprint(FxBuildHasher.hash_one(parts))
    }
}

/// A table of weak references, which finds every value that is still held elsewhere. It also keeps
/// the `RECENT` most recently used values alive itself.
pub struct Cache<T, const RECENT: usize> {
    entries: FxHashMap<Fingerprint, Vec<Weak<T>>>,
    recent: VecDeque<Arc<T>>,
    /// Dead entries are removed when the table reaches this size. That is twice its size after the
    /// last sweep, plus `RECENT`, so sweeping costs amortized constant time for each insertion.
    next_sweep: usize,
}

impl<T, const RECENT: usize> Default for Cache<T, RECENT> {
    fn default() -> Self {
        Cache {
            entries: FxHashMap::default(),
            recent: VecDeque::new(),
            next_sweep: 0,
        }
    }
}

impl<T, const RECENT: usize> Cache<T, RECENT> {
    /// A living value with this fingerprint for which `is_wanted` holds. It becomes the most recent.
    pub fn find(
        &mut self,
        fingerprint: Fingerprint,
        is_wanted: impl Fn(&T) -> bool,
    ) -> Option<Arc<T>> {
        let found = self
            .entries
            .get(&fingerprint)?
            .iter()
            .filter_map(Weak::upgrade)
            .find(|entry| is_wanted(entry))?;
        self.recent.retain(|other| !Arc::ptr_eq(other, &found));
        self.mark_as_recent(&found);
        Some(found)
    }

    pub fn insert(&mut self, fingerprint: Fingerprint, value: T) -> Arc<T> {
        if self.entries.len() >= self.next_sweep {
            self.entries
                .retain(|_, list| list.iter().any(|entry| entry.strong_count() > 0));
            self.next_sweep = 2 * self.entries.len() + RECENT;
        }
        let (value, list) = (
            Arc::new(value),
            self.entries.entry(fingerprint).or_default(),
        );
        list.retain(|entry| entry.strong_count() > 0);
        list.push(Arc::downgrade(&value));
        self.mark_as_recent(&value);
        value
    }

    fn mark_as_recent(&mut self, value: &Arc<T>) {
        self.recent.push_front(value.clone());
        self.recent.truncate(RECENT);
    }
}

#[cfg(test)]
#[test]
fn a_cache_keeps_what_is_held_or_recent_and_does_not_grow() {
    let mut cache = Cache::<u32, 2>::default();
    let held = cache.insert(Fingerprint::of(0u32), 0);
    (1..1000u32).for_each(|value| drop(cache.insert(Fingerprint::of(value), value)));
    let mut find = |value: u32| {
        cache
            .find(Fingerprint::of(value), |entry| *entry == value)
            .is_some()
    };
    assert_eq!([find(500), find(999), find(*held)], [false, true, true]);
    assert!(cache.entries.len() < 10);
}
