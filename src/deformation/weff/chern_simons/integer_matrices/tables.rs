//! Hash tables of keys for the innermost loops, with open addressing and linear probing.
//!
//! They are filled and emptied millions of times, mostly with a few dozen keys. So the keys lie in
//! one plain list, and emptying costs no more than filling, however large a table has been.

use super::keys::{Attempt, Key, add_product};

/// Numbers keys from 0, in the order of their arrival.
pub struct Numbering {
    pub keys: Vec<Key>,
    /// One more than the number of a key, or 0. A key sits in the first free slot from its hash on.
    slots: Vec<u32>,
    /// A hash is shifted right by this much, which leaves the index of a slot.
    shift: u32,
}

impl Default for Numbering {
    fn default() -> Self {
        Numbering::with_slots(1 << 10)
    }
}

impl Numbering {
    fn with_slots(count: usize) -> Numbering {
        Numbering {
            keys: Vec::new(),
            slots: vec![0; count],
            shift: 64 - count.ilog2(),
        }
    }

    /// Fibonacci hashing: the multiplier is 2^64 divided by the golden ratio.
    #[inline(always)]
    fn first_slot(&self, key: Key) -> usize {
        ((key ^ key >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> self.shift) as usize
    }

    /// The number of a key, or else the free slot for it.
    #[inline(always)]
    fn search(&self, key: Key) -> Result<usize, usize> {
        let mut slot = self.first_slot(key);
        loop {
            match (self.slots[slot] as usize).checked_sub(1) {
                None => return Err(slot),
                Some(number) if self.keys[number] == key => return Ok(number),
                Some(_) => slot = slot.wrapping_add(1) & self.slots.len().wrapping_sub(1),
            }
        }
    }

    #[inline(always)]
    pub fn get(&self, key: Key) -> Option<usize> {
        self.search(key).ok()
    }

    /// The number of a key, which gets the next one if it is new. The table stays at most a quarter
    /// full, so that searches are short.
    #[inline(always)]
    pub fn insert(&mut self, key: Key) -> usize {
        self.search(key).unwrap_or_else(|slot| {
            let number = self.keys.len();
            self.keys.push(key);
            self.slots[slot] = self.keys.len() as u32;
            if self.keys.len() > self.slots.len() / 4 {
                self.grow();
            }
            number
        })
    }

    #[cold]
    fn grow(&mut self) {
        assert!(self.keys.len() < 1 << 31, "the numbers have 32 bits");
        let old = std::mem::replace(self, Numbering::with_slots(4 * self.slots.len()));
        for key in old.keys {
            self.insert(key);
        }
    }

    pub fn clear(&mut self) {
        // One pass over all slots is cheaper than a hash of each key, unless nearly all are empty.
        // The ratio is a rough guess, and affects only the speed.
        if self.slots.len() < 64 * self.keys.len() {
            self.slots.fill(0);
        } else {
            for &key in &self.keys {
                // Each key lies in the run of full slots that starts at its hash.
                let mut slot = self.first_slot(key);
                while std::mem::take(&mut self.slots[slot]) != 0 {
                    slot = (slot + 1) & (self.slots.len() - 1);
                }
            }
        }
        self.keys.clear();
    }
}

/// An integer for each key.
#[derive(Default)]
pub struct Sum {
    numbering: Numbering,
    values: Vec<i128>,
}

impl Sum {
    #[inline(always)]
    pub fn add_product(&mut self, key: Key, left: i128, right: i128) -> Attempt<()> {
        let number = self.numbering.insert(key);
        if number == self.values.len() {
            self.values.push(0);
        }
        add_product(&mut self.values[number], left, right)
    }

    /// The keys whose integer is not zero, with that integer.
    pub fn terms(&self) -> impl Iterator<Item = (Key, i128)> {
        let keys = self.numbering.keys.iter().copied();
        keys.zip(self.values.iter().copied())
            .filter(|&(_, value)| value != 0)
    }

    pub fn clear(&mut self) {
        self.numbering.clear();
        self.values.clear();
    }
}

/// Lists of items in one vector, by the number of their group.
pub struct Groups<T> {
    /// Where each group starts, and where the last one ends.
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Default> Groups<T> {
    /// `numbers` has the group of each item. Within a group, items keep their order.
    pub fn new(count: usize, numbers: &[u32], items: impl Iterator<Item = T>) -> Groups<T> {
        // A counting sort. After the partial sums, `starts[k + 1]` is where the group k starts.
        // Filling the group moves that to its end, which is where the group k + 1 starts.
        let mut starts = vec![0; count + 2];
        for &number in numbers {
            starts[number as usize + 2] += 1;
        }
        for index in 2..starts.len() {
            starts[index] += starts[index - 1];
        }
        let mut sorted = vec![T::default(); numbers.len()];
        for (&number, item) in numbers.iter().zip(items) {
            let next = &mut starts[number as usize + 1];
            sorted[*next] = item;
            *next += 1;
        }
        Groups {
            starts,
            items: sorted,
        }
    }

    #[inline]
    pub fn get(&self, number: usize) -> &[T] {
        &self.items[self.starts[number]..self.starts[number + 1]]
    }
}

#[cfg(test)]
#[test]
fn a_sum_agrees_with_a_map_however_often_it_is_emptied() {
    let mut sum = Sum::default();
    for count in [5_000u64, 3, 200, 40_000, 700, 1] {
        let mut expected = std::collections::BTreeMap::new();
        for k in 0..count {
            let (key, value) = ((k * k % 9_001) << (k % 3 * 25), i128::from(k % 7) - 3);
            assert!(sum.add_product(key, value, 2).is_ok());
            *expected.entry(key).or_insert(0) += 2 * value;
        }
        expected.retain(|_, value| *value != 0);
        assert_eq!(sum.terms().count(), expected.len());
        assert!(sum.terms().all(|(key, value)| expected[&key] == value));
        sum.clear();
    }
}
