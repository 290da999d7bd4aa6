use alloc::collections::TryReserveError;
use core::fmt;

/// Why a call failed. It has then changed nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Error {
    /// A length is past its limit.
    TooLong,
    /// Allocation failed.
    NoMemory,
    /// The call needs a needle that is not empty.
    Empty,
    /// A stream's state cannot belong to this pattern, or its position would overflow.
    State,
    /// A needle is not valid UTF-8.
    Encoding,
    /// An argument is invalid, or does not go with the others.
    Argument,
    /// The bytes are not a saved set, or a damaged one, or one from a later release.
    Format,
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::TooLong => "a length is past its limit",
            Self::NoMemory => "out of memory",
            Self::Empty => "the needle is empty",
            Self::State => "the state cannot belong to this pattern",
            Self::Encoding => "a needle is not valid UTF-8",
            Self::Argument => "an argument is invalid, or does not go with the others",
            Self::Format => "not a saved set, or a damaged one, or one from a later release",
        })
    }
}

impl core::error::Error for Error {}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::NoMemory
    }
}
