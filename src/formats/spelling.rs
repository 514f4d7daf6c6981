//! How a remedy names an option, which depends on where the user can give it.

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Spelling {
    /// In a case file.
    #[default]
    Key,
    /// On the command line.
    Flag,
}

impl Spelling {
    pub fn of(self, key: &str) -> String {
        match self {
            Self::Key => format!("the key `{key}`"),
            Self::Flag => format!("--{}", key.replace('_', "-")),
        }
    }
}
