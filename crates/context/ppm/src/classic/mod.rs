//! Classic prediction by partial matching (PPM), as Cleary and Witten published it in 1984, with
//! Moffat's update exclusion.
//!
//! The model counts which bytes have followed each context of up to `order` bytes. It codes a byte
//! in the longest context that has occurred before. If the byte has never followed that context, it
//! codes an escape and tries the context that is one byte shorter. The last resort is order −1, in
//! which all bytes are equally likely.
//!
//! # Format
//!
//! Each context from the longest down to the one that codes the byte gives one interval, except
//! that a context with no weight left after exclusion gives none. A context's symbols lie in the
//! order in which it first saw them, and the escape comes last. Order −1 is described in
//! [`crate::alphabet`].
//!
//! Both layouts give the same intervals, until one of them rescales a context or runs out of memory.

mod compact;
mod linked;
mod options;
mod trie;

pub(crate) use linked::LinkedPpm;
pub use options::{Layout, PpmOptions};

use crate::byte_model::{ByteModel, impl_model};
use crate::form::Form;
use compact::CompactPpm;
use presskit_core::{Agreed, Model, Result, clone_in_place};

/// Prediction by partial matching (PPM), which codes a byte in the longest context that has seen it
/// and gets there by escapes from longer ones.
#[derive(Debug)]
#[doc(alias("PPMA", "PPMB", "PPMC", "PPMD", "PPMX"))]
pub struct Ppm {
    form: Form<LinkedPpm, CompactPpm>,
}

clone_in_place!(Ppm { form });
impl_model!(Ppm { form }, PpmOptions, choose_form);

impl Ppm {
    /// Makes a model that has seen nothing. An option outside its range is an error.
    pub fn new(options: PpmOptions) -> Result<Self> {
        PpmOptions::ORDER.check(options.order)?;
        PpmOptions::MEMORY.check(options.memory)?;
        let form = match options.layout {
            Layout::Linked if !options.uniform_zero => Form::Default(LinkedPpm::new(options)),
            _ => Form::Other(CompactPpm::new(options)),
        };
        Ok(Self { form })
    }

    /// The linked tree reaches a context only through the text before it. So to start in a given
    /// context, the model moves to the compact layout, which reads that text again.
    fn choose_form(&mut self, agreed: Agreed<'_>) -> Result<()> {
        if let (Form::Default(linked), Agreed::Context(_)) = (&self.form, agreed) {
            let mut compact = Self { form: Form::Other(CompactPpm::new(linked.options)) };
            if linked.alphabet() < 256 {
                compact.agree(Agreed::Alphabet(linked.alphabet()))?;
            }
            compact.cost(linked.tree.text())?;
            *self = compact;
        }
        Ok(())
    }
}
