//! Maps over several threads. Their results come in order, so the number of threads never shows.
//!
//! Rayon's iterators are generic, and each use of them makes the compiler optimize some thirty kilobytes of
//! machine code. These maps share one use, behind a `dyn Fn`.

use std::convert::Infallible;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use crate::control::lock;

/// Cuts `0..count` into ranges, and works on each. Rayon halves a range further when an idle thread
/// takes it over, so the ranges differ from run to run.
fn for_each_range(count: usize, work: &(dyn Fn(Range<usize>) + Sync)) {
    let halves = |range: Range<usize>| match range.start + range.len() / 2 {
        middle if middle > range.start => (range.start..middle, Some(middle..range.end)),
        _ => (range, None),
    };
    rayon::iter::split(0..count, halves).for_each(work);
}

/// Maps the items in order, on several threads if `is_parallel` is set. Neighbouring items share one
/// scratch value, which spares an allocation for each. An error ends the work.
pub fn map_with_scratch<T: Sync, S: Default, R: Send, E: Send>(
    items: &[T],
    is_parallel: bool,
    map: impl Fn(&mut S, &T) -> Result<R, E> + Sync,
) -> Result<Vec<R>, E> {
    let has_failed = AtomicBool::new(false);
    let map_range = |range: Range<usize>| -> Result<Vec<R>, E> {
        let (mut scratch, mut results) = (S::default(), Vec::with_capacity(range.len()));
        for item in &items[range] {
            // Another range has failed, and its error will discard these results.
            if has_failed.load(Relaxed) {
                break;
            }
            results.push(map(&mut scratch, item).inspect_err(|_| has_failed.store(true, Relaxed))?);
        }
        Ok(results)
    };
    if !is_parallel {
        return map_range(0..items.len());
    }
    // The results of each range, by its start.
    let finished = Mutex::new(Vec::new());
    for_each_range(items.len(), &|range| {
        let (start, results) = (range.start, map_range(range));
        let mut finished = lock(&finished);
        let place = finished.partition_point(|&(earlier, _)| earlier < start);
        finished.insert(place, (start, results));
    });
    let mut all = Vec::with_capacity(items.len());
    for (_, results) in lock(&finished).drain(..) {
        all.append(&mut results?);
    }
    Ok(all)
}

pub fn try_map<T: Sync, R: Send, E: Send>(
    items: &[T],
    is_parallel: bool,
    map: impl Fn(&T) -> Result<R, E> + Sync,
) -> Result<Vec<R>, E> {
    map_with_scratch(items, is_parallel, |(): &mut (), item| map(item))
}

pub fn map<T: Sync, R: Send>(
    items: &[T],
    is_parallel: bool,
    map: impl Fn(&T) -> R + Sync,
) -> Vec<R> {
    let Ok(results) = try_map(items, is_parallel, |item| Ok::<R, Infallible>(map(item)));
    results
}

#[cfg(test)]
#[test]
fn results_keep_their_order_and_an_error_is_not_lost() {
    for (count, is_parallel) in [(0, true), (1, true), (1000, true), (1000, false)] {
        let numbers = Vec::from_iter(0..count);
        let squares = Vec::from_iter(numbers.iter().map(|n| n * n));
        assert_eq!(map(&numbers, is_parallel, |n| n * n), squares);
        let outcome = try_map(
            &numbers,
            is_parallel,
            |&n| if n == 777 { Err(n) } else { Ok(n) },
        );
        assert_eq!(outcome, if count > 777 { Err(777) } else { Ok(numbers) });
    }
}
