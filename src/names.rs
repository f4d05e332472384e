//! Enums whose variants have fixed names on the command line and in files.

/// Gives an enum `ALL`, `name`, `Display` and `FromStr` from one table.
macro_rules! named {
    ($type:ident, $what:literal, { $($variant:ident => $name:literal),+ $(,)? }) => {
        impl $type {
            /// Every variant. Later releases may add more.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The name that the command line uses, and that `parse` reads.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name),+
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::error::Error;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                Self::ALL.iter().copied().find(|known| known.name() == text).ok_or_else(|| {
                    let known = [$($name),+].join(", ");
                    $crate::error::Error::invalid(format!("unknown {} `{text}`; choose from {known}", $what))
                })
            }
        }
    };
}

pub(crate) use named;
