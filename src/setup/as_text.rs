//! A setup crosses to a Web Worker as the text of its file, so a new key needs nothing more to get there.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use super::Setup;

#[doc(hidden)]
impl Serialize for Setup {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_toml().serialize(serializer)
    }
}

#[doc(hidden)]
impl<'de> Deserialize<'de> for Setup {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_toml(&String::deserialize(deserializer)?).map_err(D::Error::custom)
    }
}
