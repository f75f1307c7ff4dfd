//! The methods and traits that all seven public parsers have in common.

/// Gives a struct that wraps a [`Parser`](crate::parser::Parser) its `tokens`, `Default` and `Transform`.
macro_rules! impl_stage {
    ($stage:ident) => {
        const _: () = {
            use alloc::vec::Vec;
            use presskit_core::{
                Agreed, Memory, Observer, Result, Stream, Streams, Symbols, Transform,
            };

            impl $stage {
                /// The parse of `input`, one phrase at a time. A sample that was agreed plays no part.
                pub fn tokens<'a>(
                    &self,
                    input: &'a [u8],
                ) -> impl Iterator<Item = $crate::Token<'a>> + use<'a> {
                    self.0.tokens(input)
                }
            }

            impl Default for $stage {
                fn default() -> Self {
                    Self::new(Default::default()).expect("the default options are in range")
                }
            }

            impl Transform for $stage {
                fn alphabets(&self, alphabet: usize) -> Result<Vec<usize>> {
                    self.0.alphabets(alphabet)
                }

                fn forward(&mut self, input: Symbols<'_>, output: &mut Streams) -> Result<()> {
                    self.0.forward(input.bytes(), output, &mut ());
                    Ok(())
                }

                fn inverse(&mut self, input: &Streams, len: usize, out: &mut Stream) -> Result<()> {
                    self.0.inverse(input, len, out.bytes_mut(), &mut ())
                }

                fn memory(&self, len: usize) -> Memory {
                    self.0.memory(len)
                }

                fn agree(&mut self, agreed: Agreed<'_>) -> Result<()> {
                    self.0.agree(agreed)
                }

                fn explain_tables(
                    &mut self,
                    input: Symbols<'_>,
                    observer: &mut dyn Observer,
                ) -> Result<()> {
                    self.0.explain_tables(input.bytes(), observer);
                    Ok(())
                }

                fn explain(
                    &mut self,
                    input: Symbols<'_>,
                    output: &mut Streams,
                    observer: &mut dyn Observer,
                ) -> Result<()> {
                    self.0.forward(input.bytes(), output, observer);
                    Ok(())
                }

                fn explain_inverse(
                    &mut self,
                    input: &Streams,
                    len: usize,
                    output: &mut Stream,
                    observer: &mut dyn Observer,
                ) -> Result<()> {
                    self.0.inverse(input, len, output.bytes_mut(), observer)
                }
            }
        };
    };
}

pub(crate) use impl_stage;
