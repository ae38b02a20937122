//! Counts the work that a thread has done, so that a search can be bounded without a clock, and give the same answer
//! on every machine.
//!
//! The inner loops each add about the nanoseconds that they take. That need be right to no more than a factor of two.

use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::hash::Hash;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

thread_local! {
    static DONE: Cell<u64> = const { Cell::new(0) };
}

/// One point of a piece. A piece that was cut counts its tool's point too.
pub const POINT: usize = 60;

pub fn add(nanoseconds: usize) {
    DONE.set(DONE.get().wrapping_add(nanoseconds as u64));
}

/// What `job` returns, and about its milliseconds. It must stay on this thread.
pub fn measure<T>(job: impl FnOnce() -> T) -> (T, f64) {
    let before = DONE.get();
    let made = job();
    (made, DONE.get().wrapping_sub(before) as f64 / 1e6)
}

/// Does two jobs at once, and counts the work of both for this thread.
pub fn join<A: Send, B: Send>(
    one: impl FnOnce() -> A + Send,
    other: impl FnOnce() -> B + Send,
) -> (A, B) {
    fn apart<T>(job: impl FnOnce() -> T) -> (T, u64) {
        let before = DONE.get();
        let made = job();
        (made, DONE.replace(before).wrapping_sub(before))
    }
    // While it waits, this thread may do the work of another search.
    let (((one, first), (other, second)), _) =
        apart(|| rayon::join(|| apart(one), || apart(other)));
    DONE.set(DONE.get().wrapping_add(first).wrapping_add(second));
    (one, other)
}

/// The same for one job on each of a few `items`, whose results stay in order.
pub fn each<T: Sync, U: Send>(items: &[T], job: impl Fn(&T) -> U + Sync + Copy) -> Vec<U> {
    if items.len() < 2 {
        return items.iter().map(job).collect();
    }
    let ((first, second), job) = (items.split_at(items.len() / 2), &job);
    let (mut made, more) = join(|| each(first, *job), || each(second, *job));
    made.extend(more);
    made
}

/// For a job that is done once by whichever thread comes first, and so would not be counted alike in every run.
pub fn uncounted<T>(job: impl FnOnce() -> T) -> T {
    let before = DONE.get();
    let made = job();
    DONE.set(before);
    made
}

/// Remembers what a job gave for each key. Threads that want the same key wait for the first.
#[derive(Debug)]
pub struct Memo<K, V>(Mutex<FxHashMap<K, Arc<OnceLock<V>>>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    /// The `job` must stay on its thread, or a thread that waits inside it could take up work that wants its key.
    pub fn get_or_make(&self, key: K, job: impl FnOnce() -> V) -> V {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let place = known.entry(key).or_default();
        if let Some(made) = place.get() {
            return made.clone();
        }
        let place = place.clone();
        drop(known);
        place.get_or_init(job).clone()
    }
}
