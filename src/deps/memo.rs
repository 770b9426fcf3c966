use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use crate::diagnostics::Result;

type Slots<K, V> = HashMap<K, Arc<OnceLock<Result<V>>>>;

/// Does each piece of work once, however many threads ask for it.
pub struct Memo<K, V>(Mutex<Slots<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Clone + Eq + Hash, V: Clone> Memo<K, V> {
    pub fn get(&self, key: &K, work: impl FnOnce() -> Result<V>) -> Result<V> {
        let slot = Arc::clone(self.slots().entry(key.clone()).or_default());
        slot.get_or_init(work).clone()
    }

    pub fn forget_failures(&self) {
        self.slots().retain(|_, slot| !matches!(slot.get(), Some(Err(_))));
    }

    fn slots(&self) -> MutexGuard<'_, Slots<K, V>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
