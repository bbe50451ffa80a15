//! Values that the setup file spells as words.

/// One of a few options that the setup file spells as a word.
pub trait Choice: Copy + PartialEq + 'static {
    const ALL: &'static [(Self, &'static str)];

    fn key(self) -> &'static str {
        Self::ALL.iter().find(|(option, _)| *option == self).map_or("", |(_, key)| key)
    }
}
