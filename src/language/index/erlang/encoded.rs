//! A cached value that is decoded only if it is used.

use std::ops::Deref;
use std::sync::OnceLock;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(bound = "")]
pub struct Encoded<T> {
    #[serde(with = "serde_bytes")]
    pub(super) bytes: Vec<u8>,
    #[serde(skip)]
    decoded: OnceLock<T>,
}

impl<T: Serialize> Encoded<T> {
    pub fn new(value: &T) -> Self {
        Self { bytes: postcard::to_stdvec(value).unwrap_or_default(), decoded: OnceLock::new() }
    }
}

impl<T: DeserializeOwned + Default> Deref for Encoded<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.decoded.get_or_init(|| postcard::from_bytes(&self.bytes).unwrap_or_default())
    }
}
