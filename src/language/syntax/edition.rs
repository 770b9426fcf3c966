//! The version of the language that a package is written in.

spelled! {
    /// Both parse alike. They differ in what a few things mean.
    pub enum Edition {
        Original = "0.4",
        Newer = "0.5",
    }
}

impl Edition {
    pub const ALL: [Self; 2] = [Self::Original, Self::Newer];
}
