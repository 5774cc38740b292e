//! Choices that files and the command line give by name.

/// Implements `Display` and `FromStr` for an enum that has `ALL` and `name`.
macro_rules! by_name {
    ($choice:ty, $what:literal) => {
        impl std::fmt::Display for $choice {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $choice {
            type Err = $crate::error::Error;

            fn from_str(name: &str) -> Result<Self, Self::Err> {
                Self::ALL.iter().copied().find(|it| it.name() == name).ok_or_else(|| {
                    let known: Vec<&str> = Self::ALL.iter().map(|it| it.name()).collect();
                    let (name, known) = ($crate::error::quote(name), known.join(", "));
                    Self::Err::usage(format_args!("unknown {} {name}; there are {known}", $what))
                })
            }
        }
    };
}

pub(crate) use by_name;
