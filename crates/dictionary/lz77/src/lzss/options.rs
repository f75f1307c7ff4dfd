//! The options of LZSS.

use crate::{Finder, FinderOptions};
use presskit_core::setting::{Choice, Number};
use presskit_matcher::parts::{MAX_MATCH, with_default};

/// How [`Lzss`](crate::Lzss) chooses among the matches. The decoder need not know.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Parse {
    /// The longest match at each step.
    Greedy,
    /// Like greedy parsing, but a literal is sent first if a better match starts at the next byte.
    #[default]
    Lazy,
    /// The cheapest path through all the matches.
    Optimal,
}

/// The cost model of [`Parse::Optimal`]: the coder whose prices it assumes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pricing {
    /// An entropy coder: prices follow the counts of the pass before.
    #[default]
    Entropy,
    /// [`Plain`](crate::Plain): all symbols of a stream cost the same.
    Plain,
}

/// How [`Lzss`](crate::Lzss) writes its tokens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LzssForm {
    /// Literals and match lengths share an alphabet, and lengths and distances are split into classes
    /// and extra bits, much as in deflate. This suits an entropy coder.
    #[default]
    Classes,
    /// LZSS as first published: a flag bit, and then a literal of 8 bits, or an offset and a length of
    /// fixed widths. It is made for [`Plain`](crate::Plain), and [`Parse::Optimal`] prices it so
    /// whatever the [`Pricing`].
    ///
    /// The widths follow from the window and the range of lengths, so set both. A window of 4096 bytes
    /// and lengths from 3 to 18 give the usual 12 and 4 bits.
    Original,
}

/// The options of [`Lzss`](crate::Lzss). Both sides must agree on the form, the window and the two
/// lengths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LzssOptions {
    search: FinderOptions,
    finder: Option<Finder>,
    pub(super) parse: Parse,
    pub(super) pricing: Pricing,
    pub(super) form: LzssForm,
}

impl Default for LzssOptions {
    fn default() -> Self {
        let search = FinderOptions::default()
            .window(Self::WINDOW.default_value())
            .min_match(Self::MIN_MATCH.default_value())
            .max_match(Self::MAX_MATCH.default_value())
            .depth(Self::DEPTH.default_value())
            .enough(Self::ENOUGH.default_value());
        Self {
            search,
            finder: Self::FINDER.default_value(),
            parse: Self::PARSE.default_value(),
            pricing: Self::PRICING.default_value(),
            form: Self::FORM.default_value(),
        }
    }
}

impl LzssOptions {
    /// The range and default of [`window`](Self::window).
    pub const WINDOW: Number<usize> = with_default(FinderOptions::WINDOW, 128 << 10);
    /// The values and default of [`parse`](Self::parse).
    pub const PARSE: Choice<Parse> = Choice::new(
        "parse",
        &["greedy", "lazy", "optimal"],
        &[Parse::Greedy, Parse::Lazy, Parse::Optimal],
        "lazy",
    );
    /// The range and default of [`min_match`](Self::min_match).
    pub const MIN_MATCH: Number<usize> = FinderOptions::MIN_MATCH;
    /// The range and default of [`max_match`](Self::max_match).
    pub const MAX_MATCH: Number<usize> = Number::new(
        FinderOptions::MAX_MATCH.name,
        Self::MIN_MATCH.max,
        MAX_MATCH as u64,
        MAX_MATCH as u64,
    );
    /// The values and default of [`finder`](Self::finder).
    pub const FINDER: Choice<Option<Finder>> = Choice::new(
        "finder",
        &["auto", "buckets", "chains", "long-chains", "trees"],
        &[
            None,
            Some(Finder::Buckets),
            Some(Finder::Chains),
            Some(Finder::LongChains),
            Some(Finder::Trees),
        ],
        "auto",
    );
    /// The range and default of [`depth`](Self::depth).
    pub const DEPTH: Number<usize> = FinderOptions::DEPTH;
    /// The range and default of [`enough`](Self::enough).
    pub const ENOUGH: Number<usize> = with_default(FinderOptions::ENOUGH, 128);
    /// The values and default of [`pricing`](Self::pricing).
    pub const PRICING: Choice<Pricing> = Choice::new(
        "pricing",
        &["entropy", "plain"],
        &[Pricing::Entropy, Pricing::Plain],
        "entropy",
    );
    /// The values and default of [`form`](Self::form).
    pub const FORM: Choice<LzssForm> = Choice::new(
        "form",
        &["classes", "original"],
        &[LzssForm::Classes, LzssForm::Original],
        "classes",
    );

    /// The greatest distance of a match, in bytes. See [`WINDOW`](Self::WINDOW).
    #[must_use]
    pub fn window(self, window: usize) -> Self {
        Self { search: self.search.window(window), ..self }
    }

    /// The parsing strategy. See [`PARSE`](Self::PARSE).
    #[must_use]
    pub fn parse(self, parse: Parse) -> Self {
        Self { parse, ..self }
    }

    /// The shortest match. See [`MIN_MATCH`](Self::MIN_MATCH).
    #[must_use]
    pub fn min_match(self, min_match: usize) -> Self {
        Self { search: self.search.min_match(min_match), ..self }
    }

    /// The longest match. The range of [`MAX_MATCH`](Self::MAX_MATCH) holds whatever the shortest
    /// match is; this method also takes smaller values, down to the shortest match.
    #[must_use]
    pub fn max_match(self, max_match: usize) -> Self {
        Self { search: self.search.max_match(max_match), ..self }
    }

    /// The match finder. Unless this is called, optimal parsing uses binary trees and the others
    /// use hash chains. See [`FINDER`](Self::FINDER).
    #[must_use]
    pub fn finder(self, finder: Finder) -> Self {
        Self { finder: Some(finder), ..self }
    }

    /// The search depth: the most candidates that one search visits. See [`DEPTH`](Self::DEPTH).
    #[must_use]
    pub fn depth(self, depth: usize) -> Self {
        Self { search: self.search.depth(depth), ..self }
    }

    /// The nice length: a match this long ends the search and is taken as it is. See
    /// [`ENOUGH`](Self::ENOUGH).
    #[doc(alias = "nice_length", alias = "nice_len")]
    #[must_use]
    pub fn enough(self, enough: usize) -> Self {
        Self { search: self.search.enough(enough), ..self }
    }

    /// The coder whose prices optimal parsing assumes. See [`PRICING`](Self::PRICING).
    #[must_use]
    pub fn pricing(self, pricing: Pricing) -> Self {
        Self { pricing, ..self }
    }

    /// How the tokens are written. See [`FORM`](Self::FORM).
    #[must_use]
    pub fn form(self, form: LzssForm) -> Self {
        Self { form, ..self }
    }

    pub(super) fn search(&self) -> FinderOptions {
        let usual = if self.parse == Parse::Optimal { Finder::Trees } else { Finder::Chains };
        self.search.finder(self.finder.unwrap_or(usual))
    }
}
