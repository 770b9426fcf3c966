//! Remembers the results of work, failures included, for the length of a command.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use crate::diagnostics::Error;

type Slots<K, V, E> = HashMap<K, Arc<OnceLock<Result<V, E>>>>;

/// Does each piece of work once, however many threads ask for it.
pub struct Memo<K, V, E = Error>(Mutex<Slots<K, V, E>>);

impl<K, V, E> Default for Memo<K, V, E> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Clone + Eq + Hash, V: Clone, E: Clone> Memo<K, V, E> {
    pub fn get(&self, key: &K, work: impl FnOnce() -> Result<V, E>) -> Result<V, E> {
        let slot = Arc::clone(self.slots().entry(key.clone()).or_default());
        slot.get_or_init(work).clone()
    }

    pub fn forget_failures(&self) {
        self.slots().retain(|_, slot| !matches!(slot.get(), Some(Err(_))));
    }

    fn slots(&self) -> MutexGuard<'_, Slots<K, V, E>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
