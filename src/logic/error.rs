//! The errors of every layer. Each maps to one ISO error term.

use super::TermId;
use std::borrow::Cow;

pub type Result<T> = std::result::Result<T, Error>;

type Text = Cow<'static, str>;

#[derive(Debug, Clone, thiserror::Error)]
pub enum Error {
    #[error("{why}")]
    Instantiation { why: Text },
    #[error("{why}")]
    Type { expected: &'static str, culprit: TermId, why: Text },
    #[error("{why}")]
    Domain { expected: &'static str, culprit: TermId, why: Text },
    #[error("{why}")]
    Resource { resource: &'static str, why: Text },
    /// The host already holds an exception: a signal, a full stack or a callback that threw.
    #[error("interrupted")]
    Interrupted,
}

impl Error {
    pub fn unbound(why: impl Into<Text>) -> Self {
        Self::Instantiation { why: why.into() }
    }

    pub fn wrong_type(expected: &'static str, culprit: TermId, why: impl Into<Text>) -> Self {
        Self::Type { expected, culprit, why: why.into() }
    }

    pub fn domain(expected: &'static str, culprit: TermId, why: impl Into<Text>) -> Self {
        Self::Domain { expected, culprit, why: why.into() }
    }

    /// `why` should name the limit, and the option that bounds the computation if there is one.
    pub fn resource(resource: &'static str, why: impl Into<Text>) -> Self {
        Self::Resource { resource, why: why.into() }
    }
}
